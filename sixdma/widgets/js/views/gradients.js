// The surrogate as a function of one sub-array's pose, the gradients (30) and (31), and the steps (36) and (37).
import { cached, chart, colourScale } from "../drawing/chart.js";
import {
  MAP,
  anglesOf,
  cells,
  gradientArrow,
  mapLine,
  poseMap,
  surrogateImage,
} from "../drawing/maps.js";
import { legend, panel, quantity } from "../drawing/panels.js";
import { arrow, crossMark, line, outlined, picture } from "../drawing/svg.js";
import {
  backtrack,
  boardObjective,
  channel,
  placeBoards,
  receive,
  slack,
} from "../mathematics/algorithm.js";
import { degrees, plus, radians, spaced } from "../mathematics/model.js";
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
    const map = poseMap(maxShift, offsets);
    const image = mapOnce(r, () => {
      const places = cells(map.reach, 61);
      return surrogateImage(
        places.map((z) => places.map((x) => value(centerOf({ x, z }, problem), r))),
      );
    });

    const limit = degrees(problem.maxAngle);
    const here = map.middle(state);
    const spin = map.track(state, state.beta, state.beta + 60 * Math.tanh(turn[1] / 6));
    const margin = map.at(map.reach, 0)[0] - map.at(maxShift, 0)[0];
    const positions = picture(
      "A map of the surrogate over the movable region, with the sub-array and its gradients",
      MAP,
      [
        map.ground(image),
        map.subArray(state, limit),
        mapLine([...state.trail.map(([x, z]) => map.at(x, z)), here]),
        outlined(
          ...(state.last?.refused ?? []).map(([x, , z]) => crossMark(map.at(x, z), "white", 4)),
        ),
        outlined(
          line(spin.slice(0, -4), "rose", 3.5),
          arrow(spin.at(-7), spin.at(-1), "rose", 3.5),
        ),
        gradientArrow(here, slide, { longest: margin, usual: 6, width: 3.5 }),
        map.rollKnob(grip),
        map.moveKnob(grip, "board", "The sub-array's position"),
      ],
      { surface: "board" },
    );

    const rolled = (beta) => value(c, anglesOf({ ...state, beta }));
    const [now, values] = [value(c, r), spaced(-limit, limit, 21).map(rolled)];
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const room = 0.05 + 0.08 * (most - least);
    const plot = chart(
      MAP,
      { from: -limit || -1, to: limit || 1, title: "Roll β (°)" },
      {
        from: least - room,
        to: most + room,
        title: "Change from the initial pose (nats)",
        margin: 56,
      },
    );
    const curve = picture(
      "The surrogate against the roll, with its tangent",
      MAP,
      [
        plot.frame,
        line(plot.curve(rolled, 41), "red", 2.4),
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
          at: (s) => plot.at(s.beta, rolled(s.beta)),
          colour: "antenna",
          label: "The roll",
        }),
      ],
      { surface: "tangent" },
    );

    const { last } = state;
    const told =
      last && Number.isFinite(last.halvings)
        ? `The last move was halved ${last.halvings} times.${last.refused.length ? " Each × is a trial that was worse." : ""}`
        : "";
    const key = legend([
      ["Surrogate", "red"],
      ["Its slope", "pink"],
    ]);
    return {
      panels: [
        panel("The surrogate against position", [positions, colourScale("lower", "higher")]),
        panel("The surrogate against roll", [curve, key]),
      ],
      words: `The surrogate has changed by ${quantity("value", now, 2)} nats from the initial pose. ${told}`,
    };
  },
};
