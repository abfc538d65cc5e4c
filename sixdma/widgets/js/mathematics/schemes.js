// From a scenario to rates: the paper's random channel, and the schemes as problems for Algorithm 2.
// A scenario and a scheme have the fields of the package's `Scenario` and `Scheme`.
import { algorithm2, channel, couplings, placeBoards, receive, userRates } from "./algorithm.js";
import { phasor, scaled } from "./complex.js";
import { fullyConnected } from "./connected.js";
import { ellipse, radians, range, slanted, sphericalFrame } from "./model.js";
import { generator } from "./random.js";

const linear = (decibels) => 10 ** (decibels / 10);

// Draw number `index` of `Scenario.draw`: each user's paths, by their angles and their gains.
export const draw = (scenario, seed, index) =>
  range(scenario.users, (k) => {
    const random = generator(seed, [index, k]);
    const distance = 20 + 80 * random();
    const variance =
      (linear(scenario.path_gain_db) * distance ** -scenario.path_loss_exponent) / scenario.paths;
    return range(scenario.paths, () => ({
      elevation: Math.asin(2 * random() - 1),
      azimuth: Math.PI * random(),
      gain: scaled(Math.sqrt(-variance * Math.log1p(-random())), phasor(random())),
      slant: 2 * Math.PI * random(),
    }));
  });

// A receiver's polarization for a path, under each value of a scenario's `polarization`.
const RECEIVERS = {
  random: (frame, slant) => ellipse(frame.rho, slanted(frame, slant)),
  vertical: ({ rho, theta }) => ellipse(rho, theta),
  horizontal: ({ rho, phi }) => ellipse(rho, phi),
  circular: ({ rho, theta }) => ellipse(rho, theta, Math.PI / 4),
};

// The same paths, by their vectors.
export const toPaths = (users, polarization = "random") =>
  users.map((user) =>
    user.map(({ elevation, azimuth, gain, slant }) => {
      const frame = sphericalFrame(elevation, azimuth);
      return {
        direction: frame.rho,
        gain,
        polarization: RECEIVERS[polarization](frame, slant),
      };
    }),
  );

const grid = ([across, up], pitch) =>
  range(across * up, (i) => [
    (Math.floor(i / up) - (across - 1) / 2) * pitch,
    0,
    ((i % up) - (up - 1) / 2) * pitch,
  ]);

export const pitch = ({ pitch_wavelengths, region_wavelengths, antennas }) =>
  pitch_wavelengths ?? region_wavelengths + 0.5 + Math.hypot(antennas[0] - 1, antennas[1] - 1) / 2;

// One draw as Algorithm 2 takes it. Each board starts at its `home` and `homeAngles`, and stays within
// `maxShift` and `maxAngle` of them.
export function pose(scenario, paths, { architecture, moves, turns, polarized }) {
  const overNoise = (path) => ({
    ...path,
    gain: scaled(linear(-scenario.noise_dbm / 2), path.gain),
  });
  const home = grid(scenario.subarrays, pitch(scenario));
  return {
    paths: couplings(
      paths.map((user) => user.map(overNoise)),
      polarized,
    ),
    offsets: grid(scenario.antennas, 0.5),
    home,
    homeAngles: home.map(() => [0, 0, 0]),
    maxShift: moves ? scenario.region_wavelengths / 2 : 0,
    maxAngle: turns ? radians(scenario.rotation_deg) : 0,
    power: linear(scenario.power_dbm),
    hybrid: architecture === "sub-connected",
  };
}

// What a design really delivers, whatever it believed about polarization.
export function evaluate(scenario, paths, { centers, angles, beams }) {
  const truth = pose(scenario, paths, { polarized: true });
  return userRates(receive(channel(placeBoards(truth, centers, angles)), beams));
}

// Where Algorithm 2 ends.
export function finish(problem, scaleFree = false) {
  let design;
  for (design of algorithm2(problem, scaleFree));
  return design;
}

// The users' rates under a scheme, as `sixdma.solve` gives them.
export function solve(scenario, paths, scheme, scaleFree = false) {
  const problem = pose(scenario, paths, scheme);
  const design = finish(problem, scaleFree);
  if (scheme.architecture === "fully-connected") {
    const h = channel(placeBoards(problem, design.centers, design.angles));
    design.beams = fullyConnected(h, design.beams, problem.home.length, problem.power, scaleFree);
  }
  return evaluate(scenario, paths, design);
}
