// The surrogate as a function of one sub-array's pose, the gradients (30) and (31), and the steps (36) and (37).
import { cached, chart, colourScale } from "../drawing/chart.js";
import {
  MAP,
  anglesOf,
  cells,
  gradientArrow,
  mapArrow,
  mapLine,
  poseMap,
  surrogateImage,
} from "../drawing/maps.js";
import { legend, panel, quantity } from "../drawing/panels.js";
import { crossMark, line, outlined, picture } from "../drawing/svg.js";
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

const [setOnce, mapOnce, rangeOnce] = [cached(), cached(), cached()];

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

// The changes that a roll gives anywhere in the region, so that the chart keeps one scale.
const usualValues = (problem) =>
  rangeOnce([], () => {
    const [places, rolls] = [problem.maxShift, problem.maxAngle].map((end) => spaced(-end, end, 9));
    const values = (c) =>
      rolls.map((beta) => problem.value(c, [0, beta, 0]) - problem.value(c, [0, 0, 0]));
    return places.flatMap((x) => places.flatMap((z) => values(centerOf({ x, z }, problem))));
  });

// Whether one of the values is at its limit, with a gradient that points beyond it.
const blocked = (values, gradient, limit) =>
  values.some((value, i) => Math.abs(value) > 0.999 * limit && value * gradient[i] > 0);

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
    const crosses = (state.last?.refused ?? [])
      .map(([x, , z]) => map.at(x, z))
      .filter(([x, y]) => Math.hypot(x - here[0], y - here[1]) > 14); // clear of the knob
    const margin = map.at(map.reach, 0)[0] - map.at(maxShift, 0)[0];
    const positions = picture(
      "A map of the surrogate over the movable region, with the sub-array and its gradients",
      MAP,
      [
        map.ground(image),
        map.subArray(state, limit),
        mapLine([...state.trail.map(([x, z]) => map.at(x, z)), here]),
        outlined(...crosses.map((at) => crossMark(at, "white", 4))),
        line(spin.slice(0, -4), "paper", 6.5),
        mapArrow(spin.at(-7), spin.at(-1), 3.5),
        line(spin.slice(0, -4), "pink", 3.5),
        gradientArrow(here, slide, { longest: margin, usual: 6, width: 3.5 }),
        map.rollKnob(grip),
        map.moveKnob(grip, "board", "The sub-array's position"),
      ],
      { surface: "board" },
    );

    const level = value(c, anglesOf({ ...state, beta: 0 }));
    const rolled = (beta) => value(c, anglesOf({ ...state, beta })) - level;
    const [now, values] = [value(c, r), spaced(-limit, limit, 21).map(rolled)];
    const [least, most] = [Math.min, Math.max].map((end) =>
      end(...values, ...usualValues(problem)),
    );
    const [low, high] = [Math.floor(least - 0.5), Math.ceil(most + 0.5)];
    const plot = chart(
      MAP,
      { from: -limit || -1, to: limit || 1, title: "Roll β (°)" },
      {
        from: low,
        to: high,
        title: "Change from a roll of 0 (nats)",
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
            [-9, 9].map((d) => plot.at(state.beta + d, now - level + radians(d) * turn[1])),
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
    const edge = blocked([state.x, 0, state.z], slide, maxShift);
    const told = [
      edge && "The region's edge blocks the move.",
      blocked(r, turn, problem.maxAngle) && "An angle's limit blocks the rotation.",
      !edge &&
        Number.isFinite(last?.halvings) &&
        `The last move was halved ${last.halvings} times.`,
      crosses.length > 0 && "Each × is a trial that was worse.",
    ];
    const key = legend([
      ["Surrogate", "red"],
      ["Its slope", "pink"],
    ]);
    return {
      panels: [
        panel("The surrogate against position", [positions, colourScale("lower", "higher")]),
        panel("The surrogate against roll", [curve, key]),
      ],
      words: `The surrogate is ${quantity("value", now, 2)} nats, measured from its value at x = z = 0 with no rotation.
        ${told.filter(Boolean).join(" ")}`,
    };
  },
};
