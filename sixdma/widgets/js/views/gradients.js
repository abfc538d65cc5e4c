// The surrogate as a function of one sub-array's pose, the gradients (30) and (31), and the steps (36) and (37).
import { bitmap, cached, chart, colourScale, heatMap } from "../drawing/chart.js";
import { fixed, panel, quantity, tinted } from "../drawing/panels.js";
import { subArray } from "../drawing/things.js";
import { arc, arrow, crossMark, line, offset, outlined, picture } from "../drawing/svg.js";
import {
  backtrack,
  boardObjective,
  channel,
  placeBoards,
  receive,
  slack,
} from "../mathematics/algorithm.js";
import { clamp, column, degrees, plus, radians, rotation, spaced } from "../mathematics/model.js";
import { pose } from "../mathematics/schemes.js";

const [setOnce, mapOnce] = [cached(), cached()];

// The first sub-array's objective, minus its value in the initial pose, where the surrogate is tight.
const setUp = ({ scenario, paths, beams }) =>
  setOnce([], () => {
    const problem = pose(scenario, paths, { moves: true, turns: true, polarized: true });
    const boards = placeBoards(problem, problem.home, problem.homeAngles);
    const [received, center, angles] = [
      receive(channel(boards), beams),
      problem.home[0],
      problem.homeAngles[0],
    ];
    const { value, gradients } = boardObjective(boards[0], 0, beams, received, slack(received));
    const rest = value(center, angles);
    return { ...problem, center, gradients, value: (c, r) => value(c, r) - rest };
  });

const anglesOf = ({ alpha, beta, gamma }) => [alpha, beta, gamma].map(radians);
const centerOf = ({ x, z }, { center }) => plus(center, [x, 0, z]);

function step(state, data) {
  const problem = setUp(data);
  const { value, gradients, center, maxShift, maxAngle } = problem;
  const [start, angles, tried] = [centerOf(state, problem), anglesOf(state), []];
  const [right, , up] = gradients(start, angles).slide;
  const c = backtrack(
    (trial) => (tried.push(trial), value(trial, angles)),
    start,
    [right, 0, up],
    center,
    maxShift,
  );
  const [alpha, beta, gamma] = backtrack(
    (trial) => value(c, trial),
    angles,
    gradients(c, angles).turn,
    [0, 0, 0],
    maxAngle,
  ).map(degrees);
  const [x, , z] = plus(c, center, -1);
  const refused = tried.slice(1, -1).map((trial) => plus(trial, center, -1));
  const halvings = Math.round(
    Math.log2((10 * Math.hypot(right, up)) / Math.hypot(x - state.x, z - state.z)),
  );
  const gain = value(c, [alpha, beta, gamma].map(radians)) - value(start, angles);
  return {
    x,
    z,
    alpha,
    beta,
    gamma,
    trail: [...state.trail, [state.x, state.z]],
    last: { refused, halvings, gain },
  };
}

