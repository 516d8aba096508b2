import { Bool, connect, Decoupled, fire, input, instance, output, reg, when } from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { Fifo } from "../common/fifo.js";
import type { MemoryRequest } from "../memory/port.js";

/** Holds the beats of a write-back that are marked `defer` until the request behind them has passed. */
export function VictimBuffer({ type, beats }: { type: MemoryRequest; beats: number }) {
  const ports = { in: input(Decoupled(type)), defer: input(Bool), out: output(Decoupled(type)), empty: output(Bool) };
  return defineBlock("VictimBuffer", { type, beats }, ports, (io) => {
    const held = instance(Fifo({ type, depth: beats }));
    const draining = reg(Bool, { init: false });
    held.in.valid.set(false);
    connect(held.in.bits, io.in.bits);
    held.out.ready.set(false);
    connect(io.out, io.in);
    io.empty.set(held.out.valid.not());

    when(draining, () => {
      io.in.ready.set(false);
      connect(io.out, held.out);
      when(fire(io.out).and(held.count.eq(1)), () => draining.set(false));
    })
      .elseWhen(io.defer, () => {
        io.out.valid.set(false);
        connect(held.in, io.in);
      })
      .elseWhen(fire(io.in), () => draining.set(held.out.valid));
  });
}
