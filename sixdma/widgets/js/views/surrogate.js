// Fractional programming with one variable: the amplitude g of one user's beam.
import { chart } from "../drawing/chart.js";
import { namedRate, rateInWords } from "../drawing/numbers.js";
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { arrow, circle, label, line, offset, picture, polygon } from "../drawing/svg.js";
import { slack, surrogate, userRates } from "../mathematics/algorithm.js";
import { spaced, sum } from "../mathematics/model.js";

const [LIMIT, NEIGHBOUR, LEAK] = [6, 4, 1.5];
const SHORTEST = 1e-5; // the gain of a shorter step is too near to its rounding error

// The second user has a fixed beam of its own, and receives a share of ours.
const received = (g, { neighbour }) =>
  (neighbour
    ? [
        [g, 0],
        [LEAK * g, NEIGHBOUR],
      ]
    : [[g]]
  ).map((row) => row.flatMap((x) => [x, 0]));
const rate = (g, state) => Math.LN2 * sum(userRates(received(g, state)));

function fit(state) {
  const fitted = slack(received(state.g, state));
  const bend = fitted.mu[0] + (state.neighbour ? LEAK ** 2 * fitted.mu[1] : 0);
  return {
    parabola: (g) => surrogate(received(g, state), fitted),
    flat: !bend,
    top: bend ? Math.min(LIMIT, fitted.reward[0][0] / bend) : state.g,
  };
}

const step = (state) => ({ g: fit(state).top, trail: [...state.trail, state.g] });

const rectangle = ([left, top], [right, bottom]) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

// The step from the present amplitude, and a window around it that shrinks with it.
function nextStep(state) {
  const { parabola, top } = fit(state);
  const here = rate(state.g, state);
  const [promise, gain] = [parabola(top) - here, rate(top, state) - here];
  const room = 0.25 * Math.abs(top - state.g);
  const across = [
    Math.max(0, Math.min(state.g, top) - room),
    Math.min(LIMIT, Math.max(state.g, top) + room),
  ];
  const up = [here, here + 1.15 * gain];
  return { parabola, top, here, promise, gain, across, up, moves: 4 * room > SHORTEST };
}

// That window at a fixed size, with a bar for each gain on the same scale.
function closeUp(state, { parabola, top, here, promise, gain, across, up, moves }, size) {
  const alternative = "The next step, with the gains of the surrogate and of the rate as bars";
  if (!moves) return picture(alternative, size, [label([0, 0], "The step is zero.", "faint")]);
  const [left, right, high, low] = [-164, 14, 14 - size[1] / 2, size[1] / 2 - 22];
  const share = (x, [from, to]) => (x - from) / (to - from);
  const level = (y) => low + (high - low) * share(y, up);
  const at = (g, y) => [left + (right - left) * share(g, across), level(y)];
  const curve = (f) => spaced(...across, 61).map((g) => at(g, f(g)));
  const [width, height] = [right - left, low - high];
  const bars = [
    ["promise", "Promised", promise, "red", 58],
    ["gain", "Actual", gain, "ink", 130],
  ].map(([key, name, value, colour, x]) => {
    const end = at(top, here + value);
    return [
      line([end, [x, end[1]]], colour, 1, "2 4"),
      `<g data-bar="${key}">${polygon(rectangle([x - 18, end[1]], [x + 18, low]), colour)}</g>`,
      circle(end, 4, colour),
      label([x, end[1] - 11], rateInWords(value, 0)[0], colour),
      label([x, low + 12], name, colour),
    ];
  });
  return picture(alternative, size, [
    polygon(rectangle([left, high], [right, low]), "sky", 0.16),
    `<svg x="${left}" y="${high}" width="${width}" height="${height}" viewBox="${left} ${high} ${width} ${height}">`,
    line(
      curve((g) => rate(g, state)),
      "ink",
      2.6,
    ),
    line(curve(parabola), "red", 2.6),
    "</svg>",
    line(
      [
        [left, low],
        [164, low],
      ],
      "faint",
    ),
    bars,
    arrow(at(state.g, here), at(top, here), "pink", 2.5),
    label(offset(at((state.g + top) / 2, here), 0, 12), "Step", "pink"),
    circle(at(state.g, here), 5, "red", "paper", 1.5),
  ]);
}

export default {
  own: { trail: { value: [] } },
  settle: (_, __, by) => by && by !== "button" && { trail: [] },
  buttons: { step: { label: "Step", press: step } },
  play: { pace: 0.6, tick: (state) => Math.abs(fit(state).top - state.g) > 2e-3 && step(state) },
  draw(state, _, { grip, narrow }) {
    const size = [340, narrow ? 190 : 290];
    const up = state.neighbour ? { from: 2.2, to: 4, ticks: [2.5, 3, 3.5, 4] } : { from: 0, to: 4 };
    const axes = chart(
      size,
      { from: 0, to: LIMIT, title: "Amplitude g" },
      { ...up, title: "Nats" },
    );
    const next = nextStep(state);
    const { parabola, top, promise, gain, moves } = next;
    const corners = [0, 1].map((i) => axes.at(next.across[i], next.up[i]));
    const on = (g) => axes.at(g, rate(g, state));
    const drawing = picture(
      "The rate, and the parabola that touches it from below",
      size,
      [
        axes.frame,
        axes.clipped(
          moves && polygon(rectangle(...corners), "sky", 0.3, "sky"),
          line(
            axes.curve((g) => rate(g, state)),
            "ink",
            2.6,
          ),
          line(axes.curve(parabola), "red", 2.6),
        ),
        state.trail.slice(-40).map((g) => circle(on(g), 3, "faint")),
        state.trail.length > 0 &&
          label(offset(axes.at(0, up.to), 8, 12), "● Earlier points", "faint", "start"),
        circle(axes.at(top, parabola(top)), 3.5, "red"),
        circle(on(top), 3.5, "ink"),
        grip("point", {
          keys: ["g"],
          level: true,
          at: (s) => on(s.g),
          colour: "red",
          label: "The current amplitude",
        }),
      ],
      { surface: "point" },
    );
    const key = legend([
      [state.neighbour ? "The sum rate" : "The rate", "ink"],
      ["The surrogate", "red"],
    ]);
    const detail = closeUp(state, next, [340, narrow ? 126 : 290]);
    const gains = moves
      ? `There it ${tinted("promises", "red")} a gain of ${namedRate("promise", promise)} nats, and the actual gain is ${namedRate("gain", gain)}.`
      : "That is the present point, so a step gains nothing.";
    return {
      panels: narrow
        ? [panel("", [key, drawing, detail], "full")]
        : [panel(key, drawing), panel("The next step, and its two gains", detail)],
      words: fit(state).flat
        ? "At g = 0 the surrogate is flat, so a step gains nothing."
        : `The surrogate's maximum is at g = ${quantity("top", top)}. ${gains}`,
    };
  },
};
