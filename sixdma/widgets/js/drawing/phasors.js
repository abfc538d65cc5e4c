// The paths' phasors, numbered and head to tail, and their sum h.
import { range, spaced } from "../mathematics/model.js";
import { USERS, arrow, circle, faded, label, lines, offset, polar } from "./svg.js";

const COLOURS = [...USERS, "violet", "faint"];
export const pathColour = (l) => COLOURS[l % COLOURS.length];

const between = (a, b, share) => offset(a, share * (b[0] - a[0]), share * (b[1] - a[1]));
const squared = (a, b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
const away = (point, others) =>
  Math.sqrt(others.reduce((least, other) => Math.min(least, squared(point, other)), Infinity));

// For each arrow, the place near its middle that is clearest of the arrows and of earlier labels.
function labelPlaces(arrows, inside) {
  const drawn = arrows.flatMap(([a, b]) => spaced(0, 1, 12).map((t) => between(a, b, t)));
  const [places, tips] = [[], arrows.map(([, tip]) => tip)];
  for (const [a, b] of arrows) {
    const across = Math.atan2(a[1] - b[1], b[0] - a[0]) + Math.PI / 2;
    const options = [15, 23, 32].flatMap((radius) =>
      range(8, (i) => {
        const at = polar(between(a, b, 0.5), radius, across + (i * Math.PI) / 4);
        const clear =
          2 * Math.min(12, away(at, drawn)) +
          Math.min(16, away(at, tips)) +
          4 * Math.min(18, away(at, places));
        return { at, merit: inside(at) ? clear - radius / 2 - i / 100 : -Infinity };
      }),
    );
    places.push(options.reduce((p, q) => (q.merit > p.merit ? q : p)).at);
  }
  return places;
}

export const partialSums = (terms) =>
  terms.reduce((list, term) => [...list, offset(list.at(-1), ...term)], [[0, 0]]);

// The corners of the smallest rectangle around some points.
export const bounds = (points) =>
  [Math.min, Math.max].map((end) => [0, 1].map((i) => end(...points.map((each) => each[i]))));

// The chain is centred in a box, so it can be twice as large as one that starts in the middle.
// The box's height stands for the length `span`, or for more if the chain needs it. The box also
// holds the points of `room`. While the chain stays among them, its origin and scale are fixed.
export function headToTail(terms, span, middle, [width, height], room = []) {
  const sums = partialSums(terms);
  const [[left, low], [right, high]] = bounds([...sums, ...room]);
  const scale = Math.min(
    (height - 12) / Math.max(span, high - low, 1e-30),
    (width - 12) / (right - left),
  );
  const joints = sums.map(([re, im]) =>
    offset(middle, scale * (re - (left + right) / 2), -scale * (im - (low + high) / 2)),
  );
  const [origin, steps] = [joints[0], terms.map((_, l) => joints.slice(l, l + 2))];
  const inside = ([x, y]) =>
    Math.abs(x - middle[0]) < width / 2 - 6 && Math.abs(y - middle[1]) < height / 2 - 8;
  // A very short arrow has only its colour: the numbers of several would be a heap.
  const named = [
    { ends: [origin, joints.at(-1)], name: "h" },
    ...steps
      .map((ends, l) => ({ ends, name: l + 1, colour: pathColour(l) }))
      .filter(({ ends }) => squared(...ends) > 9 ** 2),
  ];
  const places = labelPlaces(
    named.map(({ ends }) => ends),
    inside,
  );
  const axes = [
    [-1, 1].map((way) => [middle[0] + (way * width) / 2, origin[1]]),
    [-1, 1].map((way) => [origin[0], middle[1] + (way * height) / 2]),
  ];
  return [
    lines(axes, "edge"),
    // The sum is wide, so that it shows on both sides of phasors that lie along it.
    faded(
      0.75,
      arrow(origin, joints.at(-1), "ink", Math.min(9, 2 + away(origin, joints.slice(-1)) / 8)),
    ),
    lines(steps, "paper", 4.5),
    steps.map((ends, l) => arrow(...ends, pathColour(l), 3)),
    circle(origin, 3, "ink"),
    named.map(({ name, colour }, i) => label(places[i], name, colour)),
  ];
}
