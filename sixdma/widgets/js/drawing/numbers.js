// Rates and gains as text.
import { fixed } from "./panels.js";
import { escaped } from "./svg.js";

export const exponentOf = (x) => Math.floor(Math.log10(x) + 1e-9);

export const powerOfTen = (exponent) =>
  `10${[...String(exponent)].map((c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)]).join("")}`;

export const rateUnit = (exponent) => (exponent ? `${powerOfTen(exponent)} bit/s/Hz` : "bit/s/Hz");

export const signed = (x, digits = 0) =>
  `${fixed(100 * x, digits).replace(/^(?=[\d.]*[1-9])/, "+")}%`;

// The decimals that give a number two significant figures, and at least two.
const decimalsOf = (x) => (x > 0 ? Math.max(2, 1 - exponentOf(x)) : 0);

// A rate, and the half-width of its interval to the same decimals. Only zero is written as 0.
export function rateInWords(value, half) {
  if (value > 0 && value < 1e-3) {
    const exponent = exponentOf(value);
    return [value, half].map((x) => `${fixed(x / 10 ** exponent, 1)}×${powerOfTen(exponent)}`);
  }
  const decimals = decimalsOf(value);
  return [fixed(value, decimals), halfWidth(half, decimals)];
}

// A rate that a reader, or a test, can find by name.
export const namedRate = (name, value) =>
  `<b data-quantity="${escaped(name)}">${rateInWords(value, 0)[0]}</b>`;

export function gainInWords(value, half) {
  if (!Number.isFinite(value)) return ["not defined", ""];
  const decimals = Math.abs(value) < 0.0995 ? 1 : 0;
  return [signed(value, decimals), halfWidth(100 * half, decimals)];
}

// One that would round to zero is rounded up.
const halfWidth = (half, decimals) => fixed(Math.max(half, 10 ** -decimals), decimals);
