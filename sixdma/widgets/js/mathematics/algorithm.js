// Algorithm 2, function for function as in sixdma/reference.py. The noise has a power of 1.
//
// One board's channel is in board.js, and complex vectors are as complex.js has them.
// A beamformer is a list of its columns, one for each stream, and `h` has a row for each user.
// A problem is {paths, offsets, home, homeAngles, maxShift, maxAngle, power, hybrid}: see `pose` in schemes.js.
import { Board } from "./board.js";
import {
  abs2,
  combine,
  conj,
  dots,
  dotsByRun,
  eigen,
  entry,
  inner,
  multiply,
  norm2,
  part,
  scaled,
  shifted,
  size,
  unit,
  zeros,
} from "./complex.js";
import { apply, column, dot, plus, sum, times } from "./model.js";

export const [TOLERANCE, MAX_ITERATIONS] = [1e-3, 200];
const [ARMIJO, FIRST_STEP, HALVINGS] = [0.25, 10, 40];

// With `scaleFree`, a run that starts below 1 bit/s/Hz measures its objective in that starting rate.
export const objectiveUnit = (first, scaleFree) =>
  scaleFree && first > 1e-100 && first < 1 ? first : 1;

// The axes about which α, β and γ spin the board.
const spinAxes = (matrix, gamma) => [
  column(matrix, 0),
  [-Math.sin(gamma), Math.cos(gamma), 0],
  [0, 0, 1],
];

// Each path with its vector q: its weight at a dipole is q · axis. Without polarization there is no q.
export const couplings = (paths, polarized) =>
  paths.map((user) =>
    user.map(({ direction: rho, gain, polarization }) => {
      const sigma = scaled(Math.sqrt(1.5), gain);
      const [re, im] = [polarization.re, polarization.im].map((p) =>
        plus(times(dot(rho, p), rho), p, -1),
      );
      const q = {
        re: plus(times(sigma[0], re), im, -sigma[1]),
        im: plus(times(sigma[0], im), re, sigma[1]),
      };
      return { rho, sigma, q: polarized ? q : null };
    }),
  );

export const placeBoards = (problem, centers, angles) =>
  centers.map((center, n) => new Board(problem, center, angles[n]));

// All the boards side by side.
export const channel = (boards) =>
  boards[0].h.map((_, k) => [].concat(...boards.map((board) => board.h[k])));

// (4), as what W_A does: W_A W_D, and the effective channels ψ_k = W_Aᴴ h_k.
const precoder = (shifts, digital) => digital.map((w) => multiply(shifts, w));
const effectiveChannels = (h, shifts, chains) => h.map((row) => dotsByRun(shifts, row, chains));

// Entry j of row k is what user k receives of stream j.
export const receive = (h, beams) => h.map((row) => dots(row, beams));

// (15).
export const sinr = (received) =>
  received.map((row, k) => {
    let disturbance = 1;
    for (let j = 0; j < received.length; j++) disturbance += j === k ? 0 : abs2(row, j);
    return abs2(row, k) / disturbance;
  });
export const userRates = (received) => sinr(received).map((x) => Math.log1p(x) / Math.LN2);

// (18) and (19), as the two weights that all the rest is made of: (1 + u) v, and μ = (1 + u)|v|².
export function slack(received) {
  const u = sinr(received);
  const v = received.map((row, k) => scaled(1 / (1 + norm2(row)), entry(row, k)));
  return {
    reward: v.map((each, k) => scaled(1 + u[k], each)),
    mu: v.map((each, k) => (1 + u[k]) * abs2(each)),
    level: sum(u.map((each) => Math.log1p(each) - each)),
  };
}

// (17), in nats.
export function surrogate(received, { reward, mu, level }) {
  let total = level;
  for (let k = 0; k < received.length; k++) {
    const wanted = reward[k][0] * received[k][2 * k] + reward[k][1] * received[k][2 * k + 1];
    total += 2 * wanted - mu[k] * (1 + norm2(received[k]));
  }
  return total;
}

// The derivative of (17) by the conjugate of row k of `received`.
function byStream(received, { reward, mu }, k) {
  const slopes = scaled(-mu[k], received[k]);
  slopes[2 * k] += reward[k][0];
  slopes[2 * k + 1] += reward[k][1];
  return slopes;
}

