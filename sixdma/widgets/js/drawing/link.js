// One antenna, one path and one receiver in space, with the wave that travels between them.
import {
  PATTERNS,
  apply,
  column,
  cross,
  dot,
  ellipse,
  match,
  plus,
  radians,
  radiated,
  rotation,
  slanted,
  spaced,
  sphericalFrame,
  times,
} from "../mathematics/model.js";
import { cached } from "./chart.js";
import { ORIGIN, camera, floor, globalAxes, ring, surface } from "./scene.js";
import { arrow, circle, faded, label, line, lines, offset, picture, polygon } from "./svg.js";
import { rod } from "./things.js";

export const ELEMENTS = [
  { pattern: "dipole", slant: 0 },
  { pattern: "dipole", slant: radians(45) },
  { pattern: "tr38901", slant: 0 },
];
const [LENGTH, WAVELENGTH, SWING, GROUND] = [4.2, 1.4, 0.62, -1.25];

const turned = (state) => rotation([state.alpha, state.beta, state.gamma].map(radians));
const frameOf = (state) => sphericalFrame(radians(state.elevation), radians(state.azimuth));

// All that the state means for the link. A receiver has the ellipticity of the wave that matches it.
export function link(state) {
  const [matrix, frame, element] = [turned(state), frameOf(state), ELEMENTS[state.element]];
  const { amplitude, along } = radiated(matrix, frame.rho, element);
  const sent = ellipse(frame.rho, along, radians(state.sent));
  const received = ellipse(frame.rho, slanted(frame, radians(state.slant)), -radians(state.heard));
  const { re, im } = match(sent, received);
  const strength = amplitude / PATTERNS[element.pattern].peak;
  return {
    matrix,
    frame,
    element,
    amplitude,
    strength,
    sent,
    received,
    match: { re, im },
    share: strength ** 2 * (re ** 2 + im ** 2),
  };
}

// The field at a phase of its cycle, and what the receiver makes of it, as shares of their best.
export const field = ({ sent, strength }, phase) =>
  times(strength, plus(times(Math.cos(phase), sent.re), sent.im, -Math.sin(phase)));
export const current = ({ match: { re, im }, strength }, phase) =>
  strength * (re * Math.cos(phase) - im * Math.sin(phase));

// The camera looks at the middle of the path, from as close as the picture allows.
function framed(state, [width, height]) {
  const { rho } = frameOf(state);
  const { up, right } = camera(state, 1);
  const room = (side, way, ends) => side / (LENGTH * Math.abs(dot(rho, way)) + ends);
  const focus = plus(times(LENGTH / 2 - 0.05, rho), up, -0.15);
  return camera(state, Math.min(room(width, right, 2.4), room(height, up, 2.75)), focus);
}

const patternOnce = cached();

// The floor runs off the picture's lower edge, so it fades out there.
const fading = ([width, height], ...parts) => [
  parts,
  spaced(0, 45, 10).map((up) => {
    const corners = [
      [-1, -up],
      [1, -up],
      [1, 0],
      [-1, 0],
    ];
    return polygon(
      corners.map(([x, y]) => [(x * width) / 2, height / 2 + y]),
      "paper",
      0.45 - up / 115,
    );
  }),
];

