// The model's light mathematics, for pages that have no kernel. Tested against the package.
// Vectors are arrays of three, matrices are arrays of rows, and angles are in radians.

export const radians = (degrees) => (degrees * Math.PI) / 180;
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const times = (scale, a) => a.map((x) => scale * x);
export const plus = (a, b) => a.map((x, i) => x + b[i]);
export const column = (matrix, j) => matrix.map((row) => row[j]);
export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
const product = (a, b) => a.map((row) => [0, 1, 2].map((j) => dot(row, column(b, j))));

function axisRotation(axis, angle) {
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  const matrix = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
  matrix[axis][axis] = 1;
  matrix[i][i] = matrix[j][j] = Math.cos(angle);
  matrix[j][i] = Math.sin(angle);
  matrix[i][j] = -Math.sin(angle);
  return matrix;
}

// Equation (1), Rz Ry Rx; or the same three turns in reverse.
export function rotation(angles, reversed = false) {
  const [x, y, z] = angles.map((angle, axis) => axisRotation(axis, angle));
  return (reversed ? [x, y, z] : [z, y, x]).reduce(product);
}

// A path's direction, and the two unit vectors across it, equation (9).
export function sphericalFrame(elevation, azimuth) {
  const [c, s] = [Math.cos(elevation), Math.sin(elevation)];
  const [x, y] = [Math.cos(azimuth), Math.sin(azimuth)];
  return { rho: [c * x, c * y, s], theta: [s * x, s * y, -c], phi: [-y, x, 0] };
}

// Proposition 1. Along the dipole's axis there is no polarization: `sent` and `match` are null.
export function dipole(matrix, rho, received) {
  const axis = column(matrix, 2);
  const field = plus(times(dot(axis, rho), rho), times(-1, axis));
  const length = Math.hypot(...field);
  const sent = length > 1e-9 ? times(1 / length, field) : null;
  return {
    sent,
    pattern: Math.sqrt(1.5) * length,
    match: sent && dot(sent, received),
    product: Math.sqrt(1.5) * dot(field, received),
  };
}

// One user's mean |h|² over a sub-array, as a function of its centre: equation (33).
// Each path is {direction, polarization, gain: [re, im]}.
export function landscape(paths, matrix, offsets, polarized) {
  const antennas = offsets.map((offset) => apply(matrix, offset));
  const weights = paths.map(({ direction, polarization }) => {
    const gains = dipole(matrix, direction, polarization);
    return polarized ? gains.product : gains.pattern;
  });
  return (center) => {
    let power = 0;
    for (const antenna of antennas) {
      let [re, im] = [0, 0];
      paths.forEach(({ direction, gain }, l) => {
        const phase = -2 * Math.PI * (dot(center, direction) + dot(antenna, direction));
        const [c, s] = [weights[l] * Math.cos(phase), weights[l] * Math.sin(phase)];
        re += gain[0] * c - gain[1] * s;
        im += gain[0] * s + gain[1] * c;
      });
      power += re * re + im * im;
    }
    return power / antennas.length;
  };
}
