import {
  assert,
  assume,
  Bool,
  connect,
  cover,
  defineModule,
  fire,
  indexBits,
  instance,
  reg,
  UInt,
  when,
} from "ferrite-hdl";
import { RoundRobinArbiter } from "ferrite-hdl/generators";

/** An input that keeps its offer sees at most `inputs - 1` others go first, and each transfer carries its owner's item. */
export function ArbiterProof({ inputs = 4 } = {}) {
  const Arbiter = RoundRobinArbiter({ type: UInt(2), inputs });
  return defineModule("ArbiterProof", Arbiter.ports, (io) => {
    const arbiter = instance(Arbiter);
    connect(arbiter.in, io.in);
    connect(io.out, arbiter.out);
    io.chosen.set(arbiter.chosen);

    for (const [index, port] of io.in.entries()) {
      const wasWaiting = reg(Bool, { init: false });
      const overtaken = reg(UInt(indexBits(inputs + 1)), { init: 0 });
      wasWaiting.set(port.valid.and(port.ready.not()));
      when(fire(port), () => overtaken.set(0)).elseWhen(port.valid.and(fire(io.out)), () =>
        overtaken.set(overtaken.add(1)),
      );

      when(wasWaiting, () => assume(port.valid, `input ${index} keeps its offer`));
      when(port.valid, () => assert(io.out.valid, `input ${index} never waits for an idle output`));
      assert(overtaken.lt(inputs), `input ${index} waits for at most ${inputs - 1} transfers`);
      assert(fire(port).eq(fire(io.out).and(io.chosen.eq(index))), `input ${index} is taken only when chosen`);
      when(fire(port), () => assert(io.out.bits.eq(port.bits), `the item of input ${index} goes out`));
      cover(overtaken.eq(inputs - 1), `input ${index} waits as long as it may`);
    }
  });
}
