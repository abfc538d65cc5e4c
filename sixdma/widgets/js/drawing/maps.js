// A map over the positions of a sub-array's centre, and the sub-array on it, at true scale.
import { apply, radians, range, rotation } from "../mathematics/model.js";
import { bitmap, chart, heatMap } from "./chart.js";
import { arrow, coordinates, faded, line, offset } from "./svg.js";
import { rod, subArray } from "./things.js";

export const MAP = [340, 332];

// How far a plate's corner is from its centre, in wavelengths. No rotation takes it further.
export const plateRadius = (offsets) =>
  Math.max(...offsets.map(([x, , z]) => Math.hypot(Math.abs(x) + 0.2, Math.abs(z) + 0.2)));

// The middles of a map's cells, from −reach to reach.
export const cells = (reach, count) => range(count, (i) => reach * ((2 * i + 1) / count - 1));

const square = (at, half) =>
  [-1, 1, 1, -1, -1].map((x, i) => at(x * half, i % 4 < 2 ? -half : half));

// The movable region's dashed edge. The map is darkened beyond it, where the centre cannot go.
export const region = (at, maxShift, reach) => [
  `<path d="${[reach, maxShift].map((half) => `M${coordinates(square(at, half))}`).join("")}" fill-rule="evenodd" fill="var(--night)" opacity="0.6"/>`,
  line(square(at, maxShift), "paper", 1.8),
  line(square(at, maxShift), "faint", 1.8, "4 4"),
];

// A surrogate falls far below its top. The square leaves most of the colours for the upper part.
export function surrogateImage(rows) {
  const [low, high] = [Math.min, Math.max].map((end) => end(...rows.map((row) => end(...row))));
  return bitmap(rows, (value) => ((value - low) / (high - low)) ** 2);
}

// A white line with a dark edge, which shows on every colour of a map.
export const mapLine = (points) =>
  faded(0.6, line(points, "night", 3.2)) + line(points, "white", 1.4);

// A pink arrow with an edge, which shows on every colour of a map.
export function mapArrow(from, to, width) {
  const more = 3.5 / (Math.hypot(to[0] - from[0], to[1] - from[1]) || 1);
  const beyond = offset(to, more * (to[0] - from[0]), more * (to[1] - from[1]));
  return arrow(from, beyond, "paper", width + 3) + arrow(from, to, "pink", width);
}

// A gradient in x and z, from a point. Its arrow grows with it, to at most `longest`, and has
// three quarters of that length for a gradient of the size `usual`. One that would be only a head
// is left out.
export function gradientArrow(from, [x, , z], { longest, usual, width }) {
  const steep = Math.hypot(x, z);
  const length = longest * Math.tanh(steep / usual);
  const to = offset(from, (length * x) / steep, (-length * z) / steep);
  return length > 13 && mapArrow(from, to, width);
}

// An isotropic antenna. It has no size, so its rod is not to scale.
export function bareAntenna(middle) {
  const ends = [-17, 17].map((down) => offset(middle, 0, down));
  return line(ends, "paper", 9) + rod(ends, "antenna", 6);
}

export const anglesOf = ({ alpha, beta, gamma }) => [alpha, beta, gamma].map(radians);

// A square without axes, in place of a chart.
const plain = ({ middle, side }, reach) => ({
  at: (x, z) => offset(middle, (side * x) / (2 * reach), (-side * z) / (2 * reach)),
  place: `x="${middle[0] - side / 2}" y="${middle[1] - side / 2}" width="${side}" height="${side}"`,
});

// The map reaches so far beyond the movable region that the plate and its knobs stay on it.
// With a `box`, which is {middle, side}, it fills that square and has no axes.
export function poseMap(maxShift, offsets, box) {
  const stem = plateRadius(offsets) + 0.04;
  const reach = maxShift + 1.15 * stem;
  const side = (name) => ({ from: -reach, to: reach, title: `${name} (wavelengths)`, margin: 46 });
  const axes = box ? plain(box, reach) : chart(MAP, side("x"), side("z"));
  const see = ([x, , z]) => axes.at(x, z);
  const middle = ({ x, z }) => axes.at(x, z);
  // A point of the sub-array, from its own frame.
  function on(state, local) {
    const [x, , z] = apply(rotation(anglesOf(state)), local);
    return axes.at(state.x + x, state.z + z);
  }
  const top = (state) => on(state, [0, 0, stem]);
  const track = (state, from, to) =>
    range(25, (i) => top({ ...state, beta: from + ((to - from) * i) / 24 }));
  return {
    reach,
    at: axes.at,
    middle,
    on,
    track,
    ground: (image) => [axes.frame, heatMap(axes, image), region(axes.at, maxShift, reach)],
    // The sub-array, its stem, and the arc on which the stem's knob rolls it by up to `limit`.
    // The arc is dotted where the knob can go `further`.
    subArray: (state, limit, further = limit) => [
      further > limit && line(track(state, -further, further), "white", 1.4, "1 4"),
      mapLine(track(state, -limit, limit)),
      mapLine([middle(state), top(state)]),
      subArray(see, rotation(anglesOf(state)), [state.x, 0, state.z], offsets, {
        clear: true,
        width: 4.5,
      }),
    ],
    moveKnob: (grip, name, label) =>
      grip(name, { keys: ["x", "z"], at: middle, colour: "antenna", label }),
    rollKnob: (grip) =>
      grip("roll", { keys: ["beta"], at: top, colour: "antenna", label: "The sub-array's roll" }),
  };
}
