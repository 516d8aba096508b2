import {
  type Bool,
  connect,
  Decoupled,
  type DecoupledType,
  indexBits,
  input,
  type Module,
  mux,
  output,
  type Port,
  pack,
  reg,
  type Type,
  UInt,
  type UIntType,
  type Value,
  Vec,
  type VecType,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { aboveLowest, type Bits, bitsOf, oneHotEncode } from "./encoders.js";
import { integer, type Options, resolveOptions } from "./options.js";

export const arbiterOptions = { inputs: integer(4, [1, 256], "How many streams compete.") };

type ArbiterOptions<T extends Type> = { type: T } & Options<typeof arbiterOptions>;

/**
 * Grants one request, or none if there is none. The search starts at 0 after reset, and one past the winner after a
 * cycle with `advance` high. With `hold`, a winner that keeps requesting keeps the grant until `advance`.
 */
export function roundRobin(requests: Bits, advance: Bool, { hold = false } = {}): Bool[] {
  const requesting = pack(requests);
  const favoured = reg(UInt(requesting.width), { init: 0 });
  const early = requesting.and(favoured);
  const candidates = mux(early.orR(), early, requesting);
  const passed = aboveLowest(candidates);
  when(requesting.orR(), () => {
    if (hold) favoured.set(mux(advance, passed, passed.or(candidates)));
    else when(advance, () => favoured.set(passed));
  });
  return bitsOf(candidates.and(passed.not()));
}

/** Grants the lowest request, except that a winner keeps the grant until `advance`. */
function lowestFirst(requests: Bits, advance: Bool): Bool[] {
  const requesting = pack(requests);
  const barred = reg(UInt(requesting.width), { init: 0 });
  const candidates = requesting.and(barred.not());
  const passed = aboveLowest(candidates);
  barred.set(mux(candidates.orR().and(advance.not()), passed.or(candidates).not(), 0));
  return bitsOf(candidates.and(passed.not()));
}

function arbiter<T extends Type>(
  name: string,
  { type, ...options }: ArbiterOptions<T>,
  choose: (requests: Bits, advance: Bool) => Bool[],
) {
  const { inputs } = resolveOptions(name, arbiterOptions, options);
  const ports = {
    in: input(Vec(inputs, Decoupled(type))),
    out: output(Decoupled(type)),
    chosen: output(UInt(indexBits(inputs))),
  };
  return defineBlock(name, { type, inputs }, ports, (io) => {
    const requests = io.in.map((each) => each.valid);
    const grants = choose(requests, io.out.ready);
    for (const [index, each] of io.in.entries()) each.ready.set(grants[index].and(io.out.ready));
    io.chosen.set(oneHotEncode(grants));
    io.out.valid.set(pack(requests).orR());
    // A tree of two-way choices maps to fewer LUTs than one `case` does.
    let offers: Value<T>[] = io.in.map((each) => each.bits);
    for (const bit of bitsOf(io.chosen)) {
      const pairs = offers;
      offers = pairs.flatMap((low, index) =>
        index % 2 === 1 ? [] : [index + 1 < pairs.length ? mux(bit, pairs[index + 1], low) : low],
      );
    }
    connect(io.out.bits, offers[0]);
  });
}

type ArbiterPorts<T extends Type> = {
  in: Port<"input", VecType<DecoupledType<T>>>;
  out: Port<"output", DecoupledType<T>>;
  chosen: Port<"output", UIntType>;
};

/**
 * Merges streams, lowest input first, with no latency. `chosen` names the input on offer.
 * A stalled offer stays until it is taken, even if a lower input becomes valid.
 */
export function PriorityArbiter<T extends Type>(options: ArbiterOptions<T>): Module<ArbiterPorts<T>> {
  return arbiter("PriorityArbiter", options, lowestFirst);
}

/**
 * Merges streams in turn, with no latency: a valid input waits for at most `inputs - 1` transfers.
 * `chosen` names the input on offer. A stalled offer stays until it is taken.
 */
export function RoundRobinArbiter<T extends Type>(options: ArbiterOptions<T>): Module<ArbiterPorts<T>> {
  return arbiter("RoundRobinArbiter", options, (requests, advance) => roundRobin(requests, advance, { hold: true }));
}
