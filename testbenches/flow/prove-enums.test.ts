import { assert, cover, defineModule, Enum, input } from "ferrite-hdl";
import { prove } from "ferrite-hdl/flow";
import { expect } from "vitest";
import { needs } from "../support/requirements.js";

needs(
  "yosys",
  "yosys-smtbmc",
  "z3",
)("a proof gives an enum input each of its names, and no other encoding", () => {
  const encodings = { Read: 1, Write: 2, Flush: 5 };
  const Decoder = defineModule("Decoder", { command: input(Enum(encodings)) }, ({ command }) => {
    assert(command.is("Read", "Write", "Flush"));
    for (const name of Object.keys(encodings)) cover(command.is(name), name);
  });
  expect(prove(Decoder, { depth: 2 })).toMatchObject({
    status: "proved",
    covers: Object.keys(encodings).map((message) => ({ message, cycle: 0 })),
  });
});