// (22), as two functions of the multiplier: W_D, and the power that it takes.
export function priced(effective, { reward, mu }) {
  const { values, vectors } = eigen(effective.map((psi, k) => scaled(Math.sqrt(mu[k]), psi)));
  const omega = effective.map((psi, k) => multiply(conj(dots(psi, vectors)), reward[k]));
  const energies = values.map((_, i) => sum(omega.map((parts) => abs2(parts, i))));
  return {
    energy: sum(energies),
    power(multiplier) {
      let total = 0;
      for (let i = 0; i < values.length; i++)
        total += energies[i] / (values[i] + multiplier) / (values[i] + multiplier);
      return total;
    },
    beams(multiplier) {
      const shrunk = vectors.map((vector, i) => scaled(1 / (values[i] + multiplier), vector));
      return omega.map((parts, k) =>
        values.length ? combine(parts, shrunk) : scaled(0, effective[k]),
      );
    },
  };
}

// The best W_D with a power up to `budget`.
export function digitalBeamformer(effective, fitted, budget) {
  const { energy, power, beams } = priced(effective, fitted);
  let low = 0;
  let high = power(0) > budget ? Math.sqrt(energy / budget) : 0;
  while (high - low > 1e-13 * high) {
    const middle = (low + high) / 2;
    if (power(middle) > budget) low = middle;
    else high = middle;
  }
  return beams(high);
}

// (23) and (26): the cost of the phase factors b, and its derivative by their conjugates.
// Q is never formed: a product with it costs more than a look at what the users receive.
export function analogCost(h, digital, fitted) {
  const conjugates = digital.map(conj);
  let [last, received] = [null, null];
  function receivedAt(b) {
    if (b !== last) received = receive(effectiveChannels(h, b, size(digital[0])), digital);
    last = b;
    return received;
  }
  return {
    cost: (b) => -surrogate(receivedAt(b), fitted),
    derivative: (b) =>
      h.reduce(
        (total, row, k) =>
          shifted(
            total,
            -1,
            multiply(row, combine(byStream(receivedAt(b), fitted, k), conjugates)),
          ),
        zeros(size(b)),
      ),
  };
}

// (25): drop the part of each entry that points off its circle.
export function tangent(b, vector) {
  const kept = vector.slice();
  for (let i = 0; i < b.length; i += 2) {
    const outwards = vector[i] * b[i] + vector[i + 1] * b[i + 1];
    kept[i] -= outwards * b[i];
    kept[i + 1] -= outwards * b[i + 1];
  }
  return kept;
}

// (28): move along the tangent, and return to the circles.
export const retract = (b, step, direction) => unit(shifted(b, step, direction));

// (27): downhill, plus a share of the `last` direction if that is still downhill.
function conjugateDirection(b, grad, lastGrad, last) {
  const weight = (norm2(grad) - inner(grad, lastGrad)) / norm2(lastGrad);
  const direction = shifted(scaled(-1, grad), Math.max(weight, 0), tangent(b, last));
  return inner(grad, direction) < 0 ? direction : scaled(-1, grad);
}

// Armijo's rule: halve a step until it delivers. Null if none does.
export function armijo(cost, b, grad, direction, longest) {
  const [before, promise] = [cost(b), -2 * inner(grad, direction)];
  let step = Math.min(longest, 1 / Math.sqrt(norm2(direction)));
  for (let i = 0; i < HALVINGS; i++, step /= 2) {
    const trial = retract(b, step, direction);
    const fall = before - cost(trial);
    if (fall >= ARMIJO * step * promise) return { trial, step, fall };
  }
  return null;
}

// Algorithm 1: from the phase factors b, go down the cost (23).
export function analogBeamformer({ cost, derivative }, b, tolerance) {
  let grad = tangent(b, derivative(b));
  let direction = scaled(-1, grad);
  let step = Infinity;
  for (let i = 0; i < MAX_ITERATIONS && norm2(grad) >= 1e-200; i++) {
    const found = armijo(cost, b, grad, direction, 2 * step);
    if (!found) break;
    ({ trial: b, step } = found);
    if (found.fall < tolerance) break;
    const lastGrad = grad;
    grad = tangent(b, derivative(b));
    direction = conjugateDirection(b, grad, lastGrad, direction);
  }
  return b;
}

// The bracket of (30), at the antennas whose entries of W_A W_D are `beams`.
const channelGradientOf = (received, beams, fitted) =>
  received.map((_, k) => combine(conj(byStream(received, fitted, k)), beams));

