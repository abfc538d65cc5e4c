// Two paths that arrive in phase, with different slants: a roll makes them add, or cancel.
import { chart } from "../drawing/chart.js";
import { slantedBy } from "../drawing/ends.js";
import { bar, fixed, legend, panel, quantity, tinted } from "../drawing/panels.js";
import { USERS, arrow, faded, label, line, offset, picture } from "../drawing/svg.js";
import { disc, endOn, fieldArrow, projection, rod } from "../drawing/things.js";
import { dot, sum, times } from "../mathematics/model.js";

const slantsOf = (state) => [0, state.slant];
const matches = (state) => slantsOf(state).map((x) => dot(slantedBy(state.beta), slantedBy(x)));
const ends = (see, slant, length = 1) =>
  [-length, length].map((t) => see(times(t, slantedBy(slant))));

function paths(state, grip) {
  const [middle, radius] = [[-100, 0], 56];
  const middles = [-1, 1].map((side) => [92, 70 * side]);
  const [sender, ...receivers] = [middle, ...middles].map((each) => endOn(each, radius));
  const field = slantedBy(state.beta);
  return picture(
    "One sender and two paths. At the end of each is its receiver, with the field's projection.",
    [340, 280],
    [
      [middle, ...middles].map((each) => disc(each, radius)),
      rod(ends(sender, state.beta), "antenna", 10),
      label(offset(middle, 0, radius + 18), "sender", "antenna"),
      receivers.map((see, l) => {
        const [slant, side] = [slantsOf(state)[l], 2 * l - 1];
        return [
          arrow([-40, 21 * side], [30, 48 * side], USERS[l], 1.6),
          label([-12, 54 * side], `path ${l + 1}`, USERS[l]),
          rod(ends(see, slant, 1.08), "receiver", 12),
          projection(see, field, slantedBy(slant), 3),
          fieldArrow(see, field),
          label(see(times(1.1, slantedBy(slant + 18))), "+", "receiver"),
        ];
      }),
      grip("antenna", {
        keys: ["beta"],
        detent: 30,
        at: (s) => sender(slantedBy(s.beta)),
        colour: "antenna",
        label: "The sender's tip, to roll it",
      }),
      grip("receiver", {
        keys: ["slant"],
        detent: 30,
        at: (s) => ends(receivers[1], s.slant, 1.08)[1],
        colour: "receiver",
        label: "The positive end of the second path's receiver",
      }),
    ],
  );
}

function curves(state, grip, narrow) {
  const size = [340, narrow ? 220 : 296];
  const axes = chart(
    size,
    { from: -90, to: 90, title: "Roll β (°)", ticks: [-90, -45, 0, 45, 90] },
    { from: -2, to: 2, ticks: [-2, -1, 0, 1, 2] },
  );
  const at = (beta) => matches({ ...state, beta });
  const [first, second] = matches(state);
  const place = (y, aside) => offset(axes.at(state.beta, y), aside, 0);
  return picture(
    "Each path's projection, and their sum, against the roll",
    size,
    [
      axes.frame,
      line(
        axes.curve(() => 0, 2),
        "faint",
      ),
      faded(
        0.6,
        [0, 1].map((l) =>
          line(
            axes.curve((beta) => at(beta)[l]),
            USERS[l],
            1.4,
          ),
        ),
      ),
      line(
        axes.curve((beta) => sum(at(beta))),
        "ink",
        2.4,
      ),
      arrow(place(0, -9), place(first, -9), USERS[0], 3.4),
      arrow(place(first, 9), place(first + second, 9), USERS[1], 3.4),
      line([place(first, -9), place(first, 9)], "faint"),
      grip("sum", {
        keys: ["beta"],
        detent: 30,
        level: true,
        at: (s) => axes.at(s.beta, sum(matches(s))),
        colour: "ink",
        label: "The roll, on the chart",
      }),
    ],
    { surface: "sum" },
  );
}

function remark(first, second) {
  if (Math.min(Math.abs(first), Math.abs(second)) < 1e-9)
    return Math.abs(first + second) < 1e-9
      ? "The field is across both receivers."
      : "The field is across one receiver, so only the other path is left.";
  if (first * second > 0) return "The signs agree, so the paths reinforce each other.";
  return Math.abs(first + second) < 1e-9
    ? "<b>The paths cancel,</b> although each of them is received."
    : "The signs differ, so one path weakens the other.";
}

export default {
  own: { way: { value: -1 } },
  play: {
    pace: 0.04,
    tick: ({ beta, way }) => (Math.abs(beta + way) > 90 ? { way: -way } : { beta: beta + way }),
  },
  draw(state, _, { grip, narrow }) {
    const [first, second] = matches(state);
    const power = (first + second) ** 2;
    const meter = bar(
      "Power (one matched path is 1)",
      quantity("power", power, 2),
      0,
      power / 4,
      "projection",
    );
    const key = legend([
      ["Path 1", USERS[0]],
      ["Path 2", USERS[1]],
      ["Their sum", "ink"],
    ]);
    const term = (value, l) =>
      `${tinted(`path ${l + 1}`, USERS[l])} gives ${quantity(`match${l + 1}`, value, 2)}`;
    return {
      panels: [
        panel("", [paths(state, grip), meter]),
        panel("", [curves(state, grip, narrow), key]),
      ],
      words: `Here ${term(first, 0)}, and ${term(second, 1)}. The sum is ${fixed(first + second, 2)}.<br>${remark(first, second)}`,
    };
  },
};
