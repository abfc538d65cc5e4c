// A figure of the paper: its axes, its curves, and a legend whose entries are switches.
// A curve's `style` is from line_styles.py. Its colour reaches the SVG as the variable --curve.
import { clamp, range } from "../mathematics/model.js";
import { chart, ticks } from "./chart.js";
import { exponentOf, powerOfTen, rateUnit, signed } from "./numbers.js";
import { coordinates, escaped, faded, joined, line, lines, picture } from "./svg.js";

const LONG_NAME = 24; // letters; longer names share the legend's second column

// The scales of `scale_rates`: logarithmic if small rates span decades, and otherwise from zero.
export function rateAxis(rates) {
  const [low, high] = [Math.min(...rates), Math.max(0, ...rates)];
  if (high < 0.1 && high > 50 * low && low > 0) {
    const [from, to] = [low / 2, high * 2];
    const [first, last] = [exponentOf(from) + 1, exponentOf(to)];
    const stride = Math.ceil((last - first + 1) / 8);
    return {
      from,
      to,
      margin: 60,
      warp: Math.log,
      ticks: range(Math.floor((last - first) / stride) + 1, (i) => 10 ** (first + stride * i)),
      write: (y) => powerOfTen(exponentOf(y)),
      title: "Sum rate (bit/s/Hz)",
    };
  }
  const exponent = high > 0 && high < 0.01 ? exponentOf(high) : 0;
  return {
    ...rounded(0, high || 1),
    exponent,
    write: (y) => Number((y / 10 ** exponent).toPrecision(6)),
    title: `Sum rate (${rateUnit(exponent)})`,
  };
}

export function gainAxis(gains, leading) {
  const axis = rounded(Math.min(0, ...gains), Math.max(0.1, ...gains));
  return {
    ...axis,
    title: `Paired gain of ${leading}`,
    subtitle: "over each scheme (%)",
    write: (y) => signed(y).replace("%", ""),
    margin: 82,
  };
}

// An axis that ends on whole or half ticks, so that it seldom moves while the draws come in.
function rounded(low, high) {
  const [first, second] = ticks(low, high, 7);
  const half = (second - first) / 2;
  const [from, to] = [Math.floor(low / half - (low ? 0.2 : 0)), Math.ceil(high / half + 0.3)];
  const all = range(to - from + 1, (i) => from + i).filter((i) => i % 2 === 0);
  return { from: from * half, to: to * half, ticks: all.map((i) => i * half) };
}

export const coloured = ({ colours: [light, dark] }, ...parts) =>
  `<g class="curve" style="--light:${light};--dark:${dark}">${joined(parts)}</g>`;

export const stroke = (points, { width, dashes }, thinner = 1) =>
  line(points, "curve", width * thinner, dashes);

export const marker = (point, { shape, hollow, edge }, size) =>
  `<path d="${shape}" transform="translate(${coordinates([point])}) scale(${size})" fill="var(--${hollow ? "paper" : "curve"})" stroke="var(--curve)" stroke-width="${edge}"/>`;

// The runs of a curve between the values at which it has no number.
function runs(places) {
  const found = [[]];
  for (const place of places) {
    if (place) found.at(-1).push(place);
    else found.push([]);
  }
  return found.filter((run) => run.length > 1);
}

// Symbols stand between dollar signs, as in Matplotlib.
export const italic = (text, tag) =>
  text.replace(/\$(.+?)\$/g, `<${tag} class="symbol">$1</${tag}>`);

// Each curve is {label, style, now, before}, with an estimate for each value, or with none.
export function plot({ values, across, heading }, curves, up, { size, point, grip, where }) {
  const [first, last] = [values[0], values.at(-1)];
  const [narrow, room] = [size[0] < 450, 0.025 * (last - first) || 1];
  const most = narrow ? 7 : 12;
  const marks = values.length <= most ? values : ticks(first, last, narrow ? 6 : 10);
  const [from, to] = [first - room, last + room];
  const axes = chart(size, { from, to, title: across, ticks: marks }, { margin: 54, ...up });
  const places = (estimates) =>
    estimates.map(({ value }, i) => Number.isFinite(value) && axes.at(values[i], value));
  const every = values.length > 20 ? Math.floor(values.length / 10) : 1;
  const stacked = curves.toSorted((a, b) => a.style.layer - b.style.layer);

  const old = stacked.map(
    ({ style, before }) =>
      before &&
      coloured(
        style,
        runs(places(before)).map((run) => stroke(run, style, 0.75)),
      ),
  );
  const present = stacked.map(({ label, style, now, reference }, c) => {
    const across = [from, to].map((x) => axes.at(x, 0));
    if (reference) return coloured(style, stroke(across, style, 0.6));
    if (!now) return "";
    const at = places(now);
    const markers = at.map(
      (place, i) =>
        place && (i % every === 0 || i === point) && marker(place, style, narrow ? 0.85 : 1),
    );
    const drawn = coloured(
      style,
      runs(at).map((run) => stroke(run, style)),
      markers,
    );
    // Where two dashed curves coincide, each shows in the gaps of the other.
    return `<g data-curve="${escaped(label)}" stroke-dashoffset="${5.5 * (c % 2)}">${drawn}</g>`;
  });
  const top = (i) => axes.at(values[clamp(i, 0, values.length - 1)], up.to);
  const corners = [axes.at(from, up.to), axes.at(to, up.to), axes.at(to, up.from)];
  return picture(
    `${heading}. The legend gives the numbers.`,
    size,
    [
      `<g>${italic(joined(axes.frame), "tspan")}${lines([corners], "faint")}</g>`,
      line([top(point), axes.at(values[point], up.from)], "faint", 1.2, "3 4"),
      `<g class="curves">${faded(0.42, old)}${joined(present)}</g>`,
      grip("point", {
        keys: ["point"],
        level: true,
        at: (state) => top(state.point),
        colour: "ink",
        label: `The selected point, now ${where.replaceAll("$", "")}`,
      }),
    ],
    { surface: "point", sideways: true },
  );
}

// A short piece of a curve, for a legend.
export function sample(style) {
  const ends = [-13, 13].map((x) => [x, 0]);
  return `<svg class="sample" viewBox="-15 -9 30 18" aria-hidden="true">${coloured(style, stroke(ends, style), marker([0, 0], style, 1))}</svg>`;
}

// Each entry is a curve, with whether it is `shown` and with its `numbers` as markup.
export function switchLegend(entries) {
  const buttons = entries.map(({ label, name, style, shown, numbers }, c) => {
    return `<button type="button" data-action="curve" data-value="${c}" data-label="${escaped(label)}" aria-pressed="${shown}" class="${name.length > LONG_NAME ? "long" : "short"}">${sample(style)}<span class="name">${escaped(name)}</span><span class="numbers">${numbers}</span></button>`;
  });
  return `<div class="entries" role="group" aria-label="Curves to show">${buttons.join("")}</div>`;
}
