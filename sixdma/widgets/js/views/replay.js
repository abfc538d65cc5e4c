// Algorithm 2 on one draw, iteration by iteration, under both rules for the boundary.
import { cached, colourScale } from "../drawing/chart.js";
import { cells, gradientArrow, plateRadius, region, surrogateImage } from "../drawing/maps.js";
import { bar, legend, panel, quantity } from "../drawing/panels.js";
import { roundsChart } from "../drawing/rounds.js";
import { USERS, faded, label, line, offset, picture } from "../drawing/svg.js";
import { subArray } from "../drawing/things.js";
import { climbed } from "../mathematics/climb.js";
import { multiply, phasor } from "../mathematics/complex.js";
import { degrees, plus, rotation, sum } from "../mathematics/model.js";
import { pitch, pose } from "../mathematics/schemes.js";

const RULES = [
  ["Halve, as in the paper", "red"],
  ["Project", "ink"],
];
const ended = (state, { runs }) => state.iteration >= runs[state.boundary].length - 1;
const step = (state, data) => !ended(state, data) && { iteration: state.iteration + 1 };

const mapsOnce = cached();

// The page holds the two factors of (4), which are fewer numbers than their product.
function withBeams({ phases, digital, ...design }) {
  const shifts = phases.flatMap(phasor);
  return { ...design, beams: digital.map((column) => multiply(shifts, column)) };
}

// The maps of the next iteration. When the run has stopped, those of the last one stay.
export function surrogates({ scenario, paths }, run, j, places) {
  const problem = pose(scenario, paths, { moves: true, turns: true, polarized: true });
  const next = Math.min(j + 1, run.length - 1);
  return climbed(problem, withBeams(run[Math.max(next - 1, 0)]), withBeams(run[next]), places);
}

// Each sub-array in its movable region, on its own map.
function panelPicture(data, rule, j) {
  const { home, maxShift, offsets } = data;
  const [run, half] = [data.runs[rule], pitch(data.scenario) / 2 - 0.04];
  const reach = Math.max(half, maxShift + plateRadius(offsets));
  const [wide, high] = [0, 2].map((i) => Math.max(...home.map((each) => each[i])) + reach);
  const scale = 165 / Math.max(wide, high);
  const see = ([x, , z]) => [scale * x, -scale * z];
  const maps = mapsOnce([rule, j], () =>
    (data.paths ? surrogates(data, run, j, cells(half, 35)) : []).map(({ rows, slide }) => ({
      image: surrogateImage(rows),
      slide,
    })),
  );
  const atLimit = (angle) => data.maxAngle > 0 && degrees(data.maxAngle - Math.abs(angle)) < 0.01;
  const grounds = home.map((middle, n) => {
    const at = (x, z) => see(plus(middle, [x, 0, z]));
    const [[x, y], side] = [at(-half, half), 2 * half * scale];
    return [
      maps[n] &&
        `<image x="${x}" y="${y}" width="${side}" height="${side}" href="${maps[n].image}"/>`,
      region(at, maxShift, half),
      label(offset([x, y], 11, 12), n + 1),
      run[j].angles[n].some(atLimit) &&
        label(
          offset([x, y], side - 6, 12),
          side > 140 ? "angle at its limit" : "limit",
          "ink",
          "end",
        ),
    ];
  });
  const trail = (n) => run.slice(0, j + 1).map(({ centers }) => see(centers[n]));
  const boards = run[j].centers.map((center, n) => [
    subArray(see, rotation(run[j].angles[n]), center, offsets, { clear: true }),
    line(trail(n), "white", 4.5),
    line(trail(n), "night", 2.5),
    maps[n] &&
      j < run.length - 1 &&
      gradientArrow(see(center), maps[n].slide, { longest: 0.6 * scale, usual: 0.5, width: 2.5 }),
  ]);
  return picture(
    "The sub-arrays in their movable regions, each with a line through its earlier positions",
    [340, 2 * high * scale],
    [grounds, boards],
  );
}

export default {
  buttons: { step: { label: "Next iteration", press: step } },
  play: { pace: 0.12, start: (state, data) => ended(state, data) && { iteration: 0 }, tick: step },
  draw(state, data, { grip }) {
    const { runs } = data;
    const run = runs[state.boundary];
    const round = (s) => Math.min(s.iteration, run.length - 1);
    const [j, total] = [round(state), (each) => sum(each.rates)];

    const colour = RULES[state.boundary][1];
    const poses = panelPicture(data, state.boundary, j);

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
        runs.map((each, rule) => faded(0.4, line(points(each), RULES[rule][1], 2))),
        line(points(run).slice(0, j + 1), colour, 3),
        grip("round", {
          keys: ["iteration"],
          level: true,
          at: (s) => axes.at(round(s), total(run[round(s)])),
          colour,
          label: "The iteration",
        }),
      ],
      { surface: "round" },
    );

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
    return {
      panels: [
        data.paths
          ? panel("The surrogate for each sub-array", [poses, colourScale("lower", "higher")])
          : panel("The panel, from behind", poses),
        panel("Convergence", [curve, legend(RULES)]),
      ],
      more: [
        panel("Each user's rate (bit/s/Hz)", `<div class="abreast">${bars.join("")}</div>`, "full"),
      ],
      words: `${ended(state, data) ? `With this rule the algorithm stops at iteration ${j}. Then` : `After iteration ${j}`}
        the sum rate is ${quantity("sum", total(run[j]))} bit/s/Hz.`,
    };
  },
};
