// Two users whom the reader moves, and the beams that each architecture can form for them.
import { fan } from "../drawing/chart.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { USERS, circle, faded, label, line, picture } from "../drawing/svg.js";
import { receive, userRates } from "../mathematics/algorithm.js";
import { abs2, shifted } from "../mathematics/complex.js";
import { radians, range, sum } from "../mathematics/model.js";
import { WIRINGS, radiation, steering, twoBeams } from "../mathematics/wirings.js";

const [ANTENNAS, POWER, ECHOES] = [8, 10, [25, 150].map(radians)];
const NAMES = ["Fully-digital", "Fully-connected", "Sub-connected"];
const KEYS = ["first", "second"];

function drawBeams(disc, beams) {
  const best = (ANTENNAS * POWER) / 2;
  return [
    disc.frame,
    beams.map((beam, k) =>
      disc.beam((azimuth) => Math.sqrt(radiation(beam)(azimuth) / best), USERS[k]),
    ),
  ];
}

export default {
  own: { way: { value: -1 } },
  play: {
    pace: 0.05,
    tick: ({ second, way }) =>
      Math.abs(second + way - 90) > 80
        ? { way: second > 90 ? -1 : 1, second: second + (second > 90 ? -1 : 1) }
        : { second: second + way },
  },
  draw(state, _, { grip, narrow }) {
    const places = KEYS.map((key) => radians(state[key]));
    const h = places.map((azimuth, k) =>
      shifted(steering(ANTENNAS, azimuth), state.echo / 100, steering(ANTENNAS, ECHOES[k])),
    );
    const designs = WIRINGS.map((wiring) => twoBeams(h, wiring, state.precoder === 1, POWER));

    const [width, radius] = narrow ? [340, 128] : [700, 220];
    const middle = [0, radius / 2 + 8];
    const disc = fan(middle, radius);
    const large = picture(
      "The two beams, around the array, and the two users",
      [width, radius + 64],
      [
        drawBeams(disc, designs[state.wiring]),
        places.map((azimuth, k) => line([middle, disc.at(azimuth, 1.06)], USERS[k], 1.5, "4 4")),
        faded(
          state.echo && 0.4 + state.echo / 170,
          ECHOES.map(
            (azimuth, k) =>
              line([middle, disc.at(azimuth, 1)], USERS[k], 1.5, "1 4") +
              label(disc.at(azimuth, 1.12), "reflection", USERS[k]),
          ),
        ),
        range(ANTENNAS, (m) =>
          circle([9 * (m - 3.5) + (m < 4 ? -2 : 2), middle[1] + 10], 3.2, "ink"),
        ),
        places.map((azimuth, k) => label(disc.at(azimuth, 1.06 + 20 / radius), k + 1, USERS[k])),
        KEYS.map((key, k) =>
          grip(key, {
            keys: [key],
            at: (s) => disc.at(radians(s[key]), 1.06),
            colour: USERS[k],
            label: `User ${k + 1}`,
          }),
        ),
      ],
    );

    const small = designs.map((beams, i) => {
      const mini = fan([0, 48], 96);
      const marks = places.map((azimuth, k) => circle(mini.at(azimuth, 1.04), 4.5, USERS[k]));
      const drawing = picture(
        `The beams of the ${NAMES[i].toLowerCase()} array`,
        [220, 116],
        [drawBeams(mini, beams), marks],
      );
      return panel(
        NAMES[i],
        [drawing, `<p>${quantity(`rate${i}`, sum(userRates(receive(h, beams))), 2)} bit/s/Hz</p>`],
        "third trio",
      );
    });
    const heard = receive(h, designs[state.wiring]).map(
      (row, k) =>
        `${tinted(`User ${k + 1}`, USERS[k])} receives ${quantity(`wanted${k}`, abs2(row, k), 1)} of its own signal, and ${quantity(`leaked${k}`, abs2(row, 1 - k), 1)} of interference.`,
    );
    return {
      panels: [panel(`${NAMES[state.wiring]}: each beam's amplitude, by direction`, large, "full")],
      more: [...small],
      words: heard.join(" "),
    };
  },
};
