// A wave at its receiver: the field, the rods and the projections, in a scene or seen end on.
import { link } from "../mathematics/link.js";
import { cross, dot, radians, times } from "../mathematics/model.js";
import { camera } from "./scene.js";
import { faded } from "./svg.js";
import { atPhase, crossedRods, fieldArrow, fieldTrace, projection } from "./things.js";

// The radius of a receiver's disc is 1. The strongest field is shorter, so the rod's ends show.
export const [FIELD, KNOB] = [0.82, 1.04];

// `see` has its origin at the receiver. A short second rod adds little, so its projection is pale.
// Between linear ends, pale arrows stay at the field's peak while the others oscillate.
export function reception(see, state, width) {
  const { frame, field, wanted, axis } = link(state);
  const seeField = (vector) => see(times(FIELD, vector));
  const [now, peak] = [state.phase, Math.PI].map((phase) => atPhase(field, phase));
  const thin = width / 2 - 1.5;
  return [
    crossedRods(see, wanted, "receiver", width),
    state.sent !== 0 && fieldTrace(seeField, field),
    state.sent === 0 &&
      state.heard === 0 &&
      faded(0.5, projection(seeField, peak, axis, thin), fieldArrow(seeField, peak)),
    state.heard !== 0 &&
      faded(
        Math.abs(Math.tan(radians(state.heard))).toFixed(2),
        projection(seeField, now, cross(frame.rho, axis), thin),
      ),
    projection(seeField, now, axis, thin),
    fieldArrow(seeField, now),
  ];
}

// The view along the path from the end that is nearer to the scene's camera, so that it is never
// the mirror image of the scene.
export function alongPath(state, radius) {
  const { rho, theta, phi } = link(state).frame;
  const behind = dot(rho, camera(state, 1).eye) <= 0;
  const see = (vector) => [
    (behind ? -radius : radius) * dot(vector, phi),
    radius * dot(vector, theta),
  ];
  return Object.assign(see, { behind });
}

export const dial = (grip, radius) =>
  grip("dial", {
    keys: ["slant"],
    detent: 45,
    at: (state) => alongPath(state, radius)(times(-KNOB, link(state).axis)),
    colour: "receiver",
    label: "The receiver's tip, seen along the path",
  });
