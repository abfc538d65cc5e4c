// What NumPy gives for nothing. A complex vector is one array of doubles, [re, im, re, im, …], which
// is far faster than a list of objects. A complex number is a vector of one entry.

const BLANK = [0.5, 0.5].fill(0); // the engine keeps this and its copies as doubles

export function zeros(length) {
  while (BLANK.length < 2 * length) BLANK.push(0);
  return BLANK.slice(0, 2 * length);
}

export const size = (a) => a.length / 2;
export const entry = (a, i) => [a[2 * i], a[2 * i + 1]];
export const part = (a, from, count) => a.slice(2 * from, 2 * (from + count));
export const abs2 = (a, i = 0) => a[2 * i] * a[2 * i] + a[2 * i + 1] * a[2 * i + 1];
export const phasor = (turns) => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];

// Re(aᴴ b).
export function inner(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const norm2 = (a) => inner(a, a);

// x a, for a real x.
export function scaled(x, a) {
  const out = a.slice();
  for (let i = 0; i < a.length; i++) out[i] *= x;
  return out;
}

// a + x b, for a real x.
export function shifted(a, x, b) {
  const out = a.slice();
  for (let i = 0; i < a.length; i++) out[i] += x * b[i];
  return out;
}

export function conj(a) {
  const out = a.slice();
  for (let i = 1; i < a.length; i += 2) out[i] = -a[i];
  return out;
}

// Each entry over its own length.
export function unit(a) {
  const out = a.slice();
  for (let i = 0; i < a.length; i += 2) {
    const length = Math.sqrt(a[i] * a[i] + a[i + 1] * a[i + 1]);
    out[i] = length ? a[i] / length : 1;
    out[i + 1] = length ? a[i + 1] / length : 0;
  }
  return out;
}

// a ⊙ b. If b is shorter, each of its entries serves for an equal run of a's.
export function multiply(a, b) {
  const out = a.slice();
  const run = (2 * a.length) / b.length;
  for (let j = 0, i = 0; j < b.length; j += 2) {
    for (const end = i + run; i < end; i += 2) {
      out[i] = a[i] * b[j] - a[i + 1] * b[j + 1];
      out[i + 1] = a[i] * b[j + 1] + a[i + 1] * b[j];
    }
  }
  return out;
}

// Add aᴴ b, over the doubles `from` to `to`, to entry j of `out`.
function addDot(out, j, a, b, from, to) {
  let re = 0;
  let im = 0;
  for (let i = from; i < to; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  out[2 * j] += re;
  out[2 * j + 1] += im;
}

// aᴴ b for each b of some `vectors`. They are added to `out`, if that is given.
export function dots(a, vectors, out = zeros(vectors.length)) {
  for (let j = 0; j < vectors.length; j++) addDot(out, j, a, vectors[j], 0, a.length);
  return out;
}

// aᴴ b within each of `count` equal runs of entries.
export function dotsByRun(a, b, count) {
  const out = zeros(count);
  const run = (a.length / count) | 0;
  for (let n = 0; n < count; n++) addDot(out, n, a, b, n * run, (n + 1) * run);
  return out;
}

// The sum of some vectors, each times its entry of `weights`.
export function combine(weights, vectors) {
  const out = zeros(size(vectors[0]));
  for (let k = 0; k < vectors.length; k++) {
    const a = vectors[k];
    for (let i = 0; i < a.length; i += 2) {
      out[i] += weights[2 * k] * a[i] - weights[2 * k + 1] * a[i + 1];
      out[i + 1] += weights[2 * k] * a[i + 1] + weights[2 * k + 1] * a[i];
    }
  }
  return out;
}

// The eigenvalues and unit eigenvectors of Σ x xᴴ over some vectors x, but for those of zero.
// Jacobi's method: mixing two of them by a rotation keeps the sum, and can set them at right angles.
export function eigen(given) {
  const rows = given.slice();
  // As low as the package's, because a user whose power has almost vanished can still recover.
  const floor = rows.reduce((total, row) => total + 1e-26 * norm2(row), 1e-280);
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j < i; j++) {
        const a = norm2(rows[i]);
        const b = norm2(rows[j]);
        if (Math.min(a, b) <= floor) continue;
        const overlap = dots(rows[i], [rows[j]]);
        if (abs2(overlap) <= 1e-28 * a * b) continue;
        const angle = Math.atan((2 * Math.sqrt(abs2(overlap))) / (b - a)) / 2;
        const sin = scaled(Math.sin(angle), unit(overlap));
        const pair = [rows[i], rows[j]];
        rows[i] = combine([Math.cos(angle), 0, -sin[0], sin[1]], pair);
        rows[j] = combine([sin[0], sin[1], Math.cos(angle), 0], pair);
        turned = true;
      }
    }
  }
  const kept = rows.filter((row) => norm2(row) > floor);
  return {
    values: kept.map(norm2),
    vectors: kept.map((row) => scaled(1 / Math.sqrt(norm2(row)), row)),
  };
}
