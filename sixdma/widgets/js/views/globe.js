// South and east at a path, on the global globe and on that of a rolled dipole: (9) to (11).
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { ORIGIN, camera } from "../drawing/scene.js";
import { arrow, faded, label, line, lines, offset, picture } from "../drawing/svg.js";
import { disc, fieldArrow, rod } from "../drawing/things.js";
import {
  apply,
  column,
  cross,
  degrees,
  dot,
  plus,
  radians,
  radiated,
  range,
  rotation,
  spaced,
  sphericalFrame,
  times,
} from "../mathematics/model.js";

const [RADIUS, ROD] = [126, 0.42];
// From the receiver's end, and far away. The sliders keep the path on this side of the globe.
const see = camera({ orbit: 84, height: 12 }, RADIUS, ORIGIN, 1e6);

const frameOf = (state) => sphericalFrame(radians(state.elevation), radians(state.azimuth));
const rolled = ({ beta }) => rotation([0, radians(beta), 0]);

// The runs of a curve on the globe that face the reader.
function visible(points) {
  const runs = [[]];
  for (const point of points) {
    if (dot(point, see.eye) >= 0) runs.at(-1).push(see(point));
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 1);
}

const point = (elevation, azimuth) => sphericalFrame(radians(elevation), radians(azimuth)).rho;
const parallel = (elevation) => spaced(-180, 180, 121).map((azimuth) => point(elevation, azimuth));
const GRID = [
  ...[-60, -30, 0, 30, 60].map(parallel),
  ...range(12, (i) => spaced(-90, 90, 46).map((elevation) => point(elevation, 30 * i))),
].flatMap(visible);

// The half circle from a pole, through a path, to the opposite pole.
function meridian(pole, rho) {
  const out = plus(rho, pole, -dot(rho, pole));
  const unit = times(1 / Math.hypot(...out), out);
  return spaced(0, Math.PI, 61).map((t) => plus(times(Math.cos(t), pole), unit, Math.sin(t)));
}

function globe(state, { rho, theta, phi }, [south, east], grip) {
  const [matrix, here] = [rolled(state), see(rho)];
  const axis = column(matrix, 2);
  const from = (vector, length) => see(plus(rho, vector, length));
  const equator = parallel(0).map((each) => apply(matrix, each));
  return picture(
    "A globe around a dipole. Where the path leaves it, arrows point south and east.",
    [340, 312],
    [
      disc([0, 0], RADIUS),
      faded(0.3, lines(GRID, "faint")),
      line([see(times(-1, axis)), see(axis)], "antenna", 1, "2 4"),
      rod([see(times(-ROD, axis)), see(times(ROD, axis))]),
      line([see(ORIGIN), here], "ink", 1.4),
      lines(visible(meridian([0, 0, 1], rho)), "faint", 1.4),
      faded(0.4, lines(visible(equator), "antenna")),
      faded(0.8, lines(visible(meridian(axis, rho)), "antenna", 1.4)),
      [theta, phi].map((vector) => arrow(here, from(vector, 0.42), "faint", 2.4)),
      [south, east].map((vector) => arrow(here, from(vector, 0.42), "antenna", 2.4)),
      label([0, -RADIUS - 20], "north pole", "faint"),
      Math.abs(state.beta) > 24 &&
        label(offset(see(times(1.08, axis)), 0, -2), "own pole", "antenna"),
      grip("antenna", {
        keys: ["beta"],
        detent: 90,
        at: (s) => see(times(ROD, column(rolled(s), 2))),
        colour: "antenna",
        label: "The antenna's tip, to roll it",
      }),
      grip("path", {
        keys: ["azimuth", "elevation"],
        detent: 90,
        at: (s) => see(frameOf(s).rho),
        colour: "ink",
        label: "The path",
      }),
    ],
    { surface: "path" },
  );
}

// As a map shows them, and as they look on the globe: south is down, and east is to the right.
function across({ theta, phi }, [south, east], narrow) {
  const radius = narrow ? 76 : 104;
  const flat = (vector) => [radius * dot(vector, phi), radius * dot(vector, theta)];
  const [x, y] = flat(south);
  const axis = (colour) => (vector) => arrow([0, 0], flat(times(1.18, vector)), colour, 2);
  return picture(
    "The same arrows in the plane across the path, with the field and its two components",
    [340, 2.7 * radius + 12],
    [
      disc([0, 0], radius),
      lines(
        [
          [
            [-radius, 0],
            [0, 0],
            [0, -radius],
          ],
        ],
        "edge",
      ),
      line(
        [
          [x, 0],
          [x, y],
          [0, y],
        ],
        "field",
        1.2,
        "4 4",
      ),
      [theta, phi].map(axis("faint")),
      [south, east].map(axis("antenna")),
      fieldArrow(flat, south),
      label([0, 1.18 * radius + 11], "south", "faint"),
      label([1.18 * radius + 5, 0], "east", "faint", "start"),
      label([x < 0 ? 7 : -7, y], ["F", "θ"], "field", x < 0 ? "start" : "end"),
      Math.abs(x) > 6 && label([x, y < 0 ? 13 : -13], ["F", "φ"], "field"),
    ],
  );
}

export default {
  own: { way: { value: -1 } },
  play: {
    pace: 0.04,
    tick: ({ beta, way }) => (Math.abs(beta + way) > 90 ? { way: -way } : { beta: beta + way }),
  },
  draw(state, _, { grip, narrow }) {
    const frame = frameOf(state);
    const south = radiated(rolled(state), frame.rho, { pattern: "dipole", slant: 0 }).along;
    const own = [south, cross(frame.rho, south)];
    const [down, right] = [dot(south, frame.theta), dot(south, frame.phi)];
    const key = legend([
      ["South and east", "faint"],
      ["The antenna's own", "antenna"],
    ]);
    return {
      panels: [
        panel("From the receiver's end", [globe(state, frame, own, grip), key]),
        panel("The plane across the path", [
          across(frame, own, narrow),
          legend([["The field", "field"]]),
        ]),
      ],
      words: `The ${tinted("field", "field")} points along the ${tinted("antenna's own south", "antenna")}, so it is slanted by ${quantity("slant", degrees(Math.atan2(right, down)), 0)}°.<br>Its global components are F<sub>θ</sub> = ${quantity("south", down, 2)} and F<sub>φ</sub> = ${quantity("east", right, 2)}.`,
    };
  },
};
