import assert from "node:assert/strict";
import { test } from "node:test";
import { decode, encode, follow, initial, snap } from "../../../sixdma/widgets/js/shell/state.js";

const FIELDS = {
  x: { value: 0, min: -1, max: 1, step: 0.01 },
  angle: { value: 10, min: -180, max: 180, step: 1, wraps: true },
  on: { value: true, kind: "switch" },
  trail: { value: [] },
};

test("a value snaps to its slider, and an angle goes round", () => {
  assert.deepEqual(
    [0.2949, 7, -7].map((x) => snap(FIELDS.x, x)),
    [0.29, 1, -1],
  );
  assert.deepEqual(
    [190, -181, 3.4].map((x) => snap(FIELDS.angle, x)),
    [-170, 179, 3],
  );
});

test("a link holds only what differs from the start, and gives it back", () => {
  const query = encode("demo", FIELDS, { ...initial(FIELDS), x: -0.25, on: false, trail: [1] });
  assert.equal(query, "widget=demo&x=-0.25&on=false");
  assert.deepEqual(decode("demo", FIELDS, `?${query}&utm_source=mail`), { x: -0.25, on: false });
  assert.equal(decode("another", FIELDS, query), null);
});

for (const [text, cause] of [
  ["x=2", /x is “2”, but must be a number from -1 to 1/],
  ["x=", /must be a number/],
  ["x=NaN", /must be a number/],
  ["x=0x1", /must be a number/],
  ["x=true", /must be a number/],
  ["angle=1.5", /whole number/],
  ["on=1", /true or false/],
  ["x=0&x=1", /twice/],
  ["trail=1", /no setting “trail”/],
  ["__proto__=1", /no setting/],
]) {
  test(`a link with ${text} is refused`, () =>
    assert.throws(() => decode("demo", FIELDS, `widget=demo&${text}`), cause));
}

test("a grip follows the pointer round a circle, past the seam", () => {
  const at = ({ angle }) => [Math.cos, Math.sin].map((f) => 50 * f((angle * Math.PI) / 180));
  assert.deepEqual(follow({ keys: ["angle"], at }, { angle: 170 }, FIELDS, [-80, -80]), {
    angle: -135,
  });
});

test("a grip stops at its limit, and its other key goes on", () => {
  const grip = { keys: ["x", "angle"], at: ({ x, angle }) => [100 * x, angle] };
  assert.deepEqual(follow(grip, initial(FIELDS), FIELDS, [500, 42]), { x: 1, angle: 42 });
});

test("a grip takes a right angle that is near, and a slider keeps both ends of a circle", () => {
  const grip = { keys: ["angle"], at: ({ angle }) => [angle, 0], detent: 90 };
  const reached = [87, 88, 92, 93].map((x) => follow(grip, { angle: 0 }, FIELDS, [x, 0]).angle);
  assert.deepEqual(reached, [87, 90, 90, 93]);
  assert.deepEqual([snap(FIELDS.angle, 180), snap(FIELDS.angle, -180)], [180, -180]);
});

test("a link that leaves out a field means its released first value", () => {
  const fields = { angle: { ...FIELDS.angle, omitted: 38 } };
  assert.deepEqual(decode("demo", fields, "widget=demo"), { angle: 38 });
  assert.equal(encode("demo", fields, initial(fields)), "widget=demo&angle=10");
  assert.equal(encode("demo", fields, { angle: 38 }), "widget=demo");
});
