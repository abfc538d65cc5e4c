// Algorithm 1's three stages, on the circles of four phase shifters.
import { callouts, visible } from "../drawing/callouts.js";
import { chart, ticks } from "../drawing/chart.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { arrow, circle, faded, label, line, offset, picture, polar } from "../drawing/svg.js";
import { armijo, tangent } from "../mathematics/algorithm.js";
import { combine, entry, inner, norm2, phasor, scaled, shifted } from "../mathematics/complex.js";
import { clamp, degrees, radians, range, spaced } from "../mathematics/model.js";

const KEYS = range(4, (i) => `phase${i}`);
const NAMES = range(4, (i) => `b${"₁₂₃₄"[i]}`);
const EPSILON = 1e-3;
const STAGES = [
  {
    name: "Gradient step",
    colour: "faint",
    words: "A step against the Euclidean gradient would leave the circle.",
  },
  {
    name: "Projection",
    colour: "pink",
    words: "Keep only the part of that step that lies along the tangent.",
  },
  { name: "Retraction", colour: "blue", words: "Return from the tangent to the circle." },
];

// One step of gradient descent, with its size by Armijo's rule. `columns` are those of Q in (23).
function descend(state, { columns, linear }) {
  const [b, p] = [KEYS.flatMap((key) => phasor(state[key] / 360)), linear];
  const product = (x) => combine(x, columns);
  const cost = (x) => inner(x, shifted(product(x), -2, p));
  const derivative = shifted(product(b), -1, p); // (26)
  const grad = tangent(b, derivative);
  const {
    trial = b,
    step = 0,
    fall = 0,
  } = (norm2(grad) > 1e-24 && armijo(cost, b, grad, scaled(-1, grad), 1)) || {};
  return {
    b,
    cost: cost(b),
    free: shifted(b, -step, derivative),
    along: shifted(b, -step, grad),
    trial,
    fall,
  };
}

function advance(state, data) {
  if (state.stage < 2) return { stage: state.stage + 1 };
  const { trial, cost, fall } = descend(state, data);
  if (fall < EPSILON) return { stage: 0 };
  const phases = KEYS.map((key, i) => [key, degrees(Math.atan2(trial[2 * i + 1], trial[2 * i]))]);
  return { ...Object.fromEntries(phases), stage: 0, costs: [...state.costs, cost] };
}

// The stages to come are pale.
const staged = (state, stage, ...parts) => faded(stage > state.stage ? 0.45 : 1, parts);

// The four circles, in two rows or in one. The grey step is not here: it can be several radii long.
function overview(state, walk, grip, narrow) {
  const [columns, cell] = narrow ? [4, 85] : [2, 150];
  const frame = [columns * cell, (4 / columns) * cell];
  const radius = cell / 3; // a projected step ends within √2 radii of the middle
  const circles = KEYS.map((key, i) => {
    const middle = [i % columns, Math.floor(i / columns)].map(
      (n, k) => (n + 0.5) * cell - frame[k] / 2,
    );
    const see = ([re, im]) => offset(middle, radius * re, -radius * im);
    const [here, kept, back] = [walk.b, walk.along, walk.trial].map((each) => see(entry(each, i)));
    const colour = i === state.chosen ? "ink" : "faint";
    return [
      i === state.chosen && faded(0.3, circle(middle, radius, "edge")),
      circle(middle, radius, "none", colour, 1.4),
      staged(state, 1, arrow(here, kept, "pink", 2.4)),
      staged(state, 2, line([kept, back], "blue", 2), circle(back, 3.5, "blue")),
      label(middle, NAMES[i], colour),
      grip(key, {
        keys: [key],
        at: (s) => see(phasor(s[key] / 360)),
        colour: "ink",
        label: `Phase shifter ${i + 1}`,
      }),
    ];
  });
  return picture("Four unit circles, each with a phase factor and its step", frame, circles);
}

