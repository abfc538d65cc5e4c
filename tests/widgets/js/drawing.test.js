import assert from "node:assert/strict";
import { test } from "node:test";
import { bitmap, ticks } from "../../../sixdma/widgets/js/drawing/chart.js";
import { rateAxis } from "../../../sixdma/widgets/js/drawing/figure.js";
import { gainInWords, rateInWords } from "../../../sixdma/widgets/js/drawing/numbers.js";
import { fixed, quantity } from "../../../sixdma/widgets/js/drawing/panels.js";
import { camera } from "../../../sixdma/widgets/js/drawing/scene.js";
import { label } from "../../../sixdma/widgets/js/drawing/svg.js";
import cost from "../../../sixdma/widgets/js/views/cost.js";
import { markup } from "../../../sixdma/widgets/js/shell/markup.js";

test("ticks are round", () => {
  assert.deepEqual(ticks(-10, 20), [-10, -5, 0, 5, 10, 15, 20]);
  assert.deepEqual(ticks(0.07, 0.33), [0.1, 0.15, 0.2, 0.25, 0.3]);
});

test("no number is shown as −0 or as NaN", () => {
  assert.deepEqual([fixed(-1e-9, 2), fixed(-0.5, 1)], ["0.00", "−0.5"]);
  assert.match(quantity("x", NaN), />none</);
});

test("only a rate of zero is written as zero, and a gain over it is not defined", () => {
  assert.deepEqual(rateInWords(8.376, 0.001), ["8.38", "0.01"]);
  assert.deepEqual(rateInWords(0.00292, 0.0004), ["0.0029", "0.0004"]);
  assert.equal(rateInWords(3.14e-7, 1e-7)[0], "3.1×10⁻⁷");
  assert.equal(rateInWords(0, 0)[0], "0");
  assert.deepEqual(gainInWords(-0.0402, 0.012), ["−4.0%", "1.2"]);
  assert.equal(gainInWords(1 / 0, NaN)[0], "not defined");
});

test("small rates get a unit of their own, or a logarithmic axis if they span decades", () => {
  assert.equal(rateAxis([1e-6, 3e-6]).title, "Sum rate (10⁻⁶ bit/s/Hz)");
  const wide = rateAxis([7e-9, 3e-5]);
  assert.deepEqual(wide.ticks.map(wide.write), ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]);
  assert.equal(rateAxis([0, 3e-5]).from, 0);
  assert.ok(rateAxis([0, 0]).to > 0);
});

test("from the +x side, +y is to the right and +z is up", () => {
  assert.deepEqual(camera({ orbit: 0, height: 0 }, 10)([0, 2, 3]), [20, -30]);
});

test("a bitmap is as long as its header says", () => {
  const bytes = Buffer.from(
    bitmap([
      [0, 1],
      [1, 0],
    ]).split(",")[1],
    "base64",
  );
  const size = 54 + 4 * 256 + 2 * 4; // the header, the palette, and two rows padded to four bytes
  assert.deepEqual([bytes.readUInt32LE(2), bytes.length], [size, size]);
});

test("a user's words stay text, in a curve's label and in a note", () => {
  const words = '<img src="x">';
  const data = {
    powers: [0, 10],
    labels: [words, "b"],
    styles: Array(2).fill({ colours: ["red", "red"], width: 1, shape: "", edge: 1, layer: 2 }),
    means: [
      [
        [1, 1],
        [2, 1],
      ],
    ],
    margins: [
      [
        [0, 0],
        [0, 0],
      ],
    ],
  };
  const fields = { power: { label: words, value: 10, min: 0, max: 10, step: 10 } };
  const { html } = markup(cost, { power: 10, receiver: 0 }, data, { fields, note: words });
  assert.doesNotMatch(html + label([0, 0], words), /<img/);
  assert.match(html, /data-quantity="loss">50</);
});
