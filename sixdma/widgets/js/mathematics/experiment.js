// A result figure as `sixdma figures` makes it: its scenarios, its table and its command.
import { pitch } from "./schemes.js";
import { scenarioOf } from "./site.js";
import { mean } from "./statistics.js";

// `figures`, `schemes` and `defaults` are the package's. The state has a switch for each scheme.
export function recipe(state, { figures, schemes, defaults }) {
  const [figure, printed] = [figures[state.figure], state.reading === 1];
  const held = scenarioOf(state, defaults);
  const changes = Object.keys(held)
    .filter((key) => key !== figure.field && held[key] !== defaults[key])
    .map((key) => `${key}=${held[key]}`);
  if (printed)
    Object.assign(held, {
      path_gain_db: 2 * held.path_gain_db,
      path_loss_exponent: 2 * held.path_loss_exponent,
    });
  // When the region is swept, the pitch is that of the largest, so that fixed antennas stay put.
  if (figure.field === "region_wavelengths")
    held.pitch_wavelengths = pitch({ ...held, region_wavelengths: figure.values.at(-1) });
  return {
    ...figure,
    printed,
    changes,
    seed: state.seed,
    names: Object.keys(schemes).filter((name) => state[name]),
    scenarios: figure.values.map((value) => ({ ...held, [figure.field]: value })),
  };
}

// One curve's sum rates at one value, from results that are indexed by draw, value and curve.
export const samples = (rates, value, curve) => rates.map((draw) => draw[value][curve]);

// Without `names`, it makes all of the figure's schemes.
export const command = ({ number, seed, printed, names, changes }, draws) =>
  [
    `sixdma figures ${number} --draws ${draws} --seed ${seed}`,
    ...(printed ? ["--reading printed"] : []),
    ...(names ? [`--schemes ${names.join(",")}`] : []),
    ...changes.map((change) => `--set ${change}`),
  ].join(" ");

export function table({ field, values, names }, rates, student) {
  const rows = values.flatMap((value, i) =>
    names.map((name, c) => [value, name, ...Object.values(mean(samples(rates, i, c), student))]),
  );
  return [[field, "scheme", "mean", "low", "high"], ...rows]
    .map((row) => `${row.join(",")}\n`)
    .join("");
}
