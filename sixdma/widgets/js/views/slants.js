// Two paths that arrive in phase, with different slants: a roll makes them add, or cancel.
import { callouts } from "../drawing/callouts.js";
import { chart } from "../drawing/chart.js";
import { UP, slantedBy } from "../drawing/ends.js";
import { bar, legend, panel, quantity, tinted } from "../drawing/panels.js";
import { backAndForth } from "../drawing/playing.js";
import { USERS, arrow, faded, label, line, offset, picture } from "../drawing/svg.js";
import { disc, endOn, fieldArrow, rod } from "../drawing/things.js";
import { dot, sum, times } from "../mathematics/model.js";

const SIZE = [340, 280];
const [SENDER, RECEIVER, WALL] = [
  [-122, 26],
  [72, 26],
  [-50, -108],
];
const [sender, receiver] = [endOn(SENDER, 44), endOn(RECEIVER, 86)];

// The fields at the receiver. Rotating a field back by χ is the same as slanting its receiver by χ.
const fieldsOf = ({ beta, slant }) => [slantedBy(beta), slantedBy(beta - slant)];
const matches = (state) => fieldsOf(state).map((field) => dot(field, UP));
const ends = (see, axis) => [-1, 1].map((t) => see(times(t, axis)));

function paths(state, grip) {
  const fields = fieldsOf(state);
  const [tips, upright] = [fields.map(receiver), ends(receiver, times(1.08, UP))];
  // The projections stand on the two sides of the rod, so that neither hides the other.
  const beside = (l, height) => offset(receiver(times(height, UP)), l ? -10 : 10, 0);
  return picture(
    "A sender, a direct path and a reflected path, and the two fields at one receiver",
    SIZE,
    [
      disc(SENDER, 44),
      disc(RECEIVER, 86),
      line([offset(WALL, -34, -5), offset(WALL, 34, -5)], "edge", 8),
      arrow(offset(SENDER, 50, 0), offset(RECEIVER, -98, 0), USERS[0], 1.8),
      line([offset(SENDER, 24, -45), WALL], USERS[1], 1.8),
      arrow(WALL, offset(RECEIVER, -66, -72), USERS[1], 1.8),
      rod(ends(sender, fields[0]), "antenna", 9),
      rod(upright, "receiver", 10),
      matches(state).map((match, l) => [
        line([tips[l], beside(l, match)], "projection", 1.2, "4 4"),
        arrow(beside(l, 0), beside(l, match), "projection", 3.4),
        fieldArrow(receiver, fields[l]),
      ]),
      label(offset(WALL, 0, -20), "wall", "faint"),
      label(offset(SENDER, 72, 15), "path 1", USERS[0]),
      label(offset(SENDER, 40, -92), "path 2", USERS[1], "end"),
      label(offset(SENDER, 0, 66), "sender", "antenna"),
      label(offset(RECEIVER, -52, 102), "receiver", "receiver"),
      callouts(
        SIZE,
        [
          { text: "+", colour: "receiver", at: upright[1], from: RECEIVER },
          ...tips.map((at, l) => ({ text: `${l + 1}`, colour: USERS[l], at, from: RECEIVER })),
        ],
        { knobs: [offset(RECEIVER, -66, 102), offset(RECEIVER, -36, 102)], strokes: [upright] },
      ),
      grip("antenna", {
        keys: ["beta"],
        detent: 30,
        at: (s) => sender(slantedBy(s.beta)),
        colour: "antenna",
        label: "The sender's tip, to roll it",
      }),
    ],
  );
}

function curves(state, grip, narrow) {
  const size = [340, narrow ? 220 : 296];
  const axes = chart(
    size,
    { from: -90, to: 90, title: "Roll β (°)", ticks: [-90, -45, 0, 45, 90] },
    { from: -2, to: 2, title: "Projection", ticks: [-2, -1, 0, 1, 2] },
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
      ? "Both fields are at right angles to the rod."
      : "One field is at right angles to the rod, so only the other path is left.";
  if (first * second > 0) return "The signs agree, so the paths reinforce each other.";
  return Math.abs(first + second) < 1e-9
    ? "<b>The paths cancel,</b> although each of them is received."
    : "The signs differ, so one path weakens the other.";
}

export default {
  own: { way: { value: -1 } },
  play: backAndForth("beta"),
  draw(state, _, { grip, narrow }) {
    const [first, second] = matches(state);
    const power = (first + second) ** 2;
    const meter = bar(
      "Power: the square of the sum",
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
      words: `Here ${term(first, 0)}, and ${term(second, 1)}. The sum is ${quantity("sum", first + second, 2)}.<br>${remark(first, second)}`,
    };
  },
};
