// A sender with two crossed dipoles: the phase between their oscillations sets the polarization.
import { chart } from "../drawing/chart.js";
import { RIGHT, UP } from "../drawing/ends.js";
import { fixed, panel, quantity, tinted } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { arrow, circle, label, line, offset, picture } from "../drawing/svg.js";
import { atPhase, disc, endOn, fieldArrow, fieldTrace, rod } from "../drawing/things.js";
import { degrees, dot, plus, radians, times } from "../mathematics/model.js";

const [RADIUS, ROD] = [126, 16]; // a rod is so many pixels longer than its oscillation
const see = endOn([0, 0], RADIUS);

const amplitudes = ({ share }) => [Math.sqrt(1 - share / 100), Math.sqrt(share / 100)];
function sent(state) {
  const [[up, right], lead] = [amplitudes(state), radians(state.lead)];
  return {
    re: plus(times(up, UP), RIGHT, right * Math.cos(lead)),
    im: times(right * Math.sin(lead), RIGHT),
  };
}
const tip = (axis, amplitude) => see(times(amplitude + ROD / RADIUS, axis));

function endView(state, grip) {
  const [wave, sizes] = [sent(state), amplitudes(state)];
  const field = atPhase(wave, state.phase);
  const parts = [UP, RIGHT].map((axis) => see(times(dot(field, axis), axis)));
  return picture(
    "Two crossed dipoles, the oscillation of each, and the curve that their sum traces",
    [340, 312],
    [
      disc([0, 0], RADIUS),
      [UP, RIGHT].map((axis, i) =>
        rod([tip(times(-1, axis), sizes[i]), tip(axis, sizes[i])], "antenna", 12),
      ),
      parts.map((part) => line([[0, 0], part], "paper", 7)),
      parts.map(
        (part) => arrow([0, 0], part, "field", 2) + line([part, see(field)], "field", 1, "4 4"),
      ),
      fieldTrace(see, wave),
      fieldArrow(see, field),
      circle(see(field), 3.5, "field"),
      grip("share", {
        keys: ["share"],
        detent: 50,
        at: (s) => tip(RIGHT, amplitudes(s)[1]),
        colour: "antenna",
        label: "The horizontal rod's tip, to set its share of the power",
      }),
    ],
  );
}

// One row for each rod. The dashed line marks a crest of the first.
function inTime(state, grip, narrow) {
  const size = [340, narrow ? 220 : 312];
  const axes = chart(
    size,
    { from: 0, to: 2, title: "Time (cycles)", ticks: [0, 0.5, 1, 1.5, 2] },
    { from: -2.9, to: 2.9, ticks: [], margin: 14 },
  );
  const rows = [1.3, -1.3];
  const now = state.phase / (2 * Math.PI);
  const height = (i, t) => rows[i] + dot(atPhase(sent(state), 2 * Math.PI * t), [UP, RIGHT][i]);
  const crest = (s) => axes.at(1 - s.lead / 360, rows[1] + amplitudes(s)[1]);
  return picture(
    "The oscillation of each dipole against time",
    size,
    [
      axes.frame,
      line([axes.at(1, rows[0] + amplitudes(state)[0]), axes.at(1, -2.9)], "faint", 1.2, "3 4"),
      ["vertical rod", "horizontal rod"].map((name, i) => [
        line(
          axes.curve(() => rows[i], 2),
          "faint",
        ),
        line(
          axes.curve((t) => height(i, t)),
          "field",
          2,
        ),
        circle(axes.at(now, height(i, now)), 4, "field"),
        label(offset(axes.at(0, rows[i] + (i ? -1.25 : 1.3)), 5, 0), name, "antenna", "start"),
      ]),
      label(offset(crest(state), 16, -14), `${fixed(state.lead, 0)}°`, "field", "start"),
      grip("lead", {
        keys: ["lead"],
        detent: 90,
        level: true,
        at: crest,
        colour: "field",
        label: "A crest of the horizontal oscillation, to set its phase",
      }),
    ],
    { surface: "lead" },
  );
}

function shape(ellipticity) {
  if (Math.abs(ellipticity) < 1e-6) return "a line: <b>linear polarization</b>.";
  const [curve, kind] =
    Math.abs(ellipticity) > 44.99 ? ["a circle", "circular"] : ["an ellipse", "elliptical"];
  const [sense, hand] = ellipticity > 0 ? ["anticlockwise", "left"] : ["clockwise", "right"];
  return `${curve}, ${sense}: <b>${hand}-handed ${kind} polarization</b>.`;
}

export default {
  own: { phase: { value: 0.4 } },
  play: oscillation,
  draw(state, _, { grip, narrow }) {
    const [up, right] = amplitudes(state);
    const sine = 2 * up * right * Math.sin(radians(state.lead));
    const ellipticity = degrees(Math.atan2(sine, Math.sqrt(Math.max(0, 1 - sine ** 2)))) / 2;
    return {
      panels: [
        panel("The sender, from behind", endView(state, grip)),
        panel("The two oscillations", inTime(state, grip, narrow)),
      ],
      words: `The tip of the ${tinted("field", "field")} traces ${shape(ellipticity)}<br>Its ellipticity is ${quantity("ellipticity", ellipticity, 1)}°: 0° is a line, and ±45° a circle.`,
    };
  },
};