// (30) and (31): the surrogate's slopes in a board's centre, and in its angles.
function poseGradients(board, channelGradient) {
  const { force, torque } = board.slopes(channelGradient);
  return { slide: force, turn: apply(spinAxes(board.matrix, board.angles[2]), torque) };
}

// (36) and (37): halve a step until it is within `limit` of `middle`, and no worse.
export function backtrack(objective, start, gradient, middle, limit, step = FIRST_STEP) {
  const before = objective(start);
  for (let i = 0; i < HALVINGS; i++, step /= 2) {
    const trial = plus(start, gradient, step);
    const away = plus(trial, middle, -1);
    const allowed = Math.max(Math.abs(away[0]), Math.abs(away[1]), Math.abs(away[2])) <= limit;
    if (allowed && objective(trial) >= before) return trial;
  }
  return start;
}

// The surrogate and its gradients, as functions of the pose of board n, with all else held.
// They leave the board in the pose that was last tried, and keep `received` in step with it.
export function boardObjective(board, n, allBeams, received, fitted) {
  const beams = allBeams.map((beam) => part(beam, n * board.arms.length, board.arms.length));
  const others = receive(board.h, beams).map((row, k) => shifted(received[k], -1, row));
  function place(c, r) {
    if (c === board.center && r === board.angles) return received;
    board.place(c, r);
    for (let k = 0; k < received.length; k++) {
      for (let i = 0; i < others[k].length; i++) received[k][i] = others[k][i];
      dots(board.h[k], beams, received[k]);
    }
    return received;
  }
  return {
    place,
    value: (c, r) => surrogate(place(c, r), fitted),
    gradients: (c, r) => poseGradients(board, channelGradientOf(place(c, r), beams, fitted)),
  };
}

// Slide board n, and then turn it.
function improvePose(problem, { place, value, gradients }, n, c, r, step) {
  if (problem.maxShift > 0) {
    const ascent = gradients(c, r).slide;
    ascent[1] = 0; // the region is flat
    c = backtrack((trial) => value(trial, r), c, ascent, problem.home[n], problem.maxShift, step);
  }
  if (problem.maxAngle > 0) {
    const ascent = gradients(c, r).turn; // taken afresh, at the new centre
    r = backtrack(
      (trial) => value(c, trial),
      r,
      ascent,
      problem.homeAngles[n],
      problem.maxAngle,
      step,
    );
  }
  place(c, r);
}

// The design at the start and after each round, with the rates that it believes it has.
export function* algorithm2(problem, scaleFree = false) {
  const boards = placeBoards(problem, problem.home, problem.homeAngles);
  let h = channel(boards);
  let shifts = unit(zeros(size(h[0]))); // all ones
  const chains = problem.hybrid ? boards.length : size(shifts);
  const budget = (problem.power * chains) / size(shifts); // (20)
  let effective = effectiveChannels(h, shifts, chains);
  const gain = Math.sqrt(budget / (sum(effective.map(norm2)) || 1));
  let digital = effective.map((psi) => scaled(gain, psi)); // the matched filter, at full power
  let beams = precoder(shifts, digital);
  const first = sum(userRates(receive(effective, digital)));
  const scale = objectiveUnit(first, scaleFree);

  for (let round = 0, last = Infinity; ; round++) {
    const received = receive(effective, digital);
    const rates = userRates(received);
    yield {
      centers: boards.map((board) => board.center),
      angles: boards.map((board) => board.angles),
      shifts,
      rates,
      beams,
    };
    if (round === MAX_ITERATIONS || Math.abs(sum(rates) - last) < TOLERANCE * scale) return;
    last = sum(rates);

    const fitted = slack(received);
    digital = digitalBeamformer(effective, fitted, budget);
    if (problem.hybrid)
      shifts = analogBeamformer(analogCost(h, digital, fitted), shifts, TOLERANCE * scale);
    beams = precoder(shifts, digital);
    if (problem.maxShift > 0 || problem.maxAngle > 0) {
      const afterBeams = receive(h, beams);
      for (const [n, board] of boards.entries()) {
        improvePose(
          problem,
          boardObjective(board, n, beams, afterBeams, fitted),
          n,
          board.center,
          board.angles,
          FIRST_STEP / scale,
        );
      }
      h = channel(boards);
    }
    effective = effectiveChannels(h, shifts, chains);
  }
}
