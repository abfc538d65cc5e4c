// What the sub-arrays see in step 4 of Algorithm 2, as maps: lists of rows, the lowest first.
import { boardObjective, channel, placeBoards, receive, slack } from "./algorithm.js";
import { plus } from "./model.js";

// The surrogate that each sub-array climbs in the iteration from one design to the next. The
// auxiliary variables are those of `before`, and the beams those of `after`. The sub-arrays take
// their steps in turn, so the earlier ones are already in their new poses.
export function climbed(problem, before, after, places) {
  const boards = placeBoards(problem, before.centers, before.angles);
  const fitted = slack(receive(channel(boards), before.beams));
  const received = receive(channel(boards), after.beams);
  return boards.map((board, n) => {
    const { place, value, gradients } = boardObjective(board, n, after.beams, received, fitted);
    const { slide } = gradients(before.centers[n], before.angles[n]);
    const rows = places.map((z) =>
      places.map((x) => value(plus(problem.home[n], [x, 0, z]), before.angles[n])),
    );
    place(after.centers[n], after.angles[n]);
    return { rows, slide };
  });
}
