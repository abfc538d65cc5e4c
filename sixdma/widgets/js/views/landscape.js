// One user's power over the panel, and a sub-array that the reader moves and rolls on it.
// Paths with no polarization reach one isotropic antenna, which has no rotation.
import { bitmap, cached, colourScale } from "../drawing/chart.js";
import { MAP, anglesOf, bareAntenna, cells, mapLine, poseMap } from "../drawing/maps.js";
import { fixed, panel, quantity } from "../drawing/panels.js";
import { headToTail, pathColour } from "../drawing/phasors.js";
import { arc, label, line, picture, polygon } from "../drawing/svg.js";
import { highest, normalised, phasors, powerMap } from "../mathematics/fading.js";
import {
  PATTERNS,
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

const MAX_ROLL = 60; // degrees, as on the slider
const [scalesOnce, surveyOnce] = [cached(), cached()];
const isotropic = ({ paths }) => !paths[0].polarization;

// The most power and the longest chain of phasors that a roll can give. The pictures keep these
// scales while the sub-array rolls: if they followed it, they would hide what the roll does.
const scales = (used, { offsets, maxShift }, polarized) =>
  scalesOnce([used.length, polarized], () => {
    const rolls = spaced(-MAX_ROLL, MAX_ROLL, 13).map((beta) =>
      phasors(used, rotation([0, radians(beta), 0]), offsets, polarized),
    );
    return {
      power: Math.max(...rolls.map((each) => highest(used, each, maxShift, 51).power)),
      chain: Math.max(...rolls.map(([terms]) => sum(terms.map((term) => Math.hypot(...term))))),
    };
  });

const survey = (state, data) =>
  surveyOnce([state.paths, anglesOf(state), state.polarized], () => {
    const [used, matrix] = [normalised(data.paths, state.paths), rotation(anglesOf(state))];
    const antennas = phasors(used, matrix, data.offsets, state.polarized);
    const best = highest(used, antennas, data.maxShift);
    const { power, chain } = scales(used, data, state.polarized);
    // A pitch or a yaw may give more than any roll.
    const top = Math.ceil(10 * Math.max(1.03 * power, best.power, 0.1)) / 10;
    const places = cells(poseMap(data.maxShift, data.offsets).reach, 105);
    const image = bitmap(powerMap(used, antennas, places, places), (each) => each / top);
    return { used, matrix, best, top, chain, image };
  });

// A bar for each path's weight, to the left if it is negative.
function weightBars(weights) {
  const [zero, half, shown] = [128, 36, weights.slice(0, 8)];
  const level = (l) => 24 * (l - (shown.length - 1) / 2) + 12;
  const [top, bottom] = [level(0) - 14, level(shown.length - 1) + 14];
  return [
    label([zero - 6, top - 32], "Path weight"),
    ["−", "0", "+"].map((sign, i) => label([zero + (i - 1) * 28, top - 11], sign, "faint")),
    shown.map((weight, l) => {
      const [y, end] = [level(l), zero + (half * weight) / PATTERNS.dipole.peak];
      const box = (from, to) => [from, to, to, from].map((x, i) => [x, y + (i < 2 ? -6 : 6)]);
      return [
        polygon(box(zero - half, zero + half), "edge"),
        polygon(box(zero, end), "ink"),
        label([zero - half - 10, y], l + 1, pathColour(l)),
      ];
    }),
    line(
      [top, bottom].map((y) => [zero, y]),
      "faint",
    ),
  ];
}

const still = { value: 0 };

export default {
  own: { alpha: still, beta: still, gamma: still, polarized: { value: true }, way: { value: 1 } },
  play: {
    tick(state, data, { seconds }) {
      const [key, speed, limit] = isotropic(data)
        ? ["x", 0.5, data.maxShift]
        : ["beta", 20, MAX_ROLL];
      const next = state[key] + speed * state.way * seconds;
      return Math.abs(next) > limit ? { way: -state.way } : { [key]: next };
    },
  },
  buttons: {
    peak: {
      label: "Go to the peak",
      press: (state, data) => (({ x, z }) => ({ x, z }))(survey(state, data).best),
    },
  },
  draw(state, data, { grip }) {
    const { offsets, maxShift } = data;
    const { used, matrix, best, top, chain, image } = survey(state, data);
    const [center, bare] = [[state.x, 0, state.z], isotropic(data)];
    const map = poseMap(maxShift, offsets);
    const ring = map.on(state, offsets[0]);
    const positions = picture(
      "A map of the power over the panel",
      MAP,
      [
        map.ground(image),
        bare
          ? bareAntenna(map.middle(state))
          : [map.subArray(state, MAX_ROLL), mapLine(arc(ring, 16, 0, 2 * Math.PI))],
        !bare && map.rollKnob(grip),
        map.moveKnob(grip, "antenna", bare ? "The antenna" : "The sub-array's position"),
      ],
      { surface: "antenna" },
    );

    const weights = pathWeights(used, matrix, state.polarized);
    const terms = arrows(used, weights, plus(center, apply(matrix, offsets[0])));
    const chained = picture(
      "The paths' phasors, placed head to tail, their sum, and each path's weight",
      [340, 250],
      [headToTail(terms, chain, [-46, 0], [248, 248]), weightBars(weights)],
    );

    const here = landscape(used, matrix, offsets, state.polarized)(center);
    return {
      panels: [
        panel(`The power here is ${quantity("power", here, 2)}`, [
          positions,
          colourScale(0, fixed(top, 1), here / top),
        ]),
        panel(bare ? "The paths' phasors" : "The phasors of the circled antenna", chained),
      ],
      words: `${bare ? "The" : "With this rotation, the"} peak is ${quantity("best", Math.max(best.power, here), 2)}.
        An isotropic antenna's mean is 1.`,
    };
  },
};
