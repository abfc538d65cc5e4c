// Fractional programming with one variable: the amplitude g of one user's beam.
import { chart } from "../drawing/chart.js";
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { arrow, circle, faded, line, picture } from "../drawing/svg.js";
import { slack, surrogate, userRates } from "../mathematics/algorithm.js";
import { sum } from "../mathematics/model.js";

const [LIMIT, NEIGHBOUR, LEAK] = [6, 4, 1.5];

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
    top: bend ? Math.min(LIMIT, fitted.reward[0][0] / bend) : state.g,
  };
}

const step = (state) => ({ g: fit(state).top, trail: [...state.trail, state.g] });

export default {
  own: { trail: { value: [] } },
  settle: (_, __, by) => by && by !== "button" && { trail: [] },
  buttons: { step: { label: "Step", press: step } },
  play: { pace: 0.6, tick: (state) => Math.abs(fit(state).top - state.g) > 2e-3 && step(state) },
  draw(state, _, { grip, narrow }) {
    const size = narrow ? [340, 280] : [700, 330];
    const up = state.neighbour ? { from: 1.8, to: 4 } : { from: 0, to: 4 };
    const axes = chart(
      size,
      { from: 0, to: LIMIT, title: "Amplitude g" },
      { ...up, title: "Nats" },
    );
    const { parabola, top } = fit(state);
    const on = (g) => axes.at(g, rate(g, state));
    const drawing = picture(
      "The rate, and the parabola that touches it from below",
      size,
      [
        axes.frame,
        axes.clipped(
          faded(
            0.22,
            state.trail
              .slice(-4)
              .map((g) => line(axes.curve(fit({ ...state, g }).parabola), "red", 1.5)),
          ),
          line(
            axes.curve((g) => rate(g, state)),
            "ink",
            2.6,
          ),
          line(axes.curve(parabola), "red", 2.6),
          line([axes.at(top, up.from), axes.at(top, parabola(top))], "blue", 1, "3 4"),
        ),
        state.trail.slice(-40).map((g) => circle(on(g), 3, "faint")),
        arrow(axes.at(top, parabola(top)), on(top), "blue", 2),
        circle(axes.at(top, parabola(top)), 4, "blue"),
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
    const here = rate(state.g, state);
    const key = legend([
      [state.neighbour ? "The sum rate" : "The rate", "ink"],
      ["The surrogate", "red"],
    ]);
    return {
      panels: [panel("", [drawing, key], "full")],
      words: `The rate is ${quantity("rate", here)} nats. ${tinted("The surrogate's maximum", "blue")} is at g = ${quantity("top", top)}.
        There the surrogate gains ${quantity("promise", parabola(top) - here)}, and the rate gains ${quantity("gain", rate(top, state) - here)}.`,
    };
  },
};
