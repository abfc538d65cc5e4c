// What the laboratory's state means: a scenario, the reader's paths, and the reader's poses.
// The state holds each path as a change from the draw, and each board as a change from its rest.
import { clamp, dot, plus, radians, range, sphericalFrame } from "./model.js";
import { draw, pose } from "./schemes.js";

export const [BOARDS, USERS, PATHS] = [4, 6, 6];
export const ANGLES = ["alpha", "beta", "gamma"];

export const scenarioOf = (state, defaults) => ({
  ...defaults,
  power_dbm: state.power,
  region_wavelengths: state.region,
  rotation_deg: state.range,
  users: state.users,
  paths: state.paths,
});

export const pathKey = (what, k, l) => `${what}${k + 1}_${l + 1}`;
export const boardKey = (what, n) => `${what}${n + 1}`;

// A path stays in front of the panel.
export const changedPath = (state, path, k, l) => ({
  gain: path.gain,
  azimuth: clamp(path.azimuth + radians(state[pathKey("az", k, l)]), 0, Math.PI),
  elevation: clamp(path.elevation + radians(state[pathKey("el", k, l)]), -Math.PI / 2, Math.PI / 2),
  slant: path.slant + radians(state[pathKey("slant", k, l)]),
});

// The angle from a dipole to a path's receiver, seen along the path, within ±π/2. Its cosine is
// ±A_P. It is NaN if the path leaves along the dipole's `axis`.
export function mismatch({ elevation, azimuth, slant }, axis) {
  const { theta, phi } = sphericalFrame(elevation, azimuth);
  const [south, east] = [dot(axis, theta), dot(axis, phi)];
  if (Math.hypot(south, east) < 1e-9) return NaN;
  return Math.atan(Math.tan(slant - Math.atan2(east, south)));
}

export function site(state, defaults) {
  const scenario = scenarioOf(state, defaults);
  const drawn = draw(scenario, 0, state.site);
  const { home, offsets } = pose(scenario, [], {});
  return {
    scenario,
    home,
    offsets,
    drawn,
    users: drawn.map((user, k) => user.map((path, l) => changedPath(state, path, k, l))),
  };
}

export const posesOf = (state, home) => ({
  centers: home.map((middle, n) =>
    plus(middle, [state[boardKey("x", n)], 0, state[boardKey("z", n)]]),
  ),
  angles: home.map((_, n) => ANGLES.map((name) => radians(state[boardKey(name, n)]))),
});

// Each entry of a pose, with the most that it may be.
export const poseLimits = ({ region, range: maxAngle }) =>
  range(BOARDS).flatMap((n) => [
    ...["x", "z"].map((name) => [boardKey(name, n), region / 2]),
    ...ANGLES.map((name) => [boardKey(name, n), maxAngle]),
  ]);
