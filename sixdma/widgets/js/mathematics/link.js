// One antenna, one path and one receiver. A state gives their angles in degrees.
import {
  PATTERNS,
  ellipse,
  match,
  radians,
  radiated,
  rotation,
  slanted,
  sphericalFrame,
  times,
} from "./model.js";

const ELEMENTS = [
  { pattern: "dipole", slant: 0 },
  { pattern: "dipole", slant: radians(45) },
  { pattern: "tr38901", slant: 0 },
];

// `strength` is A_E as a share of its peak, and `taken` is |A_P|². The `field` has that strength.
// A receiver has the ellipticity of the wave that it matches, which is `wanted`.
export function link(state) {
  const matrix = rotation([state.alpha, state.beta, state.gamma].map(radians));
  const frame = sphericalFrame(radians(state.elevation), radians(state.azimuth));
  const element = ELEMENTS[state.element];
  const { amplitude, along } = radiated(matrix, frame.rho, element);
  const strength = amplitude / PATTERNS[element.pattern].peak;
  const axis = slanted(frame, radians(state.slant));
  const sent = ellipse(frame.rho, along, radians(state.sent));
  const { re, im } = match(sent, ellipse(frame.rho, axis, -radians(state.heard)));
  const taken = re ** 2 + im ** 2;
  return {
    matrix,
    frame,
    element,
    amplitude,
    strength,
    axis,
    field: { re: times(strength, sent.re), im: times(strength, sent.im) },
    wanted: ellipse(frame.rho, axis, radians(state.heard)),
    match: { re, im },
    taken,
    share: strength ** 2 * taken,
  };
}