// `names` labels the two ends. Only a `free` scene has grips for the path, the pitch and the yaw.
export function linkScene(state, size, grip, { names, free }) {
  const [now, see] = [link(state), framed(state, size)];
  const { matrix, frame, element, received } = now;
  const [end, axis] = [times(LENGTH, frame.rho), column(matrix, 2)];
  const { amplitude, peak } = PATTERNS[element.pattern];
  const lobe = element.pattern === "dipole" ? 1 : 1.7;
  const [far, near] = patternOnce([{ ...state, phase: 0 }, size], () =>
    surface(
      see,
      matrix,
      (elevation, azimuth) => (lobe * amplitude(elevation, azimuth)) / peak,
      "orange",
    ),
  );

  const spine = spaced(0, LENGTH, 145).map((d) => times(d, frame.rho));
  const tips = spaced(0, LENGTH, 145).map((d, i) =>
    plus(
      spine[i],
      field(now, state.phase - (2 * Math.PI * d) / WAVELENGTH),
      SWING * Math.min(1, Math.sqrt(d / 0.7)),
    ),
  );
  const wave = [
    line([see(ORIGIN), see(end)], "ink", 1.2),
    faded(
      0.45,
      lines(
        spine.map((foot, i) => [see(foot), see(tips[i])]).filter((_, i) => i % 2 === 0),
        "red",
        1.3,
      ),
    ),
    now.strength > 0.01 && line(tips.map(see), "red", 2.6),
  ];

  const plate = (y) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([x, z]) => see(apply(matrix, [0.45 * x, y, 0.85 * z])));
  const antenna = [
    far,
    element.pattern !== "dipole" && polygon(plate(-0.08), "faint", 0.35, "faint"),
    rod(
      [-0.85, 0.85].map((t) => see(times(t, axis))),
      "red",
    ),
    near,
  ];

  const arms = [received.re, received.im].filter((arm) => Math.hypot(...arm) > 0.01);
  const receiver = [
    polygon(
      ring(times(0.85, frame.theta), times(0.85, frame.phi), end).map(see),
      "blue",
      0.08,
      "edge",
    ),
    line(
      ring(
        times(SWING * now.strength, now.sent.re),
        times(SWING * now.strength, now.sent.im),
        end,
      ).map(see),
      "red",
      1.4,
      "3 4",
    ),
    arms.map((arm) =>
      rod(
        [-0.85, 0.85].map((t) => see(plus(end, arm, t))),
        "blue",
      ),
    ),
    arrow(see(end), see(tips.at(-1)), "red", 3),
    faded(
      0.75,
      circle(
        see(plus(end, slanted(frame, radians(state.slant)), SWING * current(now, state.phase))),
        9 * Math.sqrt(Math.abs(current(now, state.phase))),
        "glow",
        "blue",
      ),
    ),
  ];

  const ground = Math.min(GROUND, end[2] - 1);
  const below = (point) => see([point[0], point[1], ground]);
  const stage = [
    fading(
      size,
      floor(see, [end[0] / 2, end[1] / 2, ground], 3),
      faded(
        0.3,
        line([below(ORIGIN), below(end)], "faint", 2),
        line(tips.map(below), "faint", 1.2),
      ),
      ...[ORIGIN, end].map((point) => line([see(point), below(point)], "faint", 1, "2 4")),
    ),
    free &&
      globalAxes(
        (point) => offset(camera(state, 26)(point), 42 - size[0] / 2, size[1] / 2 - 34),
        1,
      ),
  ];

  const where = (point) => (s) => framed(s, size)(point(s));
  const farEnd = (s) => times(LENGTH, frameOf(s).rho);
  const grips = [
    grip("antenna", {
      keys: free ? ["beta", "alpha"] : ["beta"],
      at: where((s) => times(0.92, column(turned(s), 2))),
      colour: "red",
      label: "The antenna's tip",
    }),
    grip("receiver", {
      keys: ["slant"],
      at: where((s) => plus(farEnd(s), slanted(frameOf(s), radians(s.slant)), -0.92)),
      colour: "blue",
      label: "The receiver's tip",
    }),
    free &&
      grip("path", {
        keys: ["azimuth", "elevation"],
        at: where((s) => times(LENGTH + 0.55, frameOf(s).rho)),
        colour: "ink",
        label: "The path's far end",
      }),
    free &&
      element.pattern !== "dipole" &&
      grip("yaw", {
        keys: ["gamma"],
        at: where((s) => times(0.55, cross(column(turned(s), 1), column(turned(s), 2)))),
        colour: "faint",
        label: "The antenna's edge",
      }),
  ];
  const beyond = free && line([see(end), see(times(LENGTH + 0.55, frame.rho))], "ink", 1.2, "2 4");
  const words = [ORIGIN, end].map((point, i) =>
    label(offset(see(plus(point, see.up, -1)), 0, 9), names[i], i ? "blue" : "red"),
  );
  const things = [antenna, wave, receiver, beyond];
  return picture(
    "An antenna with its radiation pattern, a wave that travels along a path, and a receiver. Drag, or use the arrow keys, to look from another side.",
    size,
    [stage, dot(frame.rho, see.eye) < 0 ? things.toReversed() : things, words, grips],
    { orbit: true },
  );
}

// How a view plays the wave.
export const travel = {
  ambient: true,
  tick: ({ phase }, _, { seconds }) => ({ phase: (phase + 2.6 * seconds) % (2 * Math.PI) }),
};
