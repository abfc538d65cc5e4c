// An antenna's radiation pattern, from the side and in space, and a path that crosses it.
import { callouts } from "../drawing/callouts.js";
import { cached } from "../drawing/chart.js";
import { bar, panel, quantity } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { ORIGIN, camera, surface } from "../drawing/scene.js";
import { arc, arrow, circle, line, picture, polygon } from "../drawing/svg.js";
import { rod } from "../drawing/things.js";
import {
  PATTERNS,
  apply,
  column,
  degrees,
  plus,
  radians,
  radiated,
  rotation,
  spaced,
  times,
} from "../mathematics/model.js";

const ELEMENTS = ["dipole", "tr38901"];
const [PATH, ROD] = [1.17, 0.36]; // lengths, where the pattern's peak is 1

const rotated = ({ alpha }) => rotation([radians(alpha), 0, 0]);
const towards = (angle) => [0, Math.cos(radians(angle)), Math.sin(radians(angle))];
const patternOf = ({ element }) => PATTERNS[ELEMENTS[element]];
const amplitude = (state, angle) =>
  radiated(rotated(state), towards(angle), { pattern: ELEMENTS[state.element], slant: 0 })
    .amplitude;
const onPattern = (state, angle) =>
  times(amplitude(state, angle) / patternOf(state).peak, towards(angle));
const cut = (state) => spaced(0, 360, 181).map((angle) => onPattern(state, state.alpha + angle));

// A sector antenna has a metal plate behind its rod.
function antenna(state, see) {
  const at = (local) => see(apply(rotated(state), local));
  const plate = [-1, 1, 1, -1, -1].map((x, i) => at([0.2 * x, -0.08, i % 4 < 2 ? -0.46 : 0.46]));
  return [
    state.element > 0 && polygon(plate, "faint", 0.3) + line(plate, "faint", 3),
    rod([at([0, 0, -ROD]), at([0, 0, ROD])]),
  ];
}

function fromTheSide(state, grip) {
  const scale = 124;
  const see = ([, y, z]) => [scale * y, -scale * z];
  const [rho, across] = [towards(state.angle), towards(state.angle + 90)];
  const crossing = onPattern(state, state.angle);
  const isotropic = scale / patternOf(state).peak;
  const horizon = [-PATH, PATH].map((t) => see(times(t, towards(state.alpha))));
  const [knob, tip] = [times(PATH, rho), times(ROD, towards(state.alpha + 90))].map(see);
  const swing = 0.13 * Math.hypot(...crossing);
  const wave = spaced(0.1, PATH - 0.1, 90).map((d) =>
    plus(times(d, rho), across, swing * Math.cos(state.phase - 19 * d)),
  );
  return picture(
    "An antenna from the side, with its radiation pattern and a path",
    [340, 312],
    [
      polygon(cut(state).map(see), "pattern", 0.22, "pattern"),
      line(arc([0, 0], isotropic, 0, 2 * Math.PI), "faint", 1.2, "2 4"),
      line(horizon, "antenna", 1, "5 4"),
      antenna(state, see),
      line([see(ORIGIN), see(times(PATH, rho))], "ink", 1.2),
      line([see(ORIGIN), see(crossing)], "pattern", 4),
      swing > 0.002 && line(wave.map(see), "field", 2),
      circle(see(crossing), 5, "pattern", "paper", 1.5),
      callouts(
        [340, 312],
        [
          { text: ["A", "E"], colour: "pattern", at: see(crossing), from: see(times(-1, across)) },
          { text: "own horizon", colour: "antenna", at: horizon[0], from: [0, 0] },
          { text: "isotropic", colour: "faint", at: [0, isotropic], from: [0, 0] },
        ],
        { knobs: [knob, tip], strokes: [wave.map(see), [[0, 0], knob], horizon] },
      ),
      grip("path", {
        keys: ["angle"],
        detent: 90,
        at: (s) => see(times(PATH, towards(s.angle))),
        colour: "ink",
        label: "The path's far end",
      }),
      grip("antenna", {
        keys: ["alpha"],
        detent: 90,
        at: (s) => see(times(ROD, column(rotated(s), 2))),
        colour: "antenna",
        label: "The antenna's tip, to tilt it",
      }),
    ],
    { surface: "path" },
  );
}

const once = cached();

function inSpace(state, narrow) {
  const see = camera(state, narrow ? 88 : 124);
  const { amplitude: size, peak } = patternOf(state);
  const [far, near] = once([{ ...state, phase: 0, angle: 0 }, narrow], () =>
    surface(see, rotated(state), (...local) => size(...local) / peak, "pattern"),
  );
  return picture(
    "The whole pattern in space. Drag, or use the arrow keys, to look from another side.",
    [340, narrow ? 224 : 312],
    [
      far,
      antenna(state, see),
      near,
      line(cut(state).map(see), "amber", 1.6),
      arrow(see(ORIGIN), see(times(PATH, towards(state.angle))), "ink", 1.4),
      circle(see(onPattern(state, state.angle)), 5, "pattern", "paper", 1.5),
    ],
    { orbit: true },
  );
}

export default {
  own: { phase: { value: 0 } },
  play: oscillation,
  draw(state, _, { grip, narrow }) {
    const here = amplitude(state, state.angle);
    const local = degrees(Math.asin(Math.sin(radians(state.angle - state.alpha))));
    const meter = bar(
      "Amplitude A<sub>E</sub>",
      quantity("pattern", here, 2),
      0,
      here / patternOf(state).peak,
      "pattern",
    );
    const behind = state.element > 0 && Math.cos(radians(state.angle - state.alpha)) < -1e-9;
    const remark = here
      ? `It gets ${quantity("gain", here ** 2, 2)} times the power that an isotropic antenna would send.`
      : "<b>This is a null:</b> no part of the rod lies across the path, so nothing is sent.";
    return {
      panels: [
        panel("From the side", [fromTheSide(state, grip), meter]),
        panel("In space", inSpace(state, narrow)),
      ],
      words: `The path is at an elevation of ${quantity("elevation", local, 0)}° from the antenna's own horizon${behind ? ", behind its plate" : ""}.<br>${remark}`,
    };
  },
};
