import assert from "node:assert/strict";
import { test } from "node:test";
import { parseNumber } from "../../../book/page/number.js";

test("a number is read as people type it", () => {
  for (const text of ["0.75", " .75 ", "0,75", "3/4", "3 / 4", "+7.5E-1", "０．７５", "0.75 dB"])
    assert.equal(parseNumber(text, "dB"), 0.75, text);
  for (const text of ["-2", "−2", "–2", "-2°", "4/-2"]) assert.equal(parseNumber(text, "°"), -2);
  assert.equal(parseNumber("4.3 bit/s/Hz", "bit/s/Hz"), 4.3);
});

test("anything else is no number", () => {
  for (const text of [
    "",
    " ",
    "dB",
    "1/0",
    "1/2/3",
    "1.2.3",
    "0x10",
    "Infinity",
    "1+1",
    "75%",
    "2²",
    "1 1/2",
    "1½",
  ])
    assert.ok(Number.isNaN(parseNumber(text, "dB")), text);
});
