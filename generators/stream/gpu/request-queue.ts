import { Bool, connect, Decoupled, input, instance, mux, output, reg } from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { Fifo } from "../../common/fifo.js";
import { type GpuShape, gpuTypes } from "./shape.js";

/** The FIFO between coalescer and cache. With `recirculate`, a head that has `stalled` moves to the tail. */
export function RequestQueue(shape: GpuShape) {
  const { queueDepth, recirculate, tailPolicy } = shape;
  const { Request } = gpuTypes(shape);
  const ports = {
    in: input(Decoupled(Request)),
    out: output(Decoupled(Request)),
    stalled: input(Bool),
    recirculates: output(Bool),
  };
  return defineBlock("RequestQueue", shape, ports, (io) => {
    // A spare place lets the head go round when the queue is full.
    const queue = instance(Fifo({ type: Request, depth: queueDepth + Number(recirculate) }));
    const hasRoom = queue.count.lt(queueDepth);
    const coalescerLost = reg(Bool, { init: false });
    if (tailPolicy === "fair") coalescerLost.set(io.in.valid.and(hasRoom).and(io.recirculates));
    else coalescerLost.set(false);
    io.recirculates.set(io.stalled.and(coalescerLost.not()).and(recirculate));

    io.in.ready.set(hasRoom.and(io.recirculates.not()));
    queue.in.valid.set(io.recirculates.or(io.in.valid.and(hasRoom)));
    connect(queue.in.bits, mux(io.recirculates, queue.out.bits, io.in.bits));
    queue.out.ready.set(io.out.ready.or(io.recirculates));
    io.out.valid.set(queue.out.valid);
    connect(io.out.bits, queue.out.bits);
  });
}
