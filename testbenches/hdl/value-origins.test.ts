import { Bool, cat, defineModule, input, mux, output, reg, UInt, when, wire } from "ferrite-hdl";
import { Cache } from "ferrite-hdl/generators";
import { expect, test } from "vitest";
import { elaborate } from "../../hdl/backend.js";
import { hashOfNetlist } from "../../lab/sweep/fingerprints.js";
import { buildModule } from "../fuzz/build.js";
import { generate } from "../fuzz/generate.js";

const Retyping = defineModule("Retyping", { a: input(UInt(8)), c: input(Bool), y: output(UInt(8)) }, (io) => {
  const held = reg(UInt(8));
  when(io.c, () => held.set(held.resize(8)));
  const patched = wire(UInt(8));
  patched.set(cat(io.a.slice(7, 2).slice(3, 0), held.slice(3, 0)));
  patched.setBit(0, io.c);
  io.y.set(mux(io.c, patched, patched.asSInt().asUInt()));
});

test("noting where values are made leaves the netlist as it is", () => {
  const random = Array.from({ length: 20 }, (_, seed) => buildModule(generate(seed + 1).circuit));
  for (const module of [Retyping, Cache(), ...random]) {
    expect(hashOfNetlist(elaborate(module, { valueOrigins: true }))).toBe(hashOfNetlist(elaborate(module)));
  }
});
