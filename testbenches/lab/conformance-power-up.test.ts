import { connect, defineModule, instance, memory, reg, UInt } from "ferrite-hdl";
import { Fifo } from "ferrite-hdl/generators";
import { checkPrefetcher } from "ferrite-hdl/lab";
import { expect, test } from "vitest";

/** State that is never written, so that a reset in mid-run cannot tell it from new. */
const unwritten = {
  register: () => reg(UInt(8)),
  memory: () => {
    const words = memory(UInt(8), { depth: 2 });
    words.write(1, 0);
    return words.readAsync(0);
  },
};

test.each(Object.entries(unwritten))("the kit catches a prefetcher that needs a %s to power up as 0", (_, declare) => {
  const trusting = ({ ports, addressBits, offsetBits, lineBits }) =>
    defineModule("Trusting", ports, ({ access, prefetch }) => {
      const queue = instance(Fifo({ type: UInt(lineBits), depth: 4 }));
      const line = access.bits.address.slice(addressBits - 1, offsetBits);
      queue.in.valid.set(access.valid);
      queue.in.bits.set(line.add(declare()).add(1));
      connect(prefetch, queue.out);
    });
  expect(() => checkPrefetcher(trusting)).toThrow("After a power-up with random state, request 1 is");
});
