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
import { callouts } from "./callouts.js";
import { cached } from "./chart.js";
import { FIELD, KNOB, reception } from "./reception.js";
import { ORIGIN, camera, floor, globalAxes, ring, surface } from "./scene.js";
import { faded, label, line, lines, offset, picture, polygon } from "./svg.js";
import { atPhase, crossedRods } from "./things.js";

const [LENGTH, WAVELENGTH] = [4.8, 1.6];
const REACH = 1.1; // the size of the pattern, and of the path beyond the receiver
const FAR = 1e9; // with no perspective, parallel rods look parallel
const CLEARANCE = 1.12; // of the lower end, above the ground

// Where a point's shadow falls on the level ground, with the light straight above.
const shadow = ([x, y], rho) => [x, y, Math.min(0, LENGTH * rho[2]) - CLEARANCE];

// The camera is as close as the picture and its labels allow. Labels fit at `top` and `bottom`.
function framed(state, [width, height]) {
  const { rho } = link(state).frame;
  const { up, right, eye } = camera(state, 1);
  const ends = [ORIGIN, times(LENGTH, rho)];
  const high = Math.max(...ends.map((end) => dot(end, up))) + KNOB;
  const low = Math.min(
    ...ends.map((end) => dot(end, up) - KNOB),
    ...ends.map((end) => dot(shadow(end, rho), up) - KNOB * Math.abs(eye[2])),
  );
  const across = LENGTH * dot(rho, right);
  const scale = Math.min(
    (width - 22) / (Math.abs(across) + 2 * REACH),
    (width - 84) / Math.abs(across),
    (height - 48) / (high - low),
  );
  const focus = plus(times(across / 2, right), up, (high + low) / 2);
  const half = (scale * (high - low)) / 2;
  return Object.assign(camera(state, scale, focus, FAR), { top: -half - 17, bottom: half + 13 });
}

// A round floor, pulled apart at its middle so that it lies under the whole path, and the shadows.
function ground(see, { frame: { rho, phi }, matrix, axis }) {
  const [end, ahead] = [times(LENGTH, rho), cross(phi, [0, 0, 1])];
  const under = (point) => see(shadow(point, rho));
  const pulled = ([x, y]) => under(plus(plus(y > 0 ? end : ORIGIN, phi, x), ahead, y));
  const across = (middle, way) => [-1, 1].map((t) => under(plus(middle, way, t)));
  const rungs = range(9, (i) => across(times((i + 1) / 9, end), times(KNOB, phi)));
  return [
    floor(pulled, ORIGIN, KNOB),
    faded(0.8, lines(rungs, "edge")),
    faded(
      0.3,
      line([ORIGIN, end].map(under), "faint", 1.2),
      lines([across(ORIGIN, column(matrix, 2)), across(end, axis)], "faint", 7),
    ),
  ];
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

// The lower end's name is under the ground and the higher end's is over it, so no line crosses them.
// The axes take the corner over the lower end.
function legends(state, size, see, end, names) {
  const [from, to] = [see(ORIGIN), see(end)];
  const rises = to[1] <= from[1];
  const side = to[0] >= from[0] === rises ? -1 : 1;
  const corner = (point) =>
    offset(camera(state, 22)(point), side * (size[0] / 2 - 40), 42 - size[1] / 2);
  const places = [
    [from[0], rises ? see.bottom : see.top],
    [to[0], rises ? see.top : see.bottom],
  ];
  return {
    places,
    named: [label(places[0], names[0], "antenna"), label(places[1], names[1], "receiver")],
    axes: globalAxes(corner, 1),
  };
}

// Each of the sender's knobs sets one angle. The pitch has a handle behind the rod, as on a tripod.
const KNOBS = {
  antenna: {
    keys: ["beta"],
    colour: "antenna",
    label: "The sender's tip",
    word: "roll",
    point: ({ matrix }) => times(KNOB, column(matrix, 2)),
  },
  receiver: {
    keys: ["slant"],
    colour: "receiver",
    label: "The receiver's tip",
    point: ({ frame, axis }) => plus(times(LENGTH, frame.rho), axis, -KNOB),
  },
  pitch: {
    keys: ["alpha"],
    colour: "antenna",
    label: "The handle behind the sender",
    word: "pitch",
    point: ({ matrix }) => times(-KNOB, column(matrix, 1)),
  },
  path: {
    keys: ["azimuth", "elevation"],
    colour: "ink",
    label: "The path's far end",
    point: ({ frame }) => times(LENGTH + REACH, frame.rho),
  },
  yaw: {
    keys: ["gamma"],
    colour: "antenna",
    label: "The sender's edge",
    word: "yaw",
    point: ({ matrix }) => times(0.5, column(matrix, 0)),
  },
};

// The words beside the sender's knobs keep off all the knobs, and off the names at `places`.
function knobWords(size, see, now, knobs, places) {
  const placed = knobs.map(({ word, colour, point }) => ({
    text: word,
    colour,
    at: see(point(now)),
    from: see(ORIGIN),
  }));
  const names = places.flatMap((place) => [-20, 0, 20].map((x) => offset(place, x, 0)));
  const rod = [-1, 1].map((t) => see(times(t, column(now.matrix, 2))));
  return callouts(
    size,
    placed.filter(({ text }) => text),
    {
      knobs: [...placed.map(({ at }) => at), ...names],
      strokes: [rod, [ORIGIN, KNOBS.path.point(now)].map(see)],
    },
  );
}

// `names` labels the two ends. A `full` scene has the pattern, the axes and a path that moves.
// In the other, the receiver is in a phone.
export function linkScene(state, size, grip, { names, full = false }) {
  const [now, see] = [link(state), framed(state, size)];
  const { rho, theta, phi } = now.frame;
  const end = times(LENGTH, rho);
  const atEnd = (vector) => see(plus(end, vector));
  const backdrop = [
    full ? polygon(ring(theta, phi).map(atEnd), "edge", 0.35, "edge") : phone(atEnd, now),
    full && line([see(end), atEnd(times(REACH, rho))], "ink", 1.2),
  ];
  const { places, named, axes } = legends(state, size, see, end, names);
  const { antenna, receiver, pitch, path, yaw } = KNOBS;
  const knobs = {
    antenna,
    receiver,
    ...(full && { pitch, path }),
    ...(now.element.pattern !== "dipole" && { yaw }),
  };
  return picture(
    "A wave travels from a sender to a receiver. Drag, or use the arrow keys, to look from another side.",
    size,
    [
      ground(see, now),
      full && patternOnce([{ ...state, phase: 0 }, size], () => pattern(see, now)),
      full && line([ORIGIN, pitch.point(now)].map(see), "faint", 1.3, "3 3"),
      backdrop,
      wave(see, now, state.phase),
      senderRods(see, now, radians(state.sent)),
      reception(atEnd, state, 10),
      named,
      full && [axes, knobWords(size, see, now, Object.values(knobs), places)],
      Object.entries(knobs).map(([name, knob]) =>
        grip(name, { ...knob, detent: 45, at: (s) => framed(s, size)(knob.point(link(s))) }),
      ),
    ],
    { orbit: true },
  );
}
