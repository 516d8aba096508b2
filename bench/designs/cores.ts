import {
  connect,
  defineModule,
  input,
  instance,
  memory,
  mux,
  output,
  pack,
  reg,
  UInt,
  unpack,
  Vec,
  when,
} from "ferrite-hdl";
import { bitsOf } from "ferrite-hdl/generators";
import { assemble } from "../../examples/rv32i/assemble.js";
import { Computer } from "../../examples/rv32i/computer.js";
import { Core } from "../../examples/rv32i/core.js";
import { sortForever } from "../../examples/rv32i/program.js";
import { type Harness, harness } from "./harness.js";

const Word = UInt(32);
const Bytes = Vec(4, UInt(8));

/** The RV32I example, sorting random numbers. Every retired instruction goes into the checksum. */
export function Rv32i(): Harness {
  return harness("Rv32i", () => {
    const { retired, out } = instance(Computer());
    return [mux(retired.valid, retired.bits.pc.xor(retired.bits.value), 0), mux(out.valid, out.bits, 0)];
  });
}

/** A core with its own RAM. Addresses with the top bit set read `seed` and write `result`. */
function Tile() {
  const program = [...assemble("lw x10, -4(x0)"), ...sortForever.slice(1)];
  const init = program.map((word) => [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff));
  return defineModule("Tile", { seed: input(Word), result: output(Word) }, (io) => {
    const { bus } = instance(Core());
    const ram = memory(Bytes, { depth: 512, init });
    const readsSeed = reg(UInt(1), { init: 0 });
    const result = reg(Word, { init: 0 });
    const { address, data, strobe } = bus.write.bits;
    readsSeed.set(bus.readAddress.slice(31, 31));
    bus.readData.set(mux(readsSeed.eq(1), io.seed, pack(ram.read(bus.readAddress.slice(10, 2)))));
    when(bus.write.valid, () =>
      when(address.bit(31), () => result.set(data)).otherwise(() =>
        ram.write(address.slice(10, 2), unpack(Bytes, data), { mask: bitsOf(strobe) }),
      ),
    );
    connect(io.result, result);
  });
}

/** A ring of RV32I cores. Each sorts different numbers, so they do not run in step. */
export function ManyCores(count = 320): Harness {
  return harness("ManyCores", () => {
    const tile = Tile();
    const tiles = Array.from({ length: count }, () => instance(tile));
    for (const [index, { seed }] of tiles.entries()) seed.set(tiles[(index + 1) % count].result.add(index + 1));
    return tiles.map(({ result }) => result);
  });
}
