// A number as people type it: 0.75, 0,75, 3/4, −2 or 1.5e-3, with or without its unit.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

// Returns NaN if the text is no number.
export function parseNumber(text, unit = "") {
  const plain = (words) => words.normalize("NFKC").replace(/\s/g, "").toLowerCase();
  let rest = plain(text).replace(/[−–]/g, "-").replaceAll("⁄", "/").replaceAll(",", ".");
  if (unit && rest.endsWith(plain(unit))) rest = rest.slice(0, -plain(unit).length);
  const parts = rest.split("/");
  if (parts.length > 2 || !parts.every((part) => DECIMAL.test(part))) return NaN;
  const value = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(value) ? value : NaN;
}
