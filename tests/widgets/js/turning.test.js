// The pictures of `rotation`, `shadow` and `circles`, read back from their SVG.
import assert from "node:assert/strict";
import { test } from "node:test";
import { range } from "../../../sixdma/widgets/js/mathematics/model.js";
import circles from "../../../sixdma/widgets/js/views/circles.js";
import rotation from "../../../sixdma/widgets/js/views/rotation.js";
import shadow from "../../../sixdma/widgets/js/views/shadow.js";

const OFFSETS = [-0.25, 0.25].flatMap((x) => [-0.25, 0.25].map((z) => [x, 0, z]));
// With Q = I and p = 2, each phase has the cost 1 − 4 cos φ, and the gradient b − 2.
const COST = {
  columns: range(4, (i) => range(8, (k) => +(k === 2 * i))),
  linear: range(8, (k) => (k % 2 ? 0 : 2)),
  lowest: -12,
};
const phases = (phase) => Object.fromEntries(range(4, (i) => [`phase${i}`, phase]));
const walking = (phase) => ({ ...phases(phase), stage: 0, chosen: 0, costs: [] });

function draw(view, state, data, narrow = false) {
  const grip = (_, { at, colour }) => `<g data-grip="${colour}" at="${at(state)}"></g>`;
  const { panels } = view.draw(state, data, { grip, narrow });
  return { panels, pictures: panels.join("").match(/<svg.*?<\/svg>/gs) };
}
const numbers = (text) => text.split(/[ ,]/).map(Number);

// An arrow's tail and tip: a line, and then a head of the same colour.
function arrowOf(svg, colour) {
  const shaft = `<polyline points="(\\S+) [^"]+"[^>]*><polygon points="(\\S+) [^"]+" fill="var\\(--${colour}\\)"`;
  const [tail, tip] = svg.match(new RegExp(shaft)).slice(1).map(numbers);
  return { tail, tip, right: tip[0] - tail[0], up: tail[1] - tip[1] };
}

