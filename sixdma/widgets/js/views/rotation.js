// A sub-array, its axes and the matrix (1), in either order of the three rotations.
import { callouts } from "../drawing/callouts.js";
import { panel, quantity, tinted } from "../drawing/panels.js";
import { ORIGIN, camera, floor, ring } from "../drawing/scene.js";
import { arrow, line, picture } from "../drawing/svg.js";
import { subArray } from "../drawing/things.js";
import {
  apply,
  clamp,
  column,
  degrees,
  dot,
  plus,
  radians,
  range,
  rotation,
  sum,
  times,
} from "../mathematics/model.js";

const NAMES = ["alpha", "beta", "gamma"];
const COLOURS = ["red", "green", "blue"];
const ORDERS = ["Rz Ry Rx", "Rx Ry Rz"];
const MOVES = [
  ["gamma", "beta"],
  ["gamma", "alpha"],
  ["alpha", "beta"],
]; // the angles that move each axis most
const [LOCAL, GLOBAL] = [0.72, 0.9]; // the lengths of the axes

const unit = (i, length = 1) => range(3, (j) => (i % 3 === j ? length : 0));

// While it plays, `turns` of the three have been made.
const place = (state, axis) => (state.order ? 2 - axis : axis);
const angles = (state) =>
  NAMES.map((name, axis) => radians(state[name]) * clamp(state.turns - place(state, axis), 0, 1));
const turned = (state) => rotation(angles(state), state.order === 1);
const active = (state) => place(state, Math.floor(state.turns));

// The global axes. The one that is in use is black, with a ring around it.
const globals = (state, see) =>
  range(3, (i) => {
    const [way, used] = [unit(i), state.turns < 3 && active(state) === i];
    const [at, colour] = [see(times(GLOBAL, way)), used ? "ink" : "faint"];
    const around = ring(unit(i + 1, 0.12), unit(i + 2, 0.12), times(0.52, way));
    const drawn = [
      arrow([0, 0], at, colour, used ? 2.4 : 1),
      used && line(around.map(see), "ink", 1.5),
    ];
    return { way, at, from: [0, 0], colour, text: "xyz"[i], drawn };
  });
const shafts = (axes) => axes.map(({ from, at }) => [from, at]);

function scene(state, offsets, grip, frame) {
  const [matrix, see] = [turned(state), camera(state, 0.52 * frame[1])];
  const tip = (s, j) => see(times(LOCAL, column(turned(s), j)));
  const locals = COLOURS.map((colour, j) => {
    const way = column(matrix, j);
    const drawn = arrow([0, 0], see(times(LOCAL - 0.06, way)), colour, 2.2);
    return { way, at: tip(state, j), from: [0, 0], colour, text: `${"xyz"[j]}′`, drawn };
  });
  const axes = [...locals, ...globals(state, see)];
  const layers = axes.toReversed(); // a local axis covers a global one
  const normal = column(matrix, 1);
  const behind = ({ way }) => dot(way, normal) * dot(see.eye, normal) < -1e-9;
  const rods = offsets.map((offset) =>
    [-0.14, 0.14].map((z) => see(apply(matrix, plus(offset, unit(2, z))))),
  );
  return picture(
    "A sub-array with its local axes, rotated in the global coordinate system",
    frame,
    [
      floor(see, [0, 0, -0.6], 0.66, 0.2),
      layers.filter(behind).map(({ drawn }) => drawn),
      subArray(see, matrix, ORIGIN, offsets, { width: 7 }),
      layers.filter((axis) => !behind(axis)).map(({ drawn }) => drawn),
      callouts(frame, axes, {
        knobs: locals.map(({ at }) => at),
        strokes: [...shafts(axes), ...rods],
      }),
      // A knob sets two angles, and neither rotates about its axis. So it has no axis's colour,
      // which the sliders would take.
      MOVES.map((keys, j) =>
        grip(`axis${j}`, {
          keys,
          at: (s) => tip(s, j),
          colour: "ink",
          label: `The sub-array's ${"xyz"[j]} axis`,
        }),
      ),
    ],
    { orbit: true },
  );
}

// The other order has a picture of its own, from the same camera, so it never covers the sub-array.
function ghost(state, offsets, frame) {
  const see = camera(state, frame[1] / 2);
  const locals = range(3, (j) => {
    const at = see(times(LOCAL, column(turned(state), j)));
    const drawn = line([[0, 0], at], COLOURS[j], 1.5, "3 4");
    return { at, from: [0, 0], colour: COLOURS[j], text: `${"xyz"[j]}′`, drawn };
  });
  const axes = [...globals(state, see), ...locals];
  return picture(
    "The sub-array after the same rotations in the other order",
    frame,
    [
      axes.map(({ drawn }) => drawn),
      subArray(see, turned(state), ORIGIN, offsets, { ghost: true, width: 4 }),
      callouts(frame, axes, { strokes: shafts(axes), size: 16 }),
    ],
    { orbit: true },
  );
}

function entries(matrix) {
  const heads = COLOURS.map((colour, j) => tinted(`${"xyz"[j]}′`, colour));
  const cells = matrix.flatMap((row, i) =>
    row.map((value, j) => tinted(quantity(`R${i}${j}`, value, 2), COLOURS[j])),
  );
  return `<div><div class="matrix heads">${heads.join("")}</div><div class="matrix">${cells.join("")}</div></div>`;
}

function readout(state, other) {
  if (state.turns < 3)
    return `The sub-array rotates by ${"αβγ"[active(state)]} about the global ${"xyz"[active(state)]} axis.`;
  const trace = sum(turned(state).map((row, i) => dot(row, turned(other)[i])));
  const apart = degrees(Math.acos(clamp((trace - 1) / 2, -1, 1)));
  const locked = Math.abs(state.beta) === 90;
  return `The other order, ${ORDERS[other.order]}, ends ${quantity("apart", apart, 1)}° away from this one.
    <b class="found">${locked ? "Gimbal lock: α and γ have the same rotation axis." : ""}</b>`;
}

export default {
  own: { turns: { value: 3 } },
  settle: (_, __, by) => by && by !== "camera" && { turns: 3 },
  play: {
    start: ({ turns }) => turns === 3 && { turns: 0 },
    tick: ({ turns }, _, { seconds }) => turns < 3 && { turns: Math.min(3, turns + seconds / 1.3) },
  },
  draw(state, { offsets }, { grip, narrow }) {
    const other = { ...state, order: 1 - state.order };
    const space = scene(state, offsets, grip, narrow ? [340, 236] : [440, 350]);
    const matrix = entries(turned(state));
    const second = ghost(other, offsets, [200, narrow ? 156 : 180]);
    const title = `R = ${ORDERS[state.order]}`;
    const pair = panel(title, matrix, "third") + panel("The other order", second, "third");
    return {
      panels: narrow
        ? [panel("", [space, `<div class="panels">${pair}</div>`])]
        : [
            panel("The sub-array", space, "most"),
            panel(title, [matrix, panel("The other order", second, "")], "third"),
          ],
      words: readout(state, other),
    };
  },
};
