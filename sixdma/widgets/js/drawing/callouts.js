// Labels for things that move. Each takes the nearest free place beside its thing.
import { clamp, range, spaced } from "../mathematics/model.js";
import { label, line, polar } from "./svg.js";

const [KNOB, LEADER] = [12, 18]; // a knob's radius, and the gap from which a label gets a leader
const GAPS = [6, 13, 24, 38, 56];
const TURNS = range(16, (i) => (Math.PI / 8) * (i - 7));

// A box is its middle and its half sizes. A still is drawn with no browser to measure the letters.
const halfSize = (text, size) => [0.3 * size * [text].flat().join("").length + 2, 0.65 * size];
const meet = (a, b) =>
  Math.abs(a.at[0] - b.at[0]) < a.half[0] + b.half[0] &&
  Math.abs(a.at[1] - b.at[1]) < a.half[1] + b.half[1];

// Points along a line, nearer to each other than a label is tall.
const dots = (points) =>
  points.slice(1).flatMap(([x, y], i) => {
    const [u, v] = [points[i][0] - x, points[i][1] - y];
    const count = 2 + Math.floor(Math.hypot(u, v) / 8);
    return spaced(0, 1, count).map((t) => ({ at: [x + t * u, y + t * v], half: [2, 2] }));
  });

// Whether an arrow is long enough to be seen, and so to have a label.
export const visible = ([from, to]) => Math.hypot(to[0] - from[0], to[1] - from[1]) > 7;

// Each of `wanted` is {text, colour, at, from}: it would stand at the point `at`, on the side away
// from `from`. The labels stay in the `frame`, off the `knobs` and each other, and, if there is
// room, off the `strokes`, which are lists of points. Earlier labels choose first.
export function callouts(frame, wanted, { knobs = [], strokes = [], size = 13 } = {}) {
  const taken = knobs.map((at) => ({ at, half: [KNOB, KNOB] }));
  const drawn = strokes.flatMap(dots);
  return wanted.map(({ text, colour, at, from }) => {
    const half = halfSize(text, size);
    const away = Math.atan2(from[1] - at[1], at[0] - from[0]);
    let best = { cost: Infinity };
    for (const gap of GAPS) {
      for (const turn of TURNS) {
        const detour = gap + 8 * Math.abs(turn);
        if (detour >= best.cost) continue;
        const [end, way] = [polar(at, gap, away + turn), polar([0, 0], 1.5, away + turn)];
        const wish = end.map((x, i) => x + half[i] * clamp(way[i], -1, 1));
        const middle = wish.map((x, i) => clamp(x, half[i] - frame[i] / 2, frame[i] / 2 - half[i]));
        const count = (boxes) => boxes.filter((box) => meet(box, { at: middle, half })).length;
        const pushed = Math.hypot(middle[0] - wish[0], middle[1] - wish[1]);
        const cost = detour + pushed + 1e4 * count(taken) + 30 * count(drawn);
        if (cost < best.cost) best = { cost, middle };
      }
    }
    const { middle } = best;
    taken.push({ at: middle, half });
    const edge = at.map((x, i) => clamp(x, middle[i] - half[i], middle[i] + half[i]));
    const far = Math.hypot(edge[0] - at[0], edge[1] - at[1]) > LEADER;
    return [far && line([at, edge], colour, 0.7), label(middle, text, colour)];
  });
}
