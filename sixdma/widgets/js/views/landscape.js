// One user's power over the panel, and a sub-array that the reader moves and rolls on it.
// Paths with no polarization reach one isotropic antenna, which has no rotation.
import { bitmap, cached, colourScale } from "../drawing/chart.js";
import { anglesOf, bareAntenna, cells, mapLine, poseMap } from "../drawing/maps.js";
import { fixed, legend, panel, quantity } from "../drawing/panels.js";
import { bounds, headToTail, partialSums, pathColour } from "../drawing/phasors.js";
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
} from "../mathematics/model.js";

const MAX_ROLL = 60; // degrees, as on the slider
const SIDE = 316; // of the map
const [scalesOnce, surveyOnce] = [cached(), cached()];
const isotropic = ({ paths }) => !paths[0].polarization;

// The first antenna's phasors, with their phases measured from that of their sum. The chain then
// ends to the right of its origin, and so can be large although the origin is fixed.
function alongSum(used, weights, matrix, center, offsets) {
  const terms = arrows(used, weights, plus(center, apply(matrix, offsets[0])));
  const [re, im] = partialSums(terms).at(-1);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part(Math.atan2(im, re)));
  return terms.map(([a, b]) => [a * cos + b * sin, b * cos - a * sin]);
}

// The room that the phasors need with one rotation, wherever the sub-array moves.
function roomFor(used, matrix, { offsets, maxShift }, polarized) {
  const [weights, places] = [pathWeights(used, matrix, polarized), spaced(-maxShift, maxShift, 15)];
  const chain = (x, z) => partialSums(alongSum(used, weights, matrix, [x, 0, z], offsets));
  const corners = bounds(places.flatMap((x) => places.flatMap((z) => chain(x, z))));
  return corners.map((corner) => corner.map((part) => 1.05 * part)); // for what the grid misses
}

const rollRange = ({ maxRoll = 0 }) => Math.min(maxRoll, MAX_ROLL);

// The most power and room that a roll in the set-up's range needs. The pictures keep these scales
// while the sub-array rolls: if they followed it, they would hide what the roll does.
const scales = (used, data, polarized) =>
  scalesOnce([used.length, polarized], () => {
    const { offsets, maxShift } = data;
    const rolls = spaced(-1, 1, 13).map((t) => rotation([0, radians(t * rollRange(data)), 0]));
    const peak = (matrix) => highest(used, phasors(used, matrix, offsets, polarized), maxShift, 51);
    return {
      power: Math.max(...rolls.map((matrix) => peak(matrix).power)),
      room: bounds(rolls.flatMap((matrix) => roomFor(used, matrix, data, polarized))),
    };
  });

const survey = (state, data) =>
  surveyOnce([state.paths, anglesOf(state), state.polarized], () => {
    const [used, matrix] = [normalised(data.paths, state.paths), rotation(anglesOf(state))];
    const antennas = phasors(used, matrix, data.offsets, state.polarized);
    const best = highest(used, antennas, data.maxShift);
    const usual = scales(used, data, state.polarized);
    // A pitch, a yaw or a larger roll may need more.
    const room = [...usual.room, ...roomFor(used, matrix, data, state.polarized)];
    const top = Math.ceil(10 * Math.max(1.03 * usual.power, best.power, 0.1)) / 10;
    const places = cells(poseMap(data.maxShift, data.offsets).reach, 105);
    const image = bitmap(powerMap(used, antennas, places, places), (each) => each / top);
    return { used, matrix, best, top, room, image };
  });

