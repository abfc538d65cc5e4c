// Two users whom the reader moves, and the beams that each architecture can form for them.
import { antennaRow, circuit, userNames } from "../drawing/array.js";
import { fan } from "../drawing/chart.js";
import { namedRate } from "../drawing/numbers.js";
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { USERS, circle, label, line, offset, picture } from "../drawing/svg.js";
import { receive, userRates } from "../mathematics/algorithm.js";
import { abs2, norm2, shifted } from "../mathematics/complex.js";
import { radians, range, sum } from "../mathematics/model.js";
import { WIRINGS, radiation, steering, twoBeams } from "../mathematics/wirings.js";

const [ANTENNAS, POWER, ECHOES] = [8, 10, [25, 150].map(radians)];
const NAMES = ["Fully-digital", "Fully-connected", "Sub-connected"];
const KEYS = ["first", "second"];
// The RF chains that feed antenna m, in each architecture.
const FEEDS = [(m) => [m], () => [0, 1], (m) => [Math.floor((2 * m) / ANTENNAS)]];

function drawBeams(disc, beams) {
  const best = (ANTENNAS * POWER) / 2;
  return [
    disc.frame,
    beams.map((beam, k) =>
      disc.beam((azimuth) => Math.sqrt(radiation(beam)(azimuth) / best), USERS[k]),
    ),
  ];
}

// The counts stand beside their rows.
function drawCounts({ chains, shifters, levels }, rods, x) {
  const rows = [
    [rods + 2, [`${ANTENNAS} antennas`], "antenna"],
    [levels.shifters, [`${shifters || "no"} phase`, "shifters"], "green"],
    [levels.chains, [`${chains} RF`, "chains"], "ink"],
  ];
  return rows.map(([y, words, colour]) =>
    words.map((each, i) =>
      label([x, y + 15 * (i - (words.length - 1) / 2)], each, colour, "start"),
    ),
  );
}

// The three architectures in a column, each with its three `numbers`.
function miniatures(designs, places, numbers) {
  const mini = fan([0, 26], 58);
  const marks = places.map((azimuth, k) => circle(mini.at(azimuth, 1.04), 3.5, USERS[k]));
  const each = numbers.flatMap(([rate, chains, shifters], i) => [
    `<div class="caption"><b>${NAMES[i]}:</b> ${rate}<br>${chains} RF chains, ${shifters} shifters</div>`,
    picture(
      `The beams of the ${NAMES[i].toLowerCase()} array`,
      [220, 78],
      [drawBeams(mini, designs[i]), marks],
    ),
  ]);
  return panel("Sum rates (bit/s/Hz)", each, "third");
}

// Zero forcing leaves nothing of a beam if the two channels are parallel.
function readout(state, h, beams) {
  if (beams.every((beam) => !norm2(beam)))
    return `The two channels are parallel, so zero forcing has no beam that reaches only one user.
      ${Math.abs(state.first - state.second) === 180 ? "For this array, 0° and 180° are equivalent." : ""}`;
  const powers = receive(h, beams).map(
    (row, k) =>
      `${tinted(`User ${k + 1}`, USERS[k])}: signal power ${quantity(`wanted${k}`, abs2(row, k), 1)}, interference ${quantity(`leaked${k}`, abs2(row, 1 - k), 1)}.`,
  );
  return powers.join("<br>");
}

// On a phone the miniatures would be too small to compare.
function table(numbers) {
  const head = ["Architecture", "Rate", "Chains", "Shifters"]
    .map((words) => `<th>${words}</th>`)
    .join("");
  const rows = numbers.map((row, i) => `<tr><td>${[NAMES[i], ...row].join("</td><td>")}</td></tr>`);
  return panel(
    "",
    `<table><thead><tr>${head}</tr></thead><tbody>${rows.join("")}</tbody></table>`,
    "full",
  );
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

    const rates = designs.map((beams) => sum(userRates(receive(h, beams))));

    const [size, radius, pitch, depth] = narrow
      ? [[340, 286], 126, 22, 84]
      : [[450, 326], 152, 34, 86];
    const middle = [0, 1.06 * radius + 32 - size[1] / 2];
    const rods = middle[1] + 0.4 * pitch + 6;
    const circuits = FEEDS.map((feed) =>
      circuit([0, rods + 0.28 * pitch], range(ANTENNAS, feed), pitch, depth),
    );
    const disc = fan(middle, radius);
    const large = picture(
      "The two users and their beams, above the antennas, phase shifters and RF chains",
      size,
      [
        drawBeams(disc, designs[state.wiring]),
        [0, 90, 180].map((angle) =>
          label(offset(disc.at(radians(angle), 0.84), 0, -9), `${angle}°`, "faint"),
        ),
        places.map((azimuth, k) => line([middle, disc.at(azimuth, 1.06)], USERS[k], 1.5, "5 4")),
        state.echo > 0 &&
          ECHOES.map((azimuth, k) =>
            line([middle, disc.at(azimuth, 1)], USERS[k], 1.5 + state.echo / 100, "0.1 5"),
          ),
        circuits[state.wiring].drawing,
        antennaRow([0, rods], ANTENNAS, pitch, 2),
        drawCounts(circuits[state.wiring], rods, -size[0] / 2 + 2),
        userNames(middle, 1.06 * radius, places, narrow ? ["1", "2"] : ["User 1", "User 2"]),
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

    const numbers = circuits.map(({ chains, shifters }, i) => [
      namedRate(`rate${i}`, rates[i]),
      quantity(`chains${i}`, chains, 0),
      quantity(`shifters${i}`, shifters, 0),
    ]);
    const key = legend([
      ["Direct path", "ink", "dashed"],
      ...(state.echo > 0 ? [["Reflected path", "ink", "dotted"]] : []),
    ]);
    const title = `${NAMES[state.wiring]}: ${namedRate("rate", rates[state.wiring])} bit/s/Hz`;
    return {
      panels: [
        panel(title, [key, large], "most"),
        narrow ? table(numbers) : miniatures(designs, places, numbers),
      ],
      words: readout(state, h, designs[state.wiring]),
    };
  },
};
