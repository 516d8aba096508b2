import { defineModule, output, reg, UInt } from "ferrite-hdl";
import { expect, test } from "vitest";
import { elaborate } from "../../../hdl/backend.js";
import { reviewDesign } from "../../../hdl/warnings/review.js";

const Stuck = defineModule("Stuck", { count: output(UInt(8)) }, (io) => {
  const count = reg(UInt(8), { init: 0 });
  io.count.set(count);
});

test("a warning is an error under strict", () => {
  expect(() => reviewDesign(elaborate(Stuck), { strict: true })).toThrow("Nothing sets the register `count`");
});
