import {
  at,
  Bool,
  connect,
  Decoupled,
  type DecoupledType,
  fire,
  indexBits,
  input,
  type Module,
  output,
  type Port,
  reg,
  type Type,
  UInt,
  type UIntType,
  Vec,
  type VecType,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { integer, type Options, resolveOptions } from "./options.js";
import { allOf } from "./reduce.js";

export const fanInOptions = { inputs: integer(2, [1, 256], "How many streams come in.") };
export const fanOutOptions = { outputs: integer(2, [1, 256], "How many streams go out.") };

type FanInOptions<T extends Type> = { type: T } & Options<typeof fanInOptions>;
type FanOutOptions<T extends Type> = { type: T } & Options<typeof fanOutOptions>;

type StreamForkPorts<T extends Type> = {
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", VecType<DecoupledType<T>>>;
};

/** Copies each item to every output, with no latency. Each output takes it when it can; the last one frees the input. */
export function StreamFork<T extends Type>({ type, ...options }: FanOutOptions<T>): Module<StreamForkPorts<T>> {
  const { outputs } = resolveOptions("StreamFork", fanOutOptions, options);
  const ports = { in: input(Decoupled(type)), out: output(Vec(outputs, Decoupled(type))) };
  return defineBlock("StreamFork", { type, outputs }, ports, (io) => {
    const served = io.out.map((out) => {
      const taken = reg(Bool, { init: false });
      taken.set(taken.or(fire(out)).and(io.in.ready.not()));
      out.valid.set(io.in.valid.and(taken.not()));
      connect(out.bits, io.in.bits);
      return taken.or(out.ready);
    });
    io.in.ready.set(allOf(served));
  });
}

type StreamJoinPorts<T extends Type> = {
  in: Port<"input", VecType<DecoupledType<T>>>;
  out: Port<"output", DecoupledType<VecType<T>>>;
};

/** Waits for an item on every input and sends them together as a vector, with no latency. */
export function StreamJoin<T extends Type>({ type, ...options }: FanInOptions<T>): Module<StreamJoinPorts<T>> {
  const { inputs } = resolveOptions("StreamJoin", fanInOptions, options);
  const ports = { in: input(Vec(inputs, Decoupled(type))), out: output(Decoupled(Vec(inputs, type))) };
  return defineBlock("StreamJoin", { type, inputs }, ports, (io) => {
    io.out.valid.set(allOf(io.in.map((each) => each.valid)));
    for (const [index, each] of io.in.entries()) {
      each.ready.set(fire(io.out));
      connect(io.out.bits[index], each.bits);
    }
  });
}

type StreamMuxPorts<T extends Type> = {
  select: Port<"input", UIntType>;
  in: Port<"input", VecType<DecoupledType<T>>>;
  out: Port<"output", DecoupledType<T>>;
};

/** Passes input number `select` and stalls the others, or all if there is no such input. Hold `select` during a stall. */
export function StreamMux<T extends Type>({ type, ...options }: FanInOptions<T>): Module<StreamMuxPorts<T>> {
  const { inputs } = resolveOptions("StreamMux", fanInOptions, options);
  const ports = {
    select: input(UInt(indexBits(inputs))),
    in: input(Vec(inputs, Decoupled(type))),
    out: output(Decoupled(type)),
  };
  return defineBlock("StreamMux", { type, inputs }, ports, (io) => {
    for (const [index, each] of io.in.entries()) each.ready.set(io.out.ready.and(io.select.eq(index)));
    io.out.valid.set(
      at(
        io.in.map((each) => each.valid),
        io.select,
      ),
    );
    connect(
      io.out.bits,
      at(
        io.in.map((each) => each.bits),
        io.select,
      ),
    );
  });
}

type StreamDemuxPorts<T extends Type> = {
  select: Port<"input", UIntType>;
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", VecType<DecoupledType<T>>>;
};

/** Sends each item to output number `select`, or stalls if there is no such output. Hold `select` during a stall. */
export function StreamDemux<T extends Type>({ type, ...options }: FanOutOptions<T>): Module<StreamDemuxPorts<T>> {
  const { outputs } = resolveOptions("StreamDemux", fanOutOptions, options);
  const ports = {
    select: input(UInt(indexBits(outputs))),
    in: input(Decoupled(type)),
    out: output(Vec(outputs, Decoupled(type))),
  };
  return defineBlock("StreamDemux", { type, outputs }, ports, (io) => {
    for (const [index, out] of io.out.entries()) {
      out.valid.set(io.in.valid.and(io.select.eq(index)));
      connect(out.bits, io.in.bits);
    }
    io.in.ready.set(
      at(
        io.out.map((out) => out.ready),
        io.select,
      ),
    );
  });
}
