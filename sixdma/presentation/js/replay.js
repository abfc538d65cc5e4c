import { bar, label, line, panel, picture, quantity, subArray, view } from "./drawing.js";
import { plus, rotation } from "./mathematics.js";

export default view((state, { runs, home, reach, offsets }) => {
  const run = runs[state.boundary];
  const j = Math.min(state.iteration, run.length - 1);
  const { centers, angles, rates } = run[j];
  const sum = (step) => step.rates.reduce((a, b) => a + b);

  const scale = 118 / (Math.max(...home.flat()) + reach + 0.65);
  const see = (point) => [scale * point[0], -scale * point[2]];
  const square = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]].map(([x, z]) => [x * reach, 0, z * reach]);
  const poses = picture("Four sub-arrays in their regions, each with the trail that it has left",
    home.flatMap((middle, n) => [
      line(square.map((corner) => see(plus(middle, corner))), "faint", 1, "4 3"),
      subArray(see, rotation(angles[n]), centers[n], offsets),
      line(run.slice(0, j + 1).map((step) => see(step.centers[n])), "ink", 1.3),
    ]));

  const last = Math.max(...runs.map((each) => each.length)) - 1;
  const top = Math.ceil(Math.max(...runs.flat().map(sum)));
  const place = (step, i) => [-92 + (200 * i) / last, 88 - (195 * sum(step)) / top];
  const [x, y] = place(run[j], j);
  const curve = picture("The sum rate against the iteration", [
    line([[-92, -107], [-92, 88], [108, 88]], "faint"),
    ...runs.map((each) => line(each.map(place), each === run ? "red" : "faint", 1, "2 3")),
    line(run.slice(0, j + 1).map(place), "red", 2.5),
    `<circle cx="${x}" cy="${y}" r="4.5" fill="var(--red)"/>`,
    label([-104, -107], top) + label([-102, 97], 0) + label([104, 100], last) + label([8, 104], "iteration"),
  ]);

  const most = Math.max(...runs.flat().flatMap((step) => step.rates));
  const bars = rates.map((rate, k) => bar(`User ${k + 1}`, quantity(`user${k + 1}`, rate, 2), 0, rate / most, "blue"));
  const ended = j === run.length - 1 ? " The algorithm has stopped." : "";
  return {
    panels: [panel("Poses, in the x–z plane", poses), panel("Sum rate (bit/s/Hz)", curve), panel("Rates (bit/s/Hz)", bars.join(""))],
    words: `After iteration ${j} the sum rate is ${quantity("sum", sum(run[j]))} bit/s/Hz.${ended}`,
  };
});
