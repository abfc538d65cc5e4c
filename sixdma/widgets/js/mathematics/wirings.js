// Beams for two users, from a row of bare antennas half a wavelength apart, under the three wirings.
import {
  abs2,
  combine,
  conj,
  dots,
  eigen,
  norm2,
  phasor,
  scaled,
  shifted,
  size,
  unit,
} from "./complex.js";
import { range, spaced } from "./model.js";

// The channel of one path of gain 1, at an azimuth.
export const steering = (antennas, azimuth) =>
  range(antennas, (m) => phasor((-(m - (antennas - 1) / 2) * Math.cos(azimuth)) / 2)).flat();

// The power that a beam sends towards an azimuth.
export const radiation = (beam) => (azimuth) => abs2(dots(steering(size(beam), azimuth), [beam]));

// The azimuth of the minimum of a beam's radiation that is nearest to `azimuth`. The two ends of the
// half circle are left out, because every pattern is level there.
export function nearestNull(beam, azimuth) {
  const [power, grid] = [radiation(beam), spaced(0, Math.PI, 1801)];
  const powers = grid.map(power);
  return grid
    .filter((_, i) => powers[i] <= powers[i - 1] && powers[i] < powers[i + 1])
    .reduce((a, b) => (Math.abs(b - azimuth) < Math.abs(a - azimuth) ? b : a));
}

// The part of a vector that some others can make.
function within(vectors, vector) {
  const basis = eigen(vectors).vectors;
  return basis.length ? combine(conj(dots(vector, basis)), basis) : scaled(0, vector);
}

// The columns of W_A, with chain k aimed at user k. Fully digital, every beam can be made.
export const WIRINGS = [
  (h) => h,
  (h) => h.map(unit),
  (h) =>
    h.map((row, k) => unit(row).map((x, i) => (Math.floor((2 * i) / row.length) === k ? x : 0))),
];

// Each user's matched filter, or its zero-forcing beam, with half of the power.
export function twoBeams(h, wiring, zeroForcing, power) {
  const seen = h.map((row) => within(wiring(h), row));
  return seen.map((row, k) => {
    const beam = zeroForcing ? shifted(row, -1, within([seen[1 - k]], row)) : row;
    return scaled(norm2(beam) > 1e-18 ? Math.sqrt(power / 2 / norm2(beam)) : 0, beam);
  });
}
