// A number as people type it: 0.75, 0,75, 3/4, −2 or 1.5e-3, with or without its unit.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/;

// Chinese and Japanese keyboards give full-width digits and signs.
const plain = (text) =>
  text
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/[,。]/g, ".")
    .toLowerCase()
    .trim();

// Returns NaN if the text is no number.
export function parseNumber(text, unit = "") {
  let rest = plain(text);
  if (unit && rest.endsWith(plain(unit))) rest = rest.slice(0, -plain(unit).length);
  const parts = rest.split("/").map((part) => part.trim());
  if (parts.length > 2 || !parts.every((part) => DECIMAL.test(part))) return NaN;
  const value = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(value) ? value : NaN;
}
