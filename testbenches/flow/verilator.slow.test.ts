import { Bool, defineModule, input, output, UInt } from "ferrite-hdl";
import { verilator } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { needs } from "../support/requirements.js";

needs("verilator")("Verilator keeps every inversion in a parity of a wide value's bits", () => {
  const Parity = defineModule("Parity", { x: input(UInt(129)), odd: output(Bool) }, (io) =>
    io.odd.set(Array.from({ length: 33 }, (_, index) => io.x.bit(index).not()).reduce((odd, bit) => odd.xor(bit))),
  );
  const sim = simulate(Parity, { engine: verilator });
  sim.expect(sim.io.odd, true);
  sim.poke(sim.io.x, 4);
  sim.expect(sim.io.odd, false);
  sim.close();
});
