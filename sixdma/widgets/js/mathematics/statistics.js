// Means and gains over draws, as in sixdma/experiments/statistics.py.
// `student[n]` is the 97.5% point of Student's distribution for n draws.
import { sum } from "./model.js";

const average = (samples) => sum(samples) / samples.length;

function margin(samples, student) {
  const [n, middle] = [samples.length, average(samples)];
  return student[n] * Math.sqrt(sum(samples.map((x) => (x - middle) ** 2)) / (n - 1) / n);
}

export const estimate = (value, half) => ({ value, low: value - half, high: value + half });

export const mean = (samples, student) => estimate(average(samples), margin(samples, student));

// How far the mean of `rates` is above that of `baseline`, on the same draws.
export function gain(rates, baseline, student) {
  const ratio = average(rates) / average(baseline);
  const residuals = rates.map((rate, i) => rate - ratio * baseline[i]);
  return estimate(ratio - 1, margin(residuals, student) / average(baseline));
}