// A letter is taken as 7 by 14 px, and a knob as 16 px wide.
function assertClear(svg, state) {
  const frame = numbers(svg.match(/viewBox="([^"]+)"/)[1]).slice(2);
  const words = [
    ...svg.matchAll(/<text transform="translate\(([^)]+)\)[^>]*"middle"[^>]*>([^<]*)/g),
  ];
  const knobs = [...svg.matchAll(/ at="([^"]+)"/g)].map(([, at]) => [numbers(at), [8, 8]]);
  const boxes = words.map(([, at, text]) => [numbers(at), [3.5 * text.length, 7], text]);
  assert.ok(boxes.length >= 2); // a zero step leaves only the phase factor and the tangent
  boxes.forEach(([at, half, text], i) => {
    const why = `${text} at ${JSON.stringify(state)}`;
    assert.ok(
      [0, 1].every((k) => Math.abs(at[k]) + half[k] <= frame[k] / 2),
      why,
    );
    for (const [other, size] of [...knobs, ...boxes.slice(0, i)])
      assert.ok(
        [0, 1].some((k) => Math.abs(at[k] - other[k]) >= half[k] + size[k]),
        why,
      );
  });
}

test("no label covers another or a knob, or leaves its picture", () => {
  // Irrational strides spread the states evenly.
  const spread = (i, root, low, high) =>
    Math.round(low + (high - low) * ((i * Math.sqrt(root)) % 1));
  for (const i of range(120)) {
    const view = { orbit: spread(i, 2, -180, 180), height: spread(i, 3, -30, 85) };
    const [alpha, beta, gamma] = [5, 7, 11].map((root) => spread(i, root, -90, 90));
    for (const [drawn, state, data] of [
      [rotation, { ...view, alpha, beta, gamma, order: 0, turns: 3 }, { offsets: OFFSETS }],
      [shadow, { ...view, swing: alpha, miss: spread(i, 7, 0, 45) }],
      [circles, walking(3 * i - 180), COST],
    ])
      for (const svg of draw(drawn, state, data, i % 2).pictures) assertClear(svg, state);
  }
});

test("the other order is not drawn over the sub-array, and no knob has an axis's colour", () => {
  const state = { orbit: 50, height: 20, alpha: 30, beta: 20, gamma: 10, order: 0, turns: 3 };
  const [scene, other] = draw(rotation, state, { offsets: OFFSETS }).pictures;
  assert.deepEqual(
    [scene, other].map((svg) => /dasharray="\d/.test(svg)),
    [false, true],
  );
  assert.deepEqual(
    [scene, other].map((svg) => svg.includes("--antenna")),
    [true, false],
  );
  assert.deepEqual(scene.match(/data-grip="\w+"/g), Array(3).fill('data-grip="ink"'));
});

test("the field is the reversed projection, and A_P keeps its length as it changes sign", () => {
  // From behind the dipole, +x is to the right. The axis is (sin m, cos m cos s, cos m sin s).
  const seen = (swing, miss) => {
    const [svg] = draw(shadow, { orbit: -90, height: 0, swing, miss }).pictures;
    return ["pattern", "field", "projection", "receiver"].map((colour) => arrowOf(svg, colour));
  };
  const [projection, field, , south] = seen(30, 45);
  assert.ok(projection.up > 0 && south.up < 0);
  assert.ok(Math.abs(projection.up / projection.right - 0.5) < 0.01);
  assert.ok(Math.hypot(field.right + projection.right, field.up + projection.up) < 0.3);
  const [above, near, below] = [60, 1, -1].map((swing) => seen(swing, 0)[2].up);
  assert.ok(above < -50); // along pʳ
  assert.deepEqual([near, Math.round(below)], [above, Math.round(-above)]);
});

test("the close view's arrows are the step, its projection and the retraction", () => {
  // At b = j the step is τ(2 − j), and the tangent is horizontal. The gradient's norm is 4, so τ = ¼.
  const [, svg] = draw(circles, walking(90), COST).pictures;
  const [step, kept, back] = ["faint", "pink", "blue"].map((colour) => arrowOf(svg, colour));
  const radius = 2 * kept.right;
  const expected = [0.5, -0.25, 0, 0.5 / Math.hypot(0.5, 1) - 0.5, 1 / Math.hypot(0.5, 1) - 1];
  [step.right, step.up, kept.up, back.right, back.up].forEach((length, i) =>
    assert.ok(Math.abs(length / radius - expected[i]) < 1e-3),
  );
  assert.deepEqual([kept.tail, back.tail], [step.tail, kept.tip]);
});

test("on a phone, the panel that stays has both the knob and the result", () => {
  const chart = draw(shadow, { orbit: -30, height: 10, swing: 30, miss: 0 }, null, true).panels[0];
  assert.match(chart, /data-grip="antenna".*Tilt from the path/s);
  assert.match(draw(circles, walking(90), COST, true).panels[0], /data-grip.*3\. Retraction/s);
});

test("once the algorithm has stopped, the stages go round and the phases stay", () => {
  assert.deepEqual(circles.buttons.step.press({ ...walking(0.01), stage: 2 }, COST), { stage: 0 });
});

test("the readouts give the angle to the path, and the cost after the step", () => {
  const shown = (view, state, data, name) => {
    const { words } = view.draw(state, data, { grip: () => "" });
    return Number(words.match(`"${name}">(.*?)<`)[1].replace("−", "-"));
  };
  // cos 45° cos 45° = cos 60°.
  assert.equal(shown(shadow, { orbit: 0, height: 0, swing: -45, miss: 45 }, null, "angle"), 60);
  // Each phase factor goes from j to (1 + 2j)/√5.
  const next = shown(circles, walking(90), COST, "next");
  assert.ok(Math.abs(next - 4 * (1 - 4 / Math.sqrt(5))) < 5e-4);
});
