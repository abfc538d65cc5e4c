// Algorithm 2 on one draw, iteration by iteration, under both rules for the boundary.
import { panelView } from "../drawing/boards.js";
import { bar, legend, panel, quantity } from "../drawing/panels.js";
import { roundsChart } from "../drawing/rounds.js";
import { USERS, faded, line, picture } from "../drawing/svg.js";
import { degrees, sum } from "../mathematics/model.js";

const RULES = ["Halve, as in the paper", "Project"];
const ended = (state, { runs }) => state.iteration >= runs[state.boundary].length - 1;
const step = (state, data) => !ended(state, data) && { iteration: state.iteration + 1 };

export default {
  buttons: { step: { label: "Next iteration", press: step } },
  play: { pace: 0.12, start: (state, data) => ended(state, data) && { iteration: 0 }, tick: step },
  draw(state, data, { grip }) {
    const { runs, home, maxShift, offsets } = data;
    const run = runs[state.boundary];
    const round = (s) => Math.min(s.iteration, run.length - 1);
    const [j, total] = [round(state), (each) => sum(each.rates)];

    const { see, regions, boards } = panelView(330, home, maxShift);
    const poses = picture(
      "The sub-arrays in their movable regions, each with a line through its earlier positions",
      [340, 330],
      [
        regions,
        boards(run[0], offsets, { ghost: true }),
        boards(run[j], offsets),
        home.map((_, n) =>
          line(
            run.slice(0, j + 1).map(({ centers }) => see(centers[n])),
            "ink",
            1.5,
          ),
        ),
      ],
    );

    const axes = roundsChart(
      [340, 290],
      Math.max(2, ...runs.map((each) => each.length)) - 1,
      Math.max(...runs.flat().map(total)),
    );
    const points = (each) => each.map((design, i) => axes.at(i, total(design)));
    const curve = picture(
      "The sum rate against the iteration, under both rules",
      [340, 290],
      [
        axes.frame,
        line(points(runs[1 - state.boundary]), "faint", 1.5, "5 4"),
        faded(0.35, line(points(run), "red", 2.5)),
        line(points(run).slice(0, j + 1), "red", 2.5),
        grip("round", {
          keys: ["iteration"],
          level: true,
          at: (s) => axes.at(round(s), total(run[round(s)])),
          colour: "red",
          label: "The iteration",
        }),
      ],
      { surface: "round" },
    );
    const key = legend([
      [RULES[state.boundary], "red"],
      [RULES[1 - state.boundary], "faint", "dashed"],
    ]);

    const most = Math.max(...runs.flat().flatMap((design) => design.rates));
    const bars = run[j].rates.map((rate, k) =>
      bar(
        `User ${k + 1}`,
        quantity(`user${k + 1}`, rate, 2),
        0,
        rate / most,
        USERS[k % USERS.length],
      ),
    );
    const stuck =
      data.maxAngle > 0
        ? run[j].angles.filter((r) =>
            r.some((angle) => degrees(data.maxAngle - Math.abs(angle)) < 0.01),
          ).length
        : null;
    return {
      panels: [panel("The panel, from behind", poses), panel("Convergence", [curve, key])],
      more: [panel("", `<div class="abreast">${bars.join("")}</div>`, "full")],
      words: `After iteration ${j} the sum rate is ${quantity("sum", total(run[j]))} bit/s/Hz.
        ${stuck === null ? "" : `Sub-arrays with an angle at its limit: ${quantity("stuck", stuck, 0)}.`}
        ${ended(state, data) ? "The algorithm has stopped." : ""}`,
    };
  },
};
