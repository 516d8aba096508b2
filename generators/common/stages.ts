import {
  Bool,
  connect,
  type DecoupledType,
  type Module,
  mux,
  type Port,
  reg,
  type Type,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { resolveOptions } from "./options.js";
import { streamPorts } from "./stream.js";

type StagePorts<T extends Type> = {
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", DecoupledType<T>>;
};

/**
 * Registers `valid` and `bits` without losing throughput. `ready` passes straight through.
 *
 * Latency: one cycle. Cost: one payload register and one flag.
 */
export function PipelineStage<T extends Type>({ type, ...options }: { type: T }): Module<StagePorts<T>> {
  resolveOptions("PipelineStage", {}, options);
  return defineBlock("PipelineStage", { type }, streamPorts(type), (io) => {
    const full = reg(Bool, { init: false });
    const held = reg(type);
    io.in.ready.set(full.not().or(io.out.ready));
    when(io.in.ready, () => {
      full.set(io.in.valid);
      connect(held, io.in.bits);
    });
    io.out.valid.set(full);
    connect(io.out.bits, held);
  });
}

/**
 * Registers `ready` without losing throughput. `in.ready` falls a cycle after a stall begins, and the item accepted
 * in that gap waits in a spare slot.
 *
 * Latency: none; `valid` and `bits` pass straight through. Cost: one payload register, one flag and one mux.
 */
export function SkidBuffer<T extends Type>({ type, ...options }: { type: T }): Module<StagePorts<T>> {
  resolveOptions("SkidBuffer", {}, options);
  return defineBlock("SkidBuffer", { type }, streamPorts(type), (io) => {
    const empty = reg(Bool, { init: true });
    const spare = reg(type);
    when(empty, () => connect(spare, io.in.bits));
    empty.set(io.out.ready.or(io.out.valid.not()));
    io.in.ready.set(empty);
    io.out.valid.set(io.in.valid.or(empty.not()));
    connect(io.out.bits, mux(empty, io.in.bits, spare));
  });
}