export default {
  own: { trail: { value: [] }, last: { value: null } },
  settle: (_, __, by) => by && by !== "button" && { trail: [], last: null },
  buttons: { step: { label: "Take a step", press: step } },
  play: { pace: 0.7, tick: (state, data) => !(state.last?.gain < 1e-3) && step(state, data) },
  draw(state, data, { grip }) {
    const problem = setUp(data);
    const { value, gradients, maxShift, offsets } = problem;
    const [c, r] = [centerOf(state, problem), anglesOf(state)];
    const { slide, turn } = gradients(c, r);
    const { image, low, high } = mapOnce(r, () => {
      const places = spaced(-maxShift, maxShift, 49);
      const rows = places.map((z) => places.map((x) => value(centerOf({ x, z }, problem), r)));
      const ends = [Math.min(...rows.flat()), Math.max(...rows.flat())];
      return {
        low: ends[0],
        high: ends[1],
        image: bitmap(
          rows.map((row) => row.map((each) => ((each - ends[0]) / (ends[1] - ends[0])) ** 2)),
        ),
      };
    });

    const side = (name) => ({
      from: -maxShift,
      to: maxShift,
      title: `Shift along ${name} (wavelengths)`,
      margin: 54,
    });
    const axes = chart([340, 324], side("x"), side("z"));
    const here = axes.at(state.x, state.z);
    const small = ([x, , z]) => offset(here, 62 * x, -62 * z);
    const steep = Math.hypot(slide[0], slide[2]);
    const length = (78 * Math.tanh(steep / 6)) / (steep || 1);
    const spin = arc(
      here,
      44,
      Math.PI / 2 - r[1],
      Math.PI / 2 - r[1] - 1.3 * Math.tanh(turn[1] / 2),
    );
    const stem = (s) =>
      (([x, , z]) => offset(axes.at(s.x, s.z), 44 * x, -44 * z))(column(rotation(anglesOf(s)), 2));
    const map = picture(
      "A map of the surrogate over the movable region, with the sub-array and its gradients",
      [340, 324],
      [
        axes.frame,
        heatMap(axes, image),
        line([...state.trail.map(([x, z]) => axes.at(x, z)), here], "hot", 1.5),
        state.last?.refused.map(([x, , z]) => crossMark(axes.at(x, z), "hot")),
        subArray(small, rotation(r), [0, 0, 0], offsets),
        line([here, stem(state)], "rose", 1.5),
        outlined(
          line(spin.slice(0, -6), "rose", 3.5),
          arrow(spin.at(-10), spin.at(-1), "rose", 3.5),
        ),
        outlined(arrow(here, offset(here, length * slide[0], -length * slide[2]), "hot", 3.5)),
        grip("roll", {
          keys: ["beta"],
          at: stem,
          colour: "rose",
          label: "The sub-array's top, to roll it",
        }),
        grip("board", {
          keys: ["x", "z"],
          at: (s) => axes.at(s.x, s.z),
          colour: "hot",
          label: "The sub-array",
        }),
      ],
      { surface: "board" },
    );

    const limit = degrees(problem.maxAngle);
    const rolled = (beta) => value(c, anglesOf({ ...state, beta }));
    const [now, values] = [value(c, r), spaced(-limit, limit, 21).map(rolled)];
    const [least, most] = [Math.min(...values) - 0.05, Math.max(...values) + 0.05];
    const plot = chart(
      [340, 300],
      { from: -limit, to: limit, title: "Roll β (°)" },
      { from: least, to: most, title: "Nats", margin: 56 },
    );
    const curve = picture(
      "The surrogate against the roll, with its tangent",
      [340, 300],
      [
        plot.frame,
        line(plot.curve(rolled, 41), "ink", 2.4),
        plot.clipped(
          line(
            [-9, 9].map((d) => plot.at(state.beta + d, now + radians(d) * turn[1])),
            "pink",
            3.5,
          ),
        ),
        grip("tangent", {
          keys: ["beta"],
          level: true,
          at: (s) => plot.at(s.beta, clamp(rolled(s.beta), least, most)),
          colour: "pink",
          label: "The roll",
        }),
      ],
      { surface: "tangent" },
    );

    const { last } = state;
    const told =
      last && Number.isFinite(last.halvings)
        ? `The position step was halved ${last.halvings} times: ${last.halvings - last.refused.length} trials were outside the region, and ${last.refused.length} (×) were worse.`
        : "";
    return {
      panels: [
        panel("The surrogate against position", [
          map,
          colourScale(fixed(low, 1), `${fixed(high, 1)} nats`),
        ]),
        panel("The surrogate against roll", curve),
      ],
      words: `The surrogate is ${quantity("value", now)} nats from its value in the initial pose. ${tinted("Its derivatives in x and z", "red")} are
        ${quantity("by-x", slide[0], 2)} and ${quantity("by-z", slide[2], 2)}, and ${tinted("its derivative in β", "pink")} is ${quantity("by-beta", turn[1], 2)}. ${told}`,
    };
  },
};
