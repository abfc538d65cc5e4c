// Algorithm 1's three stages, on the circles of four phase shifters.
import { chart, ticks } from "../drawing/chart.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { arrow, circle, faded, label, line, offset, picture } from "../drawing/svg.js";
import { armijo, tangent } from "../mathematics/algorithm.js";
import { combine, entry, inner, norm2, phasor, scaled, shifted } from "../mathematics/complex.js";
import { degrees, range } from "../mathematics/model.js";

const KEYS = range(4, (i) => `phase${i}`);
const MIDDLES = [
  [-84, -76],
  [76, -76],
  [-84, 76],
  [76, 76],
];
const STAGES = [
  `1. A step against the ${tinted("Euclidean gradient", "faint")} would leave the circles.`,
  `2. ${tinted("Project", "red")}: keep the part along each tangent (the Riemannian gradient).`,
  `3. ${tinted("Retract", "blue")}: return from the tangent to the circle.`,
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
  const { trial, cost } = descend(state, data);
  const phases = KEYS.map((key, i) => [key, degrees(Math.atan2(trial[2 * i + 1], trial[2 * i]))]);
  return { ...Object.fromEntries(phases), stage: 0, costs: [...state.costs, cost] };
}

// Circle i, and the moves up to this stage. Those to come are pale.
function moves({ b, free, along, trial }, i, stage, see, colour) {
  const [re, im] = entry(b, i);
  const [here, down, kept, back] = [b, free, along, trial].map((each) => see(entry(each, i)));
  const middle = see([0, 0]);
  return [
    circle(middle, see([1, 0])[0] - middle[0], "none", colour, 1.4),
    line(
      [-0.9, 0.9].map((t) => see([re - t * im, im + t * re])),
      "faint",
      1,
      "3 4",
    ),
    arrow(here, down, "faint", 2.6),
    faded(
      stage > 0 ? 1 : 0.3,
      line([down, kept], "faint", 1, "1 3"),
      arrow(here, kept, "red", 2.8),
    ),
    faded(
      stage > 1 ? 1 : 0.3,
      line([middle, kept], "blue", 1, "1 3"),
      arrow(kept, back, "blue", 2.6),
      circle(back, 4, "blue"),
    ),
  ];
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
      (state.stage || descend(state, data).fall > 1e-3) && advance(state, data),
  },
  draw(state, data, { grip, narrow }) {
    const walk = descend(state, data);
    const { cost, fall } = walk;
    const circles = KEYS.map((key, i) => {
      const see = ([re, im]) => offset(MIDDLES[i], 56 * re, -56 * im);
      return [
        moves(walk, i, state.stage, see, i === state.chosen ? "ink" : "faint"),
        label(MIDDLES[i], `b${"₁₂₃₄"[i]}`, i === state.chosen ? "ink" : "faint"),
        grip(key, {
          keys: [key],
          at: (s) => see(phasor(s[key] / 360)),
          colour: "ink",
          label: `Phase shifter ${i + 1}`,
        }),
      ];
    });
    // The close view is centred on the step, and zooms in as the steps get shorter.
    const [here, there] = [walk.b, walk.free].map((each) => entry(each, state.chosen));
    const zoom = 150 / Math.max(0.25, Math.hypot(there[0] - here[0], there[1] - here[1]));
    const near = ([re, im]) => [
      zoom * (re - (here[0] + there[0]) / 2),
      -zoom * (im - (here[1] + there[1]) / 2),
    ];
    const close = picture(
      "One phase factor's step, magnified",
      [340, 310],
      [moves(walk, state.chosen, state.stage, near, "ink"), circle(near(here), 6, "ink")],
      { crop: true },
    );
    const costs = [...state.costs, cost];
    const [from, to] = [
      data.lowest - 0.08 * (costs[0] - data.lowest) - 0.02,
      costs[0] + 0.08 * (costs[0] - data.lowest) + 0.02,
    ];
    const axes = chart(
      [narrow ? 340 : 700, 150],
      { from: 0, to: Math.max(8, costs.length - 1), title: "Steps" },
      { from, to, title: "The cost J", margin: 58, ticks: ticks(from, to, 3) },
    );
    const points = costs.map((each, i) => axes.at(i, each));
    const history = picture(
      "The cost after each step",
      [narrow ? 340 : 700, 150],
      [
        axes.frame,
        line(
          axes.curve(() => data.lowest, 2),
          "green",
          1.2,
          "5 4",
        ),
        label(
          offset(axes.at(Math.max(8, costs.length - 1), data.lowest), 0, -12),
          "best of 200 initial points",
          "green",
          "end",
        ),
        line(points, "ink", 2),
        points.map((point) => circle(point, 3.5, "ink")),
      ],
    );
    return {
      panels: [
        panel(
          "The four phase factors",
          picture("Four unit circles, each with a point and its arrows", [340, 310], circles),
        ),
        panel(`A close view of b${"₁₂₃₄"[state.chosen]}`, close),
      ],
      more: [panel("", history, "full")],
      words: `${STAGES[state.stage]}<br>The cost is ${quantity("cost", cost)}, and this step lowers it by ${quantity("fall", fall)}.
        <b class="found">${fall < 1e-3 ? "That is less than ε: the algorithm stops." : ""}</b>`,
    };
  },
};
