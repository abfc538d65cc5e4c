// A path straight ahead, seen end on from behind the sender: one disc for each of its two ends.
import { ellipse, radians, times } from "../mathematics/model.js";
import { bar, quantity } from "./panels.js";
import { arrow, label, offset, picture } from "./svg.js";
import { atPhase, crossedRods, disc, endOn, fieldArrow, fieldTrace, projection } from "./things.js";

export const [UP, RIGHT] = [
  [0, 0, 1],
  [1, 0, 0],
];

// The unit vector that is slanted from the vertical, clockwise, by so many degrees.
export const slantedBy = (slant) => [Math.sin(radians(slant)), 0, Math.cos(radians(slant))];

export const waveOf = (slant, ellipticity) =>
  ellipse([0, 1, 0], slantedBy(slant), radians(ellipticity));

export const powerBar = (words, name, share, colour = "projection") =>
  bar(words, `<span>${quantity(name, 100 * share, 0)}%</span>`, 0, share, colour);

// A sender of the wave `sent`, and a receiver that matches the wave `matched`. `grips` takes the
// two functions from a vector to its place on each disc.
export function twoEnds({ sent, matched, phase, narrow }, grips) {
  const [width, radius] = narrow ? [340, 66] : [430, 86];
  const middles = [-1, 1].map((side) => [side * (width / 2 - radius - 12), -6]);
  const [sender, receiver] = middles.map((middle) => endOn(middle, radius));
  const inner = (vector) => receiver(times(0.86, vector));
  const field = atPhase(sent, phase);
  const twoRods = Math.hypot(...matched.im) > 0.01;
  const gap = middles[1][0] - radius - 7;
  return picture(
    "The sender and the receiver, each seen along the path, with the field at the receiver",
    [width, 2 * radius + 42],
    [
      middles.map((middle) => disc(middle, radius)),
      arrow([-gap, -radius * 0.7], [gap, -radius * 0.7], "ink", 1.4),
      label([0, -radius * 0.7 - 13], "wave"),
      crossedRods(sender, sent, "antenna", 10),
      crossedRods(receiver, matched, "receiver", 12),
      fieldTrace(inner, sent),
      projection(inner, field, UP, 3),
      twoRods && projection(inner, field, RIGHT, 3),
      fieldArrow(inner, field),
      label(offset(receiver(UP), 16, 0), "1", "receiver"),
      twoRods && label(offset(receiver(RIGHT), 2, 22), "2", "receiver"),
      label(offset(middles[0], 0, radius + 18), "sender", "antenna"),
      label(offset(middles[1], 0, radius + 18), "receiver", "receiver"),
      grips(sender, receiver),
    ],
  );
}
