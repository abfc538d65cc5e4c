// One antenna, one path and one receiver in space, with the wave that travels between them.
import { link } from "../mathematics/link.js";
import {
  PATTERNS,
  apply,
  column,
  cross,
  dot,
  plus,
  radians,
  radiated,
  range,
  spaced,
  times,
} from "../mathematics/model.js";
import { cached } from "./chart.js";
import { FIELD, KNOB, reception } from "./reception.js";
import { ORIGIN, camera, globalAxes, ring, surface } from "./scene.js";
import { faded, label, line, lines, offset, picture, polygon } from "./svg.js";
import { atPhase, crossedRods } from "./things.js";

const [LENGTH, WAVELENGTH] = [4.8, 1.6];
const REACH = 1.1; // the size of the pattern, and of the path beyond the receiver
const FAR = 1e9; // with no perspective, parallel rods look parallel

// The camera looks at the middle of the path, from as close as the picture and its labels allow.
// With no pattern, the ends are flat, so they take less of the width when seen from the side.
function framed(state, [width, height], full) {
  const { rho } = link(state).frame;
  const { up, right } = camera(state, 1);
  const [across, rise] = [right, up].map((way) => Math.abs(dot(rho, way)));
  const ends = 2 * REACH * (full ? 1 : Math.sqrt(1 - across ** 2));
  const scale = Math.min(
    (width - 22) / (LENGTH * across + ends),
    (width - 84) / (LENGTH * across),
    (height - 60) / (LENGTH * rise + 2 * KNOB),
  );
  return Object.assign(camera(state, scale, times(LENGTH / 2, rho), FAR), { scale });
}

// The field at each place on the path, as a comb, and the curve through its tips.
function wave(see, { frame, field, strength }, phase) {
  const teeth = spaced(0, LENGTH, 109).map((distance) => {
    const foot = times(distance, frame.rho);
    const here = atPhase(field, phase - (2 * Math.PI * distance) / WAVELENGTH);
    return [see(foot), see(plus(foot, here, FIELD))];
  });
  return [
    line([teeth[0][0], teeth.at(-1)[0]], "ink", 1.2),
    faded(
      0.5,
      lines(
        teeth.filter((_, i) => i % 2 === 0),
        "field",
        1.3,
      ),
    ),
    strength > 0.01 &&
      line(
        teeth.map(([, tip]) => tip),
        "field",
        2.6,
      ),
  ];
}

// The model gives the wave the same ellipticity on every path, so the second rod is across the path.
function senderRods(see, { matrix, frame, element }, ellipticity) {
  const { along } = radiated(matrix, frame.rho, { ...element, slant: 0 });
  const rods = {
    re: times(-Math.cos(ellipticity), column(matrix, 2)),
    im: times(Math.sin(ellipticity), cross(frame.rho, along)),
  };
  return crossedRods(see, rods, "antenna", 9);
}

const patternOnce = cached();

function pattern(see, { matrix, element }) {
  const { amplitude, peak } = PATTERNS[element.pattern];
  const size = (elevation, azimuth) => (REACH * amplitude(elevation, azimuth)) / peak;
  const plate = [-1, 1, 1, -1].map((x, i) => see(apply(matrix, [0.4 * x, 0, i < 2 ? -1 : 1])));
  return [
    faded(0.75, surface(see, matrix, size, "pattern")),
    element.pattern !== "dipole" && polygon(plate, "faint", 0.25, "faint"),
  ];
}

// A rectangle with round corners, around the receiver's rod.
function phone(see, { frame, axis }) {
  const corners = range(4, (k) =>
    spaced(k, k + 1, 5).map((quarters) => {
      const angle = (quarters * Math.PI) / 2;
      const along = (k % 3 ? -0.93 : 0.93) + 0.14 * Math.cos(angle);
      const across = (k < 2 ? 0.35 : -0.35) + 0.14 * Math.sin(angle);
      return see(plus(times(along, axis), cross(frame.rho, axis), across));
    }),
  ).flat();
  return polygon(corners, "edge", 0.6) + line([...corners, corners[0]], "faint", 1.5);
}

// One label is under the lower end and one is over the higher end, so the wave crosses neither.
// The axes take the corner under the higher end.
function legends(state, size, see, end, names, full) {
  const [from, to] = [see(ORIGIN), see(end)];
  const rises = to[1] <= from[1] ? 1 : -1;
  const away = rises * (KNOB * see.scale + 19);
  const side = to[0] >= from[0] ? rises : -rises;
  const corner = (point) =>
    offset(camera(state, 22)(point), side * (size[0] / 2 - 40), size[1] / 2 - 28);
  return [
    label(offset(from, 0, away), names[0], "antenna"),
    label(offset(to, 0, -away), names[1], "receiver"),
    full && globalAxes(corner, 1),
  ];
}

function grips(state, size, grip, full) {
  const knob = (name, keys, colour, label, point) =>
    grip(name, {
      keys,
      colour,
      label,
      detent: 45,
      at: (s) => framed(s, size, full)(point(link(s))),
    });
  return [
    knob("antenna", full ? ["beta", "alpha"] : ["beta"], "antenna", "The antenna's tip", (now) =>
      times(KNOB, column(now.matrix, 2)),
    ),
    knob("receiver", ["slant"], "receiver", "The receiver's tip", (now) =>
      plus(times(LENGTH, now.frame.rho), now.axis, -KNOB),
    ),
    full &&
      knob("path", ["azimuth", "elevation"], "ink", "The path's far end", (now) =>
        times(LENGTH + REACH, now.frame.rho),
      ),
    link(state).element.pattern !== "dipole" &&
      knob("yaw", ["gamma"], "faint", "The antenna's edge", (now) =>
        times(0.5, column(now.matrix, 0)),
      ),
  ];
}

// `names` labels the two ends. A `full` scene has the pattern, the axes and a path that moves.
// In the other, the receiver is in a phone.
export function linkScene(state, size, grip, { names, full = false }) {
  const [now, see] = [link(state), framed(state, size, full)];
  const { rho, theta, phi } = now.frame;
  const end = times(LENGTH, rho);
  const atEnd = (vector) => see(plus(end, vector));
  const receiver = [
    full ? polygon(ring(theta, phi).map(atEnd), "edge", 0.35, "edge") : phone(atEnd, now),
    full && line([see(end), atEnd(times(REACH, rho))], "ink", 1.2),
  ];
  return picture(
    "A wave travels from an antenna to a receiver. Drag, or use the arrow keys, to look from another side.",
    size,
    [
      full && patternOnce([{ ...state, phase: 0 }, size], () => pattern(see, now)),
      receiver,
      wave(see, now, state.phase),
      senderRods(see, now, radians(state.sent)),
      reception(atEnd, state, 10),
      legends(state, size, see, end, names, full),
      grips(state, size, grip, full),
    ],
    { orbit: true },
  );
}
