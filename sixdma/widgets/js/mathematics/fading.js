// One user's power over a plane. A path is {direction, gain: [re, im]}, and may have a polarization.
import { apply, arrows, pathWeights, plus, spaced, sum, times } from "./model.js";

// The first few paths, scaled so that an isotropic antenna's mean power is 1.
export function normalised(paths, count) {
  const used = paths.slice(0, count);
  const level = Math.sqrt(sum(used.map(({ gain }) => gain[0] ** 2 + gain[1] ** 2))) || 1;
  return used.map((path) => ({ ...path, gain: path.gain.map((part) => part / level) }));
}

// Each antenna's phasors, while the sub-array's centre is at the origin.
export function phasors(paths, matrix, offsets, polarized) {
  const weights = pathWeights(paths, matrix, polarized);
  return offsets.map((offset) => arrows(paths, weights, apply(matrix, offset)));
}

// The antennas' mean |h|², with the centre moved by each of `across` along x and of `up` along
// z. The result is a list of rows, the lowest first. It is a constant, plus a set of stripes
// for each pair of paths, whose strength is a mean over the antennas. So a cell needs no sine.
export function powerMap(paths, antennas, across, up) {
  const mean = (each) => sum(antennas.map(each)) / antennas.length;
  const level = mean((terms) => sum(terms.map(([re, im]) => re * re + im * im)));
  const rows = up.map(() => new Float64Array(across.length).fill(level));
  for (let l = 0; l < paths.length; l++) {
    for (let k = 0; k < l; k++) {
      const re = mean((t) => t[l][0] * t[k][0] + t[l][1] * t[k][1]);
      const im = mean((t) => t[l][1] * t[k][0] - t[l][0] * t[k][1]);
      const rates = times(2 * Math.PI, plus(paths[k].direction, paths[l].direction, -1));
      const phases = Float64Array.from(across, (x) => x * rates[0] + Math.atan2(im, re));
      const [cos, sin] = [phases.map(Math.cos), phases.map(Math.sin)];
      const strength = 2 * Math.hypot(re, im);
      rows.forEach((row, j) => {
        const byCos = strength * Math.cos(up[j] * rates[2]);
        const bySin = strength * Math.sin(up[j] * rates[2]);
        for (let i = 0; i < row.length; i++) row[i] += byCos * cos[i] - bySin * sin[i];
      });
    }
  }
  return rows;
}

// The best position on a grid over the movable region. Among equals, the nearest to the middle.
export function highest(paths, antennas, maxShift, count = 101) {
  const places = spaced(-maxShift, maxShift, count);
  let best = { x: 0, z: 0, power: -1 };
  powerMap(paths, antennas, places, places).forEach((row, j) => {
    for (let i = 0; i < count; i++) {
      if (row[i] < best.power - 1e-9) continue;
      const cell = { x: places[i], z: places[j], power: row[i] };
      if (row[i] > best.power + 1e-9 || Math.hypot(cell.x, cell.z) < Math.hypot(best.x, best.z))
        best = cell;
    }
  });
  return best;
}