// The chosen circle, with the same directions. It zooms so that the three arrows fill it.
function closeView(state, walk, frame) {
  const points = [walk.b, walk.free, walk.along, walk.trial].map((each) =>
    entry(each, state.chosen),
  );
  const [low, high] = [Math.min, Math.max].map((end) =>
    [0, 1].map((k) => end(...points.map((z) => z[k]))),
  );
  const room = [frame[0] - 130, frame[1] - 64]; // the rest is for the labels
  const zoom = Math.min(...room.map((size, k) => size / Math.max(0.1, high[k] - low[k])));
  // Two labels stand on the side of the tangent that the grey step leaves free, and need room there.
  const aside = clamp(0.5 * zoom * (points[1][0] - points[2][0]), -45, 45);
  const see = ([re, im]) => [
    zoom * (re - (low[0] + high[0]) / 2) + aside,
    -zoom * (im - (low[1] + high[1]) / 2),
  ];
  const [here, free, kept, back] = points.map(see);
  const [middle, phase] = [see([0, 0]), radians(state[KEYS[state.chosen]])];
  const tangentLine = [-1, 1].map((way) => polar(here, way * frame[0], phase + Math.PI / 2));
  const reach = Math.min(Math.PI, (2 * frame[0]) / zoom);
  const rim = spaced(-reach, reach, 60).map((turn) => polar(middle, zoom, phase + turn));
  const arrows = [
    [here, free],
    [here, kept],
    [kept, back],
  ];
  // A label stands beside its arrow, on the outside of the triangle that they make.
  const names = arrows
    .map(([from, to], i) => ({
      text: `${i + 1}. ${STAGES[i].name}`,
      colour: STAGES[i].colour,
      at: from.map((x, k) => x + [0.6, 0.6, 0.15][i] * (to[k] - x)),
      from: [kept, free, here][i],
    }))
    .filter((_, i) => visible(arrows[i]));
  // The tangent's name stands on the side that the projection leaves free.
  const turn = Math.sign(points[0][0] * points[2][1] - points[0][1] * points[2][0]) || 1;
  const at = polar(here, 36, phase - (turn * Math.PI) / 2);
  const guide = { text: "tangent", colour: "faint", at, from: middle };
  const own = { text: NAMES[state.chosen], colour: "ink", at: here, from: free };
  return picture(
    "One phase factor's step, magnified",
    frame,
    [
      faded(0.3, circle(middle, zoom, "edge")),
      circle(middle, zoom, "none", "ink", 1.4),
      line(tangentLine, "faint", 1, "4 4"),
      staged(state, 1, line([free, kept], "faint", 1.2, "1 4")),
      staged(state, 2, circle(back, 3.5, "blue")),
      arrows.map((ends, i) =>
        staged(state, i, arrow(...ends, STAGES[i].colour, i === state.stage ? 4.5 : 2.4)),
      ),
      circle(here, 5, "ink"),
      callouts(frame, [...names.toReversed(), own, guide], {
        knobs: [here],
        strokes: [...arrows, rim, tangentLine, [free, kept]],
      }),
    ],
    { crop: true },
  );
}

function history(costs, lowest, frame) {
  const [span, steps] = [Math.max(0.1, Math.abs(costs[0] - lowest)), Math.max(8, costs.length - 1)];
  const [from, to] = [lowest - 0.36 * span, lowest + 1.08 * span]; // with room for the label below
  const axes = chart(
    frame,
    { from: 0, to: steps, title: "Iteration" },
    { from, to, title: "The cost J", margin: 58, ticks: ticks(from, to, 4) },
  );
  const points = costs.map((each, i) => axes.at(i, each));
  return picture("The cost after each iteration", frame, [
    axes.frame,
    line(
      axes.curve(() => lowest, 2),
      "faint",
      1.2,
      "5 4",
    ),
    label(offset(axes.at(steps, lowest), -3, 11), "best of 200 initial points", "faint", "end"),
    line(points, "ink", 2),
    points.map((point) => circle(point, 3.5, "ink")),
  ]);
}

export default {
  own: { costs: { value: [] } },
  settle(state, before, by) {
    const touched = KEYS.findIndex(
      (key) => key === by || (by === "control" && state[key] !== before[key]),
    );
    return (
      touched >= 0 && {
        chosen: touched,
        costs: KEYS.some((key) => state[key] !== before[key]) ? [] : state.costs,
      }
    );
  },
  buttons: { step: { label: "Next stage", press: advance } },
  play: {
    pace: 0.5,
    tick: (state, data) =>
      (state.stage || descend(state, data).fall >= EPSILON) && advance(state, data),
  },
  draw(state, data, { grip, narrow }) {
    const walk = descend(state, data);
    const { cost, fall } = walk;
    const digits = fall < 0.01 ? 4 : 3;
    const { name, colour, words } = STAGES[state.stage];
    const circles = overview(state, walk, grip, narrow);
    const close = closeView(state, walk, [340, narrow ? 200 : 300]);
    const title = `Stage ${state.stage + 1} of 3 for ${NAMES[state.chosen]}: ${tinted(name.toLowerCase(), colour)}`;
    return {
      panels: narrow
        ? [panel("", [circles, `<div class="title">${title}</div>`, close])]
        : [panel("The four phase factors", circles), panel(title, close)],
      more: [
        panel("", history([...state.costs, cost], data.lowest, [narrow ? 340 : 660, 140]), "full"),
      ],
      words: `${words}<br>In this iteration the cost goes from ${quantity("cost", cost, digits)} to ${quantity("next", cost - fall, digits)}.
        <b class="found">${fall < EPSILON ? `The decrease is less than ε = ${EPSILON}, so the algorithm stops.` : ""}</b>`,
    };
  },
};
