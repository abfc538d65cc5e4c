// The chart of a call to `plot`, drawn with the widgets' axes. Every text in it is escaped there.
import { chart, ticks } from "../../sixdma/widgets/js/drawing/chart.js";
import { circle, lines, picture, USERS } from "../../sixdma/widgets/js/drawing/svg.js";
import { element } from "./elements.js";

const DASHES = ["none", "7 5", "2 4"];
const MAX_MARKED = 40; // a longer curve has no dots

function axis(values, title, room) {
  const [low, high] = values.length
    ? values.reduce(([a, b], x) => [Math.min(a, x), Math.max(b, x)], [Infinity, -Infinity])
    : [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  // A curve that is constant, but for rounding, lies in the middle.
  const spare = high - low > 1e-7 * size ? room * (high - low) : size / 10 || 1;
  const [from, to] = [low - spare, high + spare];
  const write = (x) =>
    (x && (size >= 1e5 || size < 1e-3) ? x.toExponential() : String(x)).replaceAll("-", "−");
  const marks = ticks(from, to);
  const margin = 30 + 7.5 * Math.max(...marks.map((x) => write(x).length));
  return { from, to, title, write, margin, ticks: marks };
}

// The parts of a curve between its gaps.
function pieces(points) {
  const all = [[]];
  for (const point of points) {
    if (point) all.at(-1).push(point);
    else all.push([]);
  }
  return all.filter((piece) => piece.length);
}

export function drawChart({ curves, xlabel, ylabel, caption }, width) {
  const size = [Math.max(280, Math.min(width, 600)), 270];
  const points = curves.flatMap((curve) => curve.points.filter(Boolean));
  const [xs, ys] = [0, 1].map((i) => points.map((point) => point[i]));
  const axes = chart(size, axis(xs, xlabel, 0.02), axis(ys, ylabel, 0.05));
  const style = (i) => [USERS[i % USERS.length], DASHES[(i + Math.floor(i / 6)) % DASHES.length]];
  const stroke = (parts, i) =>
    `<g stroke-dasharray="${style(i)[1]}">${lines(parts, style(i)[0], 2.2)}</g>`;
  const drawn = curves.map((curve, i) => {
    const parts = pieces(curve.points.map((point) => point && axes.at(...point)));
    const dots = curve.points.length <= MAX_MARKED ? parts.flat() : [];
    // Rings of two sizes, so that a curve still shows where the next one lies on it.
    const ring = (point) => circle(point, i % 2 ? 2 : 4.5, "paper", style(i)[0], 1.8);
    return [stroke(parts, i), dots.map(ring)];
  });
  const alternative = `A chart of ${ylabel || "y"} against ${xlabel || "x"}`;
  const innerHTML = picture(alternative, size, [axes.frame, drawn]);
  const sample = (i) =>
    `<svg width="28" height="8">${stroke(
      [
        [
          [0, 4],
          [28, 4],
        ],
      ],
      i,
    )}</svg>`;
  const legend = curves.map(({ name }, i) =>
    name ? element("span", { innerHTML: sample(i) }, name) : "",
  );
  return element(
    "div",
    { className: "sixdma-chart" },
    element("div", { className: "legend" }, ...legend),
    element("div", { innerHTML }),
    element("p", {}, caption),
  );
}
