// The fully-connected array, as in sixdma/solvers/fully_connected.py: approximate a fully-digital
// precoder F by W_A W_D, and then fit W_D to the channel. A matrix is a list of its columns.
import { MAX_ITERATIONS, TOLERANCE, objectiveUnit } from "./algorithm.js";
import { digitalBeamformer, receive, slack, userRates } from "./algorithm.js";
import { combine, conj, dots, eigen, entry, multiply, norm2, part } from "./complex.js";
import { scaled, shifted, size, unit, zeros } from "./complex.js";
import { range, sum } from "./model.js";

const RIDGE = 1e-10; // keeps W_Aᴴ W_A invertible when two RF chains have the same phases
const LEAST_PROGRESS = 1e-4; // stop when an iteration removes less than this share of the error

const coordinates = (basis, vector) => conj(dots(vector, basis));

// The first `count` left singular vectors. Past the rank, any orthonormal vectors are valid: these
// come from the identity's columns by Gram–Schmidt, and differ from LAPACK's.
function singularVectors(matrix, count) {
  const { values, vectors } = eigen(matrix);
  const order = range(values.length).toSorted((i, j) => values[j] - values[i]);
  const found = order.map((i) => vectors[i]);
  for (let s = 0; found.length < count; s++) {
    const axis = zeros(size(matrix[0])).with(2 * s, 1);
    const rest = found.length ? shifted(axis, -1, combine(coordinates(found, axis), found)) : axis;
    if (norm2(rest) > 1e-6) found.push(scaled(1 / Math.sqrt(norm2(rest)), rest));
  }
  return found.slice(0, count);
}

// The rows of the W_D that minimizes ‖F − W_A W_D‖, by Gauss–Jordan on the normal equations.
function leastSquares(analog, target) {
  const rows = analog.map((column) => dots(column, [...analog, ...target]));
  rows.forEach((row, n) => (row[2 * n] += RIDGE));
  for (let n = 0; n < rows.length; n++) {
    rows[n] = scaled(1 / rows[n][2 * n], rows[n]);
    for (let r = 0; r < rows.length; r++)
      if (r !== n) rows[r] = shifted(rows[r], -1, multiply(rows[n], entry(rows[r], n)));
  }
  return rows.map((row) => part(row, analog.length, target.length));
}

// W_A, by alternating minimization from the phases of F's singular vectors.
export function approximate(target, chains) {
  const analog = singularVectors(target, chains).map(unit);
  for (let i = 0, last = Infinity; i < MAX_ITERATIONS; i++) {
    const digital = leastSquares(analog, target);
    let residual = target;
    const subtract = (column, weights) =>
      (residual = residual.map((r, k) => shifted(r, -1, multiply(column, entry(weights, k)))));
    analog.forEach((column, n) => subtract(column, digital[n]));
    const error = sum(residual.map(norm2));
    if (error > (1 - LEAST_PROGRESS) * last || error < 1e-20) break;
    last = error;
    // Each phase shifter's best setting, given all the others.
    digital.forEach((weights, n) => {
      const old = analog[n];
      analog[n] = unit(shifted(combine(conj(weights), residual), norm2(weights), old));
      subtract(shifted(analog[n], -1, old), weights);
    });
  }
  return analog;
}

// W_A W_D for the channel `h`, from the fully-digital `beams`. As `optimize_digital` does, it
// alternates (18), (19) and (22) in an orthonormal basis of W_A's span.
export function fullyConnected(h, beams, chains, power, scaleFree) {
  const target = beams.map((beam) => scaled(1 / Math.sqrt(power), beam));
  const basis = eigen(approximate(target, chains)).vectors;
  const effective = h.map((row) => coordinates(basis, row));
  const projected = target.map((column) => coordinates(basis, column));
  const gain = Math.sqrt(power / (sum(projected.map(norm2)) || 1));
  let digital = projected.map((column) => scaled(gain, column));
  const first = sum(userRates(receive(effective, digital)));
  for (let i = 0, last = -Infinity; i < MAX_ITERATIONS; i++) {
    const received = receive(effective, digital);
    const rate = sum(userRates(received));
    if (rate - last < TOLERANCE * objectiveUnit(first, scaleFree)) break;
    digital = digitalBeamformer(effective, slack(received), power);
    last = rate;
  }
  return digital.map((column) => combine(column, basis));
}
