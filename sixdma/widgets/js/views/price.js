// The digital beamformer (22) at any Lagrange multiplier, for two users and four antennas.
import { antennaRow } from "../drawing/array.js";
import { chart, fan } from "../drawing/chart.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { USERS, circle, crossMark, label, line, offset, picture, polygon } from "../drawing/svg.js";
import { priced, receive, slack } from "../mathematics/algorithm.js";
import { abs2, norm2, scaled } from "../mathematics/complex.js";
import { radians, spaced, sum } from "../mathematics/model.js";
import { nearestNull, radiation, steering } from "../mathematics/wirings.js";

const [ANTENNAS, BUDGET, FIRST, DEAREST, MOST] = [4, 10, 85, 1, 40];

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

// User 1's beam at a fixed power, with a cross on its null that is nearest to user 2. The other beam
// is left out, because its lobe would fill that null.
function drawBeam(state, beam, { grip, narrow }) {
  const [radius, height] = narrow ? [116, 182] : [138, 226];
  const middle = [0, height / 2 - 20];
  const disc = fan(middle, radius);
  const users = [FIRST, state.second].map(radians);
  const gap = nearestNull(beam, users[1]);
  const far = 1 + 16 / radius;
  const drawing = picture(
    "The shape of user 1's beam, its null, and the two users",
    [340, height],
    [
      disc.frame,
      disc.beam(
        (azimuth) => Math.sqrt(radiation(beam)(azimuth) / norm2(beam) / ANTENNAS),
        USERS[0],
      ),
      users.map((azimuth, k) => line([middle, disc.at(azimuth, far)], USERS[k], 1.5, "5 4")),
      line([middle, disc.at(gap, 1)], USERS[0], 2, "0.1 4"),
      crossMark(disc.at(gap, 1), USERS[0], 4.5),
      antennaRow(offset(middle, 0, 11), ANTENNAS, 22),
      circle(disc.at(users[0], far), 5, USERS[0]),
      users.map((azimuth, k) =>
        label(offset(disc.at(azimuth, far), [-8, 4][k], -20), `User ${k + 1}`, USERS[k]),
      ),
      grip("second", {
        keys: ["second"],
        at: (s) => disc.at(radians(s.second), far),
        colour: USERS[1],
        label: "User 2",
      }),
    ],
  );
  const miss = quantity("miss", Math.abs(gap - users[1]) / radians(1), 1);
  return [
    drawing,
    `<div class="caption">${tinted("✕ The null", USERS[0])} is ${miss}° from user 2.</div>`,
  ];
}

export default {
  own: { bracket: { value: null } },
  settle: (_, __, by) => by && by !== "button" && { bracket: null },
  buttons: { step: { label: "Bisect once", press: halve } },
  play: {
    pace: 0.55,
    start: (state) => found(state) && { bracket: null },
    tick: (state) => !found(state) && halve(state),
  },
  draw(state, _, { grip, narrow }) {
    const size = [340, narrow ? 140 : 280];
    const { h, power, beams } = solution(state);
    const [used, chosen] = [power(state.price), beams(state.price)];
    const axes = chart(
      size,
      {
        from: 0,
        to: DEAREST,
        title: "Lagrange multiplier λ (square-root scale)",
        warp: Math.sqrt,
        ticks: [0, 0.1, 0.3, 0.6, 1],
      },
      {
        from: 0,
        to: MOST,
        title: "Power",
        ticks: narrow ? [0, 20, 40] : undefined,
        margin: 54,
        write: (y) => `${y}\u2002`, // a space, for the knob at λ = 0
      },
    );
    const curve = spaced(0, Math.sqrt(DEAREST), 101).map((root) =>
      axes.at(root ** 2, power(root ** 2)),
    );
    const [low, high] = state.bracket ?? [0, 0];
    const prices = picture(
      "The transmit power against the Lagrange multiplier",
      size,
      [
        axes.frame,
        polygon(
          [axes.at(low, 0), axes.at(high, 0), axes.at(high, MOST), axes.at(low, MOST)],
          "sky",
          0.25,
        ),
        line([axes.at(0, BUDGET), axes.at(DEAREST, BUDGET)], "faint", 1.2, "5 4"),
        label(offset(axes.at(DEAREST, BUDGET), -2, -11), "Budget", "faint", "end"),
        axes.clipped(line(curve, "ink", 2.6)),
        grip("price", {
          keys: ["price"],
          level: true,
          at: (s) => axes.at(s.price, Math.min(MOST, power(s.price))),
          colour: "ink",
          label: "The Lagrange multiplier",
        }),
      ],
      { surface: "price" },
    );

    const shapes = drawBeam(state, chosen[0], { grip, narrow });
    const [wanted, leaked] = [0, 1].map((j) => abs2(receive(h, chosen)[0], j));
    const verdict =
      Math.abs(used / BUDGET - 1) < 0.005
        ? "which meets the budget"
        : `so λ is too ${used > BUDGET ? "small" : "large"}`;
    const words = [
      `At λ = ${quantity("price", state.price, 4)} the power is ${quantity("power", used, 2)}, ${verdict}.`,
      `Interference is ${quantity("leakage", (100 * leaked) / wanted, 2)}% of the signal.`,
      state.bracket ? "The solution is in the shaded interval." : "",
    ];
    return {
      panels: narrow
        ? [panel("", [...shapes, prices], "full")]
        : [panel("The search for λ", prices), panel("The shape of user 1's beam", shapes)],
      words: words.join(" "),
    };
  },
};
