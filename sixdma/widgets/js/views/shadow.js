// Proposition 1: the axis rotates past the path. Its projection is smooth where the factors are not.
import { chart } from "../drawing/chart.js";
import { legend, panel, quantity, tinted } from "../drawing/panels.js";
import { ORIGIN, camera, floor, ring } from "../drawing/scene.js";
import { rod } from "../drawing/things.js";
import { arrow, circle, label, line, offset, picture, polygon } from "../drawing/svg.js";
import { column, dipole, plus, radians, rotation, spaced, times } from "../mathematics/model.js";

const [PATH, RECEIVER, SCREEN] = [
  [0, 1, 0],
  [0, 0, -1],
  [0, 1.9, 0],
];

// An upright dipole is rolled aside by `miss`, and then pitched until it is `swing` above the path.
const turned = ({ swing, miss }) => rotation([radians(swing - 90), radians(miss), 0], true);
const gains = (state) => dipole(turned(state), PATH, RECEIVER);

export default {
  own: { way: { value: -1 } },
  play: {
    pace: 0.035,
    tick: ({ swing, way }) => (Math.abs(swing + way) > 90 ? { way: -way } : { swing: swing + way }),
  },
  draw(state, _, { grip }) {
    const see = camera(state, 100, [0, 0.8, 0]);
    const axis = column(turned(state), 2);
    const shadow = plus(SCREEN, [axis[0], 0, axis[2]]);
    const space = picture(
      "The antenna's axis, and its projection onto the plane perpendicular to the path",
      [340, 300],
      [
        floor(see, [0, 0.9, -1.1], 1.6, 0.4),
        polygon(ring([1.05, 0, 0], [0, 0, 1.05], SCREEN).map(see), "blue", 0.1, "faint"),
        line(
          [-1, 1].map((t) => see(plus(SCREEN, RECEIVER, t))),
          "blue",
          1.5,
          "5 4",
        ),
        line([see(ORIGIN), see(SCREEN)], "faint", 1.5),
        line(
          spaced(-90, 90, 40).map((swing) => see(column(turned({ ...state, swing }), 2))),
          "faint",
          1,
          "2 4",
        ),
        line([see(axis), see(shadow)], "orange", 1.2, "3 3"),
        arrow(see(SCREEN), see(shadow), "orange", 4),
        circle(see(SCREEN), 2.5, "ink"),
        rod([see(times(-0.35, axis)), see(axis)], "ink", 6),
        label(offset(see(times(-0.35, axis)), -4, 16), "axis"),
        label(offset(see(plus(SCREEN, [0, 0, 1.05])), 0, -12), "projection", "orange"),
        grip("axis", {
          keys: ["swing"],
          at: (s) => see(column(turned(s), 2)),
          colour: "ink",
          label: "The axis's tip",
        }),
      ],
      { orbit: true },
    );

    const axes = chart(
      [340, 270],
      { from: -90, to: 90, title: "Tilt from the path (°)", ticks: [-90, -45, 0, 45, 90] },
      { from: -1.3, to: 1.3, ticks: [-1, 0, 1] },
    );
    const curve = (key, from, to) =>
      spaced(from, to, 120).map((swing) => axes.at(swing, gains({ ...state, swing })[key]));
    const now = gains(state);
    const curves = picture(
      "The pattern, the polarization match and their product, against the tilt",
      [340, 270],
      [
        axes.frame,
        [
          ["pattern", "green", 6],
          ["match", "blue", 2.5],
          ["product", "red", 2.5],
        ].map(([key, colour, ...look]) => [
          line(curve(key, -90, -1e-3), colour, ...look),
          line(curve(key, 1e-3, 90), colour, ...look),
          circle(axes.at(state.swing, now[key] ?? 0), now[key] === null ? 0 : 4, colour),
        ]),
        grip("swing", {
          keys: ["swing"],
          level: true,
          at: (s) => axes.at(s.swing, gains(s).product),
          colour: "red",
          label: "The tilt",
        }),
      ],
      { surface: "swing" },
    );
    const key = legend([
      ["A<sub>E</sub>", "green"],
      ["A<sub>P</sub>", "blue"],
      ["their product", "red"],
    ]);
    return {
      panels: [panel("The projection", space), panel("The factors", [curves, key])],
      words: `${tinted("A<sub>E</sub>", "green")} = ${quantity("pattern", now.pattern)} and ${tinted("A<sub>P</sub>", "blue")} = ${quantity("match", now.match)},
        and ${tinted("the weight", "red")} is ${quantity("product", now.product)}.
        <b class="found">${now.sent ? "" : "The projection is zero, and has no direction."}</b>`,
    };
  },
};