// A row of bars for each path, from the height `top` down. A negative weight points to the left.
function factors(used, weights, top, height) {
  const [peak, shown] = [PATTERNS.dipole.peak, used.slice(0, 8)];
  const gains = shown.map(({ gain }) => Math.hypot(...gain));
  const [most, pitch] = [Math.max(...gains) || 1, Math.min(22, height / shown.length)];
  const rows = gains.map((gain, l) => {
    const y = top + 18 + pitch * l;
    const box = (from, to) => [from, to, to, from].map((x, i) => [x, y + (i < 2 ? -4.5 : 4.5)]);
    const bar = (left, zero, right, share, colour) => [
      polygon(box(left, right), "edge"),
      polygon(box(zero, zero + share * (right - zero)), colour),
    ];
    return [
      label([-160, y], l + 1, pathColour(l)),
      bar(-148, -148, -78, gain / most, "faint"),
      bar(-54, -6, 42, weights[l] / peak, "ink"),
      line(
        [-7, 7].map((down) => [-6, y + down]),
        "faint",
      ),
      label([weights[l] < 0 ? -62 : 50, y], weights[l] < 0 ? "−" : "+"),
      bar(70, 70, 164, (gain / most) * Math.abs(weights[l] / peak), pathColour(l)),
    ];
  });
  const heads = { "Path gain": -113, "×": -62, "Path weight": -6, "=": 52, Length: 117 };
  return [Object.entries(heads).map(([words, x]) => label([x, top], words)), rows];
}

const still = { value: 0 };

export default {
  own: { alpha: still, beta: still, gamma: still, polarized: { value: true }, way: { value: 1 } },
  play: {
    tick(state, data, { seconds }) {
      const [key, speed, limit] = isotropic(data)
        ? ["x", 0.5, data.maxShift]
        : ["beta", 12, rollRange(data) || MAX_ROLL];
      const next = state[key] + speed * state.way * seconds;
      return state.way * next > limit ? { way: -state.way } : { [key]: next };
    },
  },
  buttons: {
    peak: {
      label: "Go to the peak",
      press: (state, data) => (({ x, z }) => ({ x, z }))(survey(state, data).best),
    },
  },
  draw(state, data, { grip }) {
    const [{ offsets, maxShift }, maxRoll] = [data, rollRange(data)];
    const { used, matrix, best, top, room, image } = survey(state, data);
    const [center, bare] = [[state.x, 0, state.z], isotropic(data)];
    const map = poseMap(maxShift, offsets, { middle: [0, 0], side: SIDE });
    const ring = map.on(state, offsets[0]);
    const positions = picture(
      "A map of the power over the panel",
      [340, SIDE],
      [
        map.ground(image),
        bare
          ? bareAntenna(map.middle(state))
          : [map.subArray(state, maxRoll, MAX_ROLL), mapLine(arc(ring, 18, 0, 2 * Math.PI))],
        !bare && map.rollKnob(grip),
        map.moveKnob(grip, "antenna", bare ? "The antenna" : "The sub-array's position"),
      ],
      { surface: "antenna" },
    );

    const weights = pathWeights(used, matrix, state.polarized);
    const terms = alongSum(used, weights, matrix, center, offsets);
    const table = 14 * Math.min(8, data.paths.length);
    const chained = picture(
      "The paths' phasors, placed head to tail, and their sum. Each is a path gain times a path weight",
      [340, 246 + table],
      [
        headToTail(terms, 0, [0, -14 - table / 2], [340, 218], room),
        factors(used, weights, 108 - table / 2, table),
      ],
    );

    const here = landscape(used, matrix, offsets, state.polarized)(center);
    const side = fixed(2 * maxShift, 1).replace(".0", "");
    const beyond = Math.abs(state.beta) > maxRoll;
    return {
      panels: [
        panel(`The ${bare ? "power" : "antennas' mean power"} is ${quantity("power", here, 2)}`, [
          positions,
          colourScale(0, fixed(top, 1), here / top),
          legend([[`The centre's region: ${side} × ${side} wavelengths`, "faint", "dashed"]]),
        ]),
        panel(bare ? "The paths' phasors" : "The phasors of the circled antenna", [
          `<div class="caption">Their sum is the channel h, drawn at phase 0.</div>`,
          chained,
        ]),
      ],
      words: `${bare ? "The" : "With this rotation, the"} region's peak is ${quantity("best", Math.max(best.power, here), 2)}.
        ${beyond ? `This roll is outside the set-up's range of ±${maxRoll}°, so the scales can change.` : ""}
        ${state.polarized ? "" : "Without polarization, both pictures have other scales."}`,
    };
  },
};
