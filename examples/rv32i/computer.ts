import {
  connect,
  defineModule,
  indexBits,
  instance,
  memory,
  output,
  pack,
  UInt,
  unpack,
  Valid,
  Vec,
  when,
} from "ferrite-hdl";
import { bitsOf } from "ferrite-hdl/generators";
import { Core, Retired, Trap } from "./core.js";
import { sortForever } from "./program.js";

const Bytes = Vec(4, UInt(8));
const ramWords = 1024;

/**
 * The core with 4 KiB of RAM, which holds `program` at power-up and repeats through the address space.
 * A store to an address with its top bit set goes to `out` instead.
 */
export function Computer({ program = sortForever }: { program?: readonly number[] } = {}) {
  const ports = { out: output(Valid(UInt(32))), retired: output(Retired), trap: output(Trap) };
  const init = program.map((word) => [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff));
  const wordIndex = (address: UInt): UInt => address.slice(indexBits(ramWords) + 1, 2);

  return defineModule("Computer", ports, (io) => {
    const core = instance(Core());
    const ram = memory(Bytes, { depth: ramWords, init });
    const { address, data, strobe } = core.bus.write.bits;
    core.bus.readData.set(pack(ram.read(wordIndex(core.bus.readAddress))));
    when(core.bus.write.valid.and(address.bit(31).not()), () =>
      ram.write(wordIndex(address), unpack(Bytes, data), { mask: bitsOf(strobe) }),
    );
    connect(io.out, { valid: core.bus.write.valid.and(address.bit(31)), bits: data });
    connect(io.retired, core.retired);
    io.trap.set(core.trap);
  });
}
