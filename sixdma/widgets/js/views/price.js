// The digital beamformer (22) at any Lagrange multiplier, for two users and four antennas.
import { chart, fan } from "../drawing/chart.js";
import { bar, panel, quantity } from "../drawing/panels.js";
import { USERS, label, line, picture, polygon } from "../drawing/svg.js";
import { priced, receive, slack } from "../mathematics/algorithm.js";
import { abs2, norm2, scaled } from "../mathematics/complex.js";
import { radians, spaced, sum } from "../mathematics/model.js";
import { radiation, steering } from "../mathematics/wirings.js";

const [ANTENNAS, BUDGET, FIRST, DEAREST, MOST] = [4, 10, 85, 1, 25];

// The surrogate is tight at MRT beams that use the whole budget.
function solution({ second }) {
  const h = [FIRST, second].map((azimuth) => steering(ANTENNAS, radians(azimuth)));
  const matched = h.map((row) => scaled(Math.sqrt(BUDGET / 2 / ANTENNAS), row));
  return { h, ...priced(h, slack(receive(h, matched))) };
}

// One trial of the bisection.
function halve(state) {
  if (!state.bracket) return { bracket: [0, DEAREST], price: DEAREST / 2 };
  const [low, high] = state.bracket;
  const bracket =
    solution(state).power(state.price) > BUDGET ? [state.price, high] : [low, state.price];
  return { bracket, price: sum(bracket) / 2 };
}
const found = ({ bracket }) => bracket && bracket[1] - bracket[0] < 1e-4;

export default {
  own: { bracket: { value: null } },
  settle: (_, __, by) => by && by !== "button" && { bracket: null },
  buttons: { step: { label: "Bisect once", press: halve } },
  play: {
    pace: 0.55,
    start: (state) => found(state) && { bracket: null },
    tick: (state) => !found(state) && halve(state),
  },
  draw(state, _, { grip }) {
    const { h, power, beams } = solution(state);
    const [used, chosen] = [power(state.price), beams(state.price)];
    const axes = chart(
      [340, 280],
      {
        from: 0,
        to: DEAREST,
        title: "Lagrange multiplier λ",
        warp: Math.sqrt,
        ticks: [0, 0.1, 0.3, 0.6, 1],
      },
      { from: 0, to: MOST, title: "Power" },
    );
    const curve = spaced(0, Math.sqrt(DEAREST), 101).map((root) =>
      axes.at(root ** 2, power(root ** 2)),
    );
    const [low, high] = state.bracket ?? [0, 0];
    const prices = picture(
      "The transmit power against the Lagrange multiplier",
      [340, 280],
      [
        axes.frame,
        polygon(
          [axes.at(low, 0), axes.at(high, 0), axes.at(high, MOST), axes.at(low, MOST)],
          "sky",
          0.25,
        ),
        line([axes.at(0, BUDGET), axes.at(DEAREST, BUDGET)], "ink", 1.2, "5 4"),
        label(axes.at(0.98, BUDGET + 1.2), "the budget", "ink", "end"),
        axes.clipped(line(curve, "red", 2.6)),
        grip("price", {
          keys: ["price"],
          level: true,
          at: (s) => axes.at(s.price, Math.min(MOST, power(s.price))),
          colour: "red",
          label: "The Lagrange multiplier",
        }),
      ],
      { surface: "price" },
    );

    const disc = fan([0, 76], 138);
    const shapes = picture(
      "The shapes of the two beams",
      [340, 176],
      [
        disc.frame,
        chosen.map((beam, k) =>
          disc.beam(
            (azimuth) => Math.sqrt(radiation(beam)(azimuth) / norm2(beam) / ANTENNAS),
            USERS[k],
          ),
        ),
        [FIRST, state.second].map((azimuth, k) =>
          line([disc.at(0, 0), disc.at(radians(azimuth), 1.08)], USERS[k], 1.5, "4 4"),
        ),
        grip("second", {
          keys: ["second"],
          at: (s) => disc.at(radians(s.second), 1.08),
          colour: USERS[1],
          label: "User 2",
        }),
      ],
    );
    const [wanted, leaked] = [0, 1].map((j) => abs2(receive(h, chosen)[0], j));
    const bars = [
      bar("Power used", quantity("power", used, 2), 0, used / MOST, "red", [
        BUDGET / MOST,
        BUDGET / MOST + 0.008,
      ]),
      bar(
        "Interference, as % of the signal",
        quantity("leakage", (100 * leaked) / wanted, 1),
        0,
        (5 * leaked) / wanted,
        "orange",
      ),
    ];
    const verdict =
      Math.abs(used / BUDGET - 1) < 0.02
        ? "The power equals the budget."
        : used > BUDGET
          ? "It is too small: the power is above the budget."
          : state.price
            ? "It is too large: the power is below the budget."
            : "The power is below the budget, so the constraint is inactive.";
    return {
      panels: [panel("The search for λ", prices), panel("The beams' shapes", [shapes, ...bars])],
      words: `The multiplier is ${quantity("price", state.price, 4)}. ${verdict}`,
    };
  },
};
