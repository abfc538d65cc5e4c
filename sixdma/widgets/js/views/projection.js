// A vertical field and one dipole, seen end on: the projection, its square and its sign.
import { callouts } from "../drawing/callouts.js";
import { chart } from "../drawing/chart.js";
import { UP, powerBar, slantedBy } from "../drawing/ends.js";
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { oscillation } from "../drawing/playing.js";
import { arc, circle, faded, label, line, offset, picture, polar } from "../drawing/svg.js";
import { disc, endOn, fieldArrow, projection, rod } from "../drawing/things.js";
import { dot, radians, times } from "../mathematics/model.js";

const [MIDDLE, RADIUS, ROD] = [[0, -4], 100, 1.16];
const SIZE = [340, 272];
const see = endOn(MIDDLE, RADIUS);
const match = (slant) => dot(UP, slantedBy(slant));

function endView({ slant, phase }, grip) {
  const [axis, cosine] = [slantedBy(slant), match(slant)];
  const upper = times(cosine < 0 ? -1 : 1, axis);
  const side = upper[0] < 0 ? -1 : 1;
  const [towards, away] = side > 0 ? ["start", "end"] : ["end", "start"];
  const ends = [-ROD, ROD].map((t) => see(times(t, axis)));
  const field = times(Math.cos(phase), UP);
  const beside = offset(see(times(Math.abs(cosine) / 2, upper)), 13 * side, 18 * side * upper[0]);
  return picture(
    "A vertical field, a slanted dipole, and the field's projection on the dipole",
    SIZE,
    [
      disc(MIDDLE, RADIUS),
      line(arc(MIDDLE, 30, Math.PI / 2, radians(90 - slant)), "faint", 1.2),
      rod(ends, "receiver", 14),
      faded(0.4, projection(see, UP, axis), fieldArrow(see, UP)),
      projection(see, field, axis),
      fieldArrow(see, field),
      Math.abs(slant) > 28 &&
        label(polar(MIDDLE, 42, radians(90 - Math.sign(slant) * 16)), "χ", "faint"),
      label(offset(see(UP), -14 * side, 14), "field", "field", away),
      label(
        beside,
        Math.abs(cosine) < 1e-9 ? "no projection" : "projection",
        "projection",
        towards,
      ),
      callouts(
        SIZE,
        [
          { text: "+", colour: "receiver", at: ends[1], from: MIDDLE },
          { text: "receiver", colour: "receiver", at: see(times(-ROD, upper)), from: MIDDLE },
        ],
        { knobs: [ends[1], offset(see(UP), -26 * side, 14)], strokes: [ends] },
      ),
      grip("receiver", {
        keys: ["slant"],
        detent: 45,
        at: (s) => see(times(ROD, slantedBy(s.slant))),
        colour: "receiver",
        label: "The receiver's positive end",
      }),
    ],
    { surface: "receiver" },
  );
}

function curves({ slant }, grip, narrow) {
  const size = [340, narrow ? 190 : 280];
  const axes = chart(
    size,
    { from: -200, to: 200, title: "Slant χ (°)", ticks: [-180, -90, 0, 90, 180] },
    { from: -1.1, to: 1.1, ticks: [-1, 0, 1] },
  );
  return picture(
    "The projection and its square, against the receiver's slant",
    size,
    [
      axes.frame,
      line(
        axes.curve(() => 0, 2),
        "faint",
      ),
      line(
        axes.curve((x) => match(x) ** 2),
        "ink",
        1.6,
        "5 4",
      ),
      line(axes.curve(match), "projection", 2.6),
      circle(axes.at(slant, match(slant) ** 2), 4, "paper", "ink", 2),
      grip("curve", {
        keys: ["slant"],
        detent: 45,
        level: true,
        at: (s) => axes.at(s.slant, match(s.slant)),
        colour: "projection",
        label: "The slant, on the chart",
      }),
    ],
    { surface: "curve" },
  );
}

function remark(cosine) {
  if (Math.abs(cosine) < 1e-9)
    return "The field is as strong as before. But it has no part along the rod, so it drives no current.";
  if (cosine < 0) return "The projection points away from the + end, so the signal is reversed.";
  return cosine > 1 - 1e-9
    ? "The whole field lies along the rod."
    : "Only the part of the field along the rod drives a current in it.";
}

export default {
  own: { phase: { value: 0 } },
  play: oscillation,
  draw(state, _, { grip, narrow }) {
    const cosine = match(state.slant);
    const key = legend([
      ["Projection, cos χ", "projection"],
      ["Power, cos² χ", "ink", "dashed"],
    ]);
    return {
      panels: [
        panel("", [endView(state, grip), powerBar("Received power", "share", cosine ** 2)]),
        panel("", [curves(state, grip, narrow), key]),
      ],
      words: `The ${tinted("projection", "projection")} is ${quantity("match", cosine, 2)} of the ${tinted("field", "field")}, and the power is its square.<br>${remark(cosine)}`,
    };
  },
};
