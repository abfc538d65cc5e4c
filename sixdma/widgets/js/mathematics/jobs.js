// What the laboratory and the live figures ask of a worker. Arguments and results are plain data.
import { algorithm2 } from "./algorithm.js";
import { sum } from "./model.js";
import { draw, evaluate, finish, pose, solve, toPaths } from "./schemes.js";

// The beamformers for boards at rest and in the reader's poses, and every round of Algorithm 2.
export function contest(scenario, users, { centers, angles }, polarized) {
  const paths = toPaths(users);
  const held = pose(scenario, paths, { architecture: "sub-connected", polarized: true });
  const rounds = (knows) => [
    ...algorithm2(
      pose(scenario, paths, {
        architecture: "sub-connected",
        moves: true,
        turns: true,
        polarized: knows,
      }),
    ),
  ];
  const rated = (design) => ({
    ...design,
    believed: design.rates,
    rates: evaluate(scenario, paths, design),
  });
  const run = rounds(polarized).map(rated);
  return {
    rest: finish(held),
    hand: finish({ ...held, home: centers, homeAngles: angles }),
    run,
    knowing: polarized ? run.at(-1) : rounds(true).at(-1),
  };
}

// One draw of some points: each one's sum rate, or with `history` that of every iteration.
export const solvePoints = (points, seed, index) =>
  points.map(({ scenario, scheme, scaleFree, history }) => {
    const paths = toPaths(draw(scenario, seed, index), scenario.polarization);
    if (!history) return sum(solve(scenario, paths, scheme, scaleFree));
    const designs = algorithm2(pose(scenario, paths, scheme), scaleFree);
    return Array.from(designs, ({ rates }) => sum(rates));
  });

// One draw of a sweep: the sum rate in each scenario under each scheme.
export const sweepDraw = (scenarios, schemes, scaleFree, seed, index) =>
  scenarios.map((scenario) => {
    const points = schemes.map((scheme) => ({ scenario, scheme, scaleFree }));
    return solvePoints(points, seed, index);
  });
