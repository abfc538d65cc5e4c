// A sub-array, its axes and the matrix (1), in either order of the three rotations.
import { panel, quantity, tinted } from "../drawing/panels.js";
import { ORIGIN, camera, floor, globalAxes, ring } from "../drawing/scene.js";
import { arrow, label, line, offset, picture } from "../drawing/svg.js";
import { subArray } from "../drawing/things.js";
import {
  clamp,
  column,
  degrees,
  dot,
  radians,
  range,
  rotation,
  sum,
  times,
} from "../mathematics/model.js";

const NAMES = ["alpha", "beta", "gamma"];
const COLOURS = ["red", "green", "blue"];
const MOVES = [
  ["gamma", "beta"],
  ["gamma", "alpha"],
  ["alpha", "beta"],
]; // the angles that move each axis most

// While it plays, `turns` of the three have been made.
const place = (state, axis) => (state.order ? 2 - axis : axis);
const angles = (state) =>
  NAMES.map((name, axis) => radians(state[name]) * clamp(state.turns - place(state, axis), 0, 1));
const turned = (state) => rotation(angles(state), state.order === 1);

export default {
  own: { turns: { value: 3 } },
  settle: (_, __, by) => by && by !== "camera" && { turns: 3 },
  play: {
    start: ({ turns }) => turns === 3 && { turns: 0 },
    tick: ({ turns }, _, { seconds }) => turns < 3 && { turns: Math.min(3, turns + seconds / 1.3) },
  },
  draw(state, { offsets }, { grip }) {
    const [matrix, other] = [turned(state), rotation(angles(state), state.order !== 1)];
    const see = camera(state, 128);
    const active = place(state, Math.floor(state.turns));
    const unit = (i) => range(3, (j) => (i % 3 === j ? 0.7 : 0));
    const space = picture(
      "A sub-array with its local axes, rotated in the global coordinate system",
      [340, 320],
      [
        floor(see, [0, 0, -0.75], 1.1, 0.25),
        globalAxes(see, 1.15),
        state.turns < 3 &&
          line(ring(unit(active + 1), unit(active + 2)).map(see), "ink", 1.5, "4 4"),
        subArray(see, other, ORIGIN, offsets, { ghost: true }),
        subArray(see, matrix, ORIGIN, offsets),
        COLOURS.map((colour, j) => arrow([0, 0], see(times(0.8, column(matrix, j))), colour, 2.4)),
        COLOURS.map((colour, j) =>
          label(offset(see(times(0.88, column(matrix, j))), -20, 4), `${"xyz"[j]}′`, colour),
        ),
        COLOURS.map((colour, j) =>
          grip(`axis${j}`, {
            keys: MOVES[j],
            at: (s) => see(times(0.88, column(turned({ ...s, turns: state.turns }), j))),
            colour,
            label: `The sub-array's ${"xyz"[j]} axis`,
          }),
        ),
      ],
      { orbit: true },
    );
    const cells = matrix.flatMap((row, i) =>
      row.map((value, j) => tinted(quantity(`R${i}${j}`, value), COLOURS[j])),
    );
    const entries = `<div class="matrix">${cells.join("")}</div><p>Its columns are the sub-array's local axes x′, y′ and z′.</p>`;

    const trace = sum(matrix.map((row, i) => dot(row, other[i])));
    let words = `The other order, in grey, ends ${quantity("apart", degrees(Math.acos(clamp((trace - 1) / 2, -1, 1))), 1)}° away from this one.`;
    if (Math.abs(state.beta) === 90)
      words += ' <b class="found">Gimbal lock: α and γ have the same rotation axis.</b>';
    if (state.turns < 3)
      words = `It rotates by ${"αβγ"[active]} about the global ${"xyz"[active]} axis.`;
    return { panels: [panel("The sub-array", space), panel("The matrix R", entries)], words };
  },
};
