// The numbers of a live figure: the build's, and those that the page computes after a change.
//
// A point is one scheme in one scenario. `known` maps a point's key to its result on draws 0, 1, …:
// a sum rate, or for Figure 3 the sum rate of every iteration. It starts with the build's draws.
import { range } from "./model.js";
import { pitch } from "./schemes.js";
import { estimate, gain, mean } from "./statistics.js";

// The fields of the scenario whose controls have left their first values.
export function changesOf(state, { start, polarizations }) {
  const rounded = (field) => Number(state[field].toFixed(6)); // a slider adds rounding errors
  const changed = Object.keys(start).filter((field) => rounded(field) !== start[field]);
  const value = (field) =>
    field === "polarization" ? polarizations[state[field]] : rounded(field);
  return Object.fromEntries(changed.map((field) => [field, value(field)]));
}

// As `Point.reduced`: what a scheme does not use is left out of the key, so equal points are one.
function pointOf(scenario, scheme, scaleFree, history) {
  const used = {
    ...scenario,
    pitch_wavelengths: pitch(scenario),
    region_wavelengths: scheme.moves ? scenario.region_wavelengths : 0,
    rotation_deg: scheme.turns ? scenario.rotation_deg : 0,
  };
  const key = JSON.stringify([used, scheme.architecture, scheme.polarized, scaleFree]);
  return { key, scenario, scheme, scaleFree, history };
}

// A curve's points: one for each swept value, or one for all of Figure 3's iterations.
export function pointsOf({ field, values }, { scenario, scaleFree }, curve, changes) {
  const held = { ...scenario, ...curve.changes, ...changes };
  if (field === "iteration") return [pointOf(held, curve.scheme, scaleFree, true)];
  return values.map((x) => pointOf({ ...held, [field]: x }, curve.scheme, scaleFree, false));
}

// A list whose last entry stands for all the later ones.
const padded = (list, i) => list[Math.min(i, list.length - 1)];

const unpack = (text) =>
  new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);

// The build's draws, which `_pack` in figures.py wrote.
export function knownAtStart(data) {
  const known = new Map();
  for (const reading of data.readings) {
    data.curves.forEach((curve, c) => {
      const draws = reading.rates[c].split(" ").map(unpack);
      pointsOf(data, reading, curve, {}).forEach(({ key, history }, i) =>
        known.set(key, history ? draws : draws.map((rates) => padded(rates, i))),
      );
    });
  }
  return known;
}

// How many draws all of some points have, up to `most`.
export const drawsDone = (known, points, most) =>
  Math.min(most, ...points.map(({ key }) => known.get(key)?.length ?? 0));

// The points that lack draw number `index`, each once.
export function lacking(known, points, index) {
  const wanted = points.filter(({ key }) => (known.get(key)?.length ?? 0) === index);
  return [...new Map(wanted.map((point) => [point.key, point])).values()];
}

// Add the next draw of some points. A rate of at most `zeroRate` is rounding error.
export function record(known, points, results, zeroRate) {
  const cleaned = (rate) => (rate > zeroRate ? rate : 0);
  points.forEach(({ key, history }, i) => {
    if (!known.has(key)) known.set(key, []);
    known.get(key).push(history ? results[i].map(cleaned) : cleaned(results[i]));
  });
}

// A curve's sum rates, by value and then by draw, over the first `draws`.
export function samplesOf(known, points, values, draws) {
  const results = points.map(({ key }) => known.get(key).slice(0, draws));
  if (!points[0].history) return results;
  return range(values.length, (i) => results[0].map((history) => padded(history, i)));
}

export const meansOf = (samples, student) => samples.map((rates) => mean(rates, student));

// Over a rate of zero the gain is not a finite number, and is not drawn.
export const gainsOf = (leading, samples, student) =>
  samples.map((rates, i) => gain(leading[i], rates, student));

// The build's own estimates over all of its draws. JSON has null where there is no number.
export const stored = (pairs) => pairs.map(([value, half]) => estimate(value ?? NaN, half ?? NaN));
