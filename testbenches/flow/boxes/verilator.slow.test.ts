import { expect } from "vitest";
import { verilator } from "../../../flow/index.js";
import { simulate } from "../../../sim/index.js";
import { needs } from "../../support/requirements.js";
import { Crowd, outputsOf } from "./designs.js";

needs("verilator", "yosys")("each box has its own macros, includes, modules and data on Verilator", () => {
  const { module, expected } = Crowd();
  expect(outputsOf(simulate(module, { engine: verilator }), Object.keys(expected))).toEqual(expected);
});
