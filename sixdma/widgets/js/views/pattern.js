// An antenna's radiation pattern, from the side and in space, and a path that crosses it.
import { cached } from "../drawing/chart.js";
import { oscillation } from "../drawing/ends.js";
import { bar, panel, quantity } from "../drawing/panels.js";
import { ORIGIN, camera, surface } from "../drawing/scene.js";
import { arc, arrow, circle, label, line, picture, polygon } from "../drawing/svg.js";
import { rod } from "../drawing/things.js";
import {
  PATTERNS,
  column,
  degrees,
  dot,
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
const antenna = (state, see) =>
  rod([-ROD, ROD].map((t) => see(times(t, column(rotated(state), 2)))));

function fromTheSide(state, grip) {
  const scale = 124;
  const see = ([, y, z]) => [scale * y, -scale * z];
  const [rho, across] = [towards(state.angle), towards(state.angle + 90)];
  const crossing = onPattern(state, state.angle);
  const isotropic = scale / patternOf(state).peak;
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
      label([0, isotropic + 11], "isotropic", "faint"),
      antenna(state, see),
      line([see(ORIGIN), see(times(PATH, rho))], "ink", 1.2),
      line([see(ORIGIN), see(crossing)], "pattern", 4),
      swing > 0.002 && line(wave.map(see), "field", 2),
      circle(see(crossing), 5, "pattern", "paper", 1.5),
      label(
        see(plus(times(Math.max(0.68, dot(crossing, rho)), rho), across, 0.26)),
        ["A", "E"],
        "pattern",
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
    const remark = here
      ? `So it gets ${quantity("gain", here ** 2, 2)} times the power of an isotropic antenna.`
      : "<b>This is a null:</b> nothing is sent along the antenna's axis.";
    return {
      panels: [
        panel("From the side", [fromTheSide(state, grip), meter]),
        panel("In space", inSpace(state, narrow)),
      ],
      words: `The path is at an elevation of ${quantity("elevation", local, 0)}° from the antenna's own horizon.<br>${remark}`,
    };
  },
};
