// One user's power over the panel, and the paths' phasors at the position that the reader chooses.
import { bitmap, cached, chart, colourScale, heatMap } from "../drawing/chart.js";
import { bar, fixed, panel, quantity } from "../drawing/panels.js";
import { USERS, arrow, circle, label, lines, offset, picture } from "../drawing/svg.js";
import {
  apply,
  arrows,
  landscape,
  pathWeights,
  plus,
  radians,
  rotation,
  spaced,
  sum,
} from "../mathematics/model.js";

const CELLS = 81;
const once = cached();

// The power over that of an isotropic antenna, on average; its map; and the map's highest cell.
function survey(state, { paths, offsets, maxShift }) {
  const { alpha, beta, gamma, polarized } = state;
  return once([state.paths, alpha, beta, gamma, polarized], () => {
    const [used, matrix] = [
      paths.slice(0, state.paths),
      rotation([alpha, beta, gamma].map(radians)),
    ];
    const level = sum(used.map(({ gain }) => gain[0] ** 2 + gain[1] ** 2));
    const raw = landscape(used, matrix, offsets, polarized);
    const power = (x, z) => raw([x, 0, z]) / level;
    const places = spaced(-maxShift, maxShift, CELLS);
    const rows = places.map((z) => places.map((x) => ({ x, z, power: power(x, z) })));
    const higher = (a, b) =>
      b.power - a.power > 1e-9 ||
      (b.power - a.power > -1e-9 && Math.hypot(b.x, b.z) < Math.hypot(a.x, a.z));
    const best = rows.flat().reduce((a, b) => (higher(a, b) ? b : a));
    const top = Math.max(best.power, offsets.length > 1 ? 1e-9 : 2);
    const image = bitmap(rows.map((row) => row.map((cell) => cell.power / top)));
    return {
      used,
      matrix,
      level,
      power,
      best,
      top,
      image,
      weights: pathWeights(used, matrix, polarized),
    };
  });
}

// The picture reaches to the length `span`, or further if the phasors do.
function headToTail(terms, span) {
  const sums = terms.reduce((list, term) => [...list, offset(list.at(-1), ...term)], [[0, 0]]);
  const scale = 118 / Math.max(span, 1e-30, ...sums.map((each) => Math.hypot(...each)));
  const joints = sums.map(([re, im]) => [scale * re, -scale * im]);
  return picture(
    "The paths' phasors, placed head to tail, and their sum",
    [340, 250],
    [
      lines(
        [
          [
            [-124, 0],
            [124, 0],
          ],
          [
            [0, -124],
            [0, 124],
          ],
        ],
        "edge",
      ),
      arrow([0, 0], joints.at(-1), "ink", 4),
      terms.map((_, l) => arrow(joints[l], joints[l + 1], USERS[l % USERS.length], 2.4)),
      label(offset(joints.at(-1), 12, 12), "h"),
    ],
  );
}

const still = { value: 0 };
const place = { value: 0, min: -1, max: 1, step: 0.01 };

export default {
  own: {
    x: place,
    z: place,
    alpha: still,
    beta: still,
    gamma: still,
    polarized: { value: true },
    way: { value: 1 },
  },
  play: {
    tick({ x, way }, { maxShift }, { seconds }) {
      const next = x + 0.5 * way * seconds;
      return Math.abs(next) > maxShift ? { way: -way } : { x: next };
    },
  },
  buttons: {
    peak: {
      label: "Go to the maximum",
      press: (state, data) => (({ x, z }) => ({ x, z }))(survey(state, data).best),
    },
  },
  draw(state, data, { grip }) {
    const { used, matrix, level, weights, power, best, top, image } = survey(state, data);
    const side = (name) => ({
      from: -data.maxShift,
      to: data.maxShift,
      title: `${name} (wavelengths)`,
      margin: 54,
    });
    const axes = chart([340, 324], side("x"), side("z"));
    const antennas = data.offsets.map((each) => plus([state.x, 0, state.z], apply(matrix, each)));
    const map = picture(
      "A map of the power over the panel",
      [340, 324],
      [
        axes.frame,
        heatMap(axes, image),
        antennas.length > 1 &&
          axes.clipped(
            antennas.map(([x, , z], m) => circle(axes.at(x, z), 4, m ? "white" : "rose", "night")),
          ),
        grip("antenna", {
          keys: ["x", "z"],
          at: (s) => axes.at(s.x, s.z),
          colour: "hot",
          label: antennas.length > 1 ? "The sub-array" : "The antenna",
        }),
      ],
      { surface: "antenna" },
    );
    const span = antennas.length > 1 ? 0.9 * Math.sqrt(level) : used.length;
    const here = power(state.x, state.z);
    const meter = bar(
      "Power, over an isotropic antenna's mean",
      quantity("power", here, 2),
      0,
      here / top,
      "blue",
    );
    return {
      panels: [
        panel("The power at each position", [map, colourScale(0, fixed(top, 1))]),
        panel(antennas.length > 1 ? "The phasors at the pink antenna" : "The paths' phasors", [
          headToTail(arrows(used, weights, antennas[0]), span),
          meter,
        ]),
      ],
      words: `The maximum is ${quantity("best", best.power, 2)}, at x = ${quantity("x", best.x, 2)} and z = ${quantity("z", best.z, 2)}.
        <b class="found">${here < 0.01 ? "Here the phasors cancel: a null." : ""}</b>`,
    };
  },
};
