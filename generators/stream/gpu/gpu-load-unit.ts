import {
  assert,
  at,
  type BoolType,
  connect,
  Decoupled,
  type DecoupledType,
  fire,
  indexBits,
  input,
  instance,
  type Module,
  memory,
  mux,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  unpack,
  Valid,
  type ValidType,
  Vec,
  type VecType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { eventCounter } from "../../common/counters.js";
import { popCount } from "../../common/encoders.js";
import { indexSweep } from "../../common/index-sweep.js";
import { type Options, resolveOptions } from "../../common/options.js";
import { allOf } from "../../common/reduce.js";
import { Coalescer } from "./coalescer.js";
import { RequestQueue } from "./request-queue.js";
import { ReservingCache } from "./reserving-cache.js";
import { gpuLoadUnitOptions, gpuTypes } from "./shape.js";

const Count = UInt(32);

type GpuLoadUnitPorts = {
  load: Port<"input", DecoupledType<StructType<{ warp: UIntType; laneMask: UIntType; addresses: VecType<UIntType> }>>>;
  response: Port<
    "output",
    ValidType<StructType<{ warp: UIntType; laneMask: UIntType; data: VecType<UIntType>; last: BoolType }>>
  >;
  memoryRequest: Port<"output", DecoupledType<StructType<{ set: UIntType; way: UIntType; line: UIntType }>>>;
  memoryResponse: Port<"input", DecoupledType<StructType<{ data: UIntType; set: UIntType; way: UIntType }>>>;
  counters: Port<
    "output",
    StructType<{ hits: UIntType; merges: UIntType; misses: UIntType; stalls: UIntType; recirculations: UIntType }>
  >;
};

/**
 * The load path of a GPU core: a coalescer, a request FIFO and a non-blocking L1.
 *
 * A load accepted in cycle t has its first line looked up in t + 2. A lone hit answers in t + 3, and a lone miss
 * in t + 3 + the memory's latency. A warp may load again from the cycle after its `last` response.
 * After reset, `load.ready` stays low for a cycle for each set or each warp, whichever are more.
 */
export function GpuLoadUnit(options?: Options<typeof gpuLoadUnitOptions>): Module<GpuLoadUnitPorts> {
  const shape = resolveOptions("GpuLoadUnit", gpuLoadUnitOptions, options);
  const { lanes, warps, lineBytes, pipeline } = shape;
  const { Load, Response, Miss, Fill, Warp } = gpuTypes(shape);
  const wordBits = indexBits(lineBytes / 4);
  const LaneCount = UInt(indexBits(lanes + 1));
  const ports = {
    load: input(Decoupled(Load)),
    response: output(Valid(Response)),
    memoryRequest: output(Decoupled(Miss)),
    memoryResponse: input(Decoupled(Fill)),
    counters: output(Struct({ hits: Count, merges: Count, misses: Count, stalls: Count, recirculations: Count })),
  };
  return defineBlock("GpuLoadUnit", shape, ports, (io) => {
    const coalescer = instance(Coalescer(shape));
    const queue = instance(RequestQueue(shape));
    const cache = instance(ReservingCache(shape));
    // What a warp asked for and what it has had are kept apart, so that each memory has one writer.
    const asked = memory(Struct({ words: Vec(lanes, UInt(wordBits)), laneCount: LaneCount }), {
      depth: warps,
      readDuringWrite: "forbidden",
    });
    const answered = memory(LaneCount, { depth: warps });
    const clearing = indexSweep(warps);

    const awake = clearing.active.or(cache.clearing).not();
    const admits = pipeline ? awake : awake.and(queue.out.valid.not());
    coalescer.in.valid.set(io.load.valid.and(admits));
    io.load.ready.set(coalescer.in.ready.and(admits));
    connect(coalescer.in.bits, io.load.bits);
    connect(queue.in, coalescer.out);
    connect(cache.request, queue.out);
    queue.stalled.set(cache.events.stalls);
    connect(io.memoryRequest, cache.miss);
    connect(cache.fill, io.memoryResponse);

    const responding = reg(Valid(Warp), { init: { valid: false } });
    connect(responding, cache.answering);
    const { words, laneCount } = asked.read(cache.answering.bits, { enable: cache.answering.valid });
    const { laneMask } = cache.answer;
    const line = unpack(Vec(lineBytes / 4, UInt(32)), cache.answer.line);
    const answeredNow = answered.readAsync(responding.bits).add(popCount(laneMask));
    const last = answeredNow.eq(laneCount);
    when(responding.valid.or(clearing.active), () =>
      answered.write(
        mux(clearing.active, clearing.index, responding.bits),
        mux(last.or(clearing.active), 0, answeredNow),
      ),
    );
    io.response.valid.set(responding.valid);
    connect(io.response.bits, { warp: responding.bits, laneMask, data: words.map((word) => at(line, word)), last });

    // Only the assertion reads this, so synthesis removes it.
    const inFlight = reg(UInt(2 ** Warp.width), { init: 0 });
    when(responding.valid.and(last), () => inFlight.setBit(responding.bits, false));
    when(fire(io.load), () => {
      const { warp, laneMask, addresses } = io.load.bits;
      const aligned = addresses.map((address, lane) => laneMask.bit(lane).not().or(address.truncate(2).eq(0)));
      assert(warp.le(warps - 1), `a load's warp is below ${warps}`);
      assert(inFlight.bit(warp).not(), "a warp has at most one load in flight");
      assert(laneMask.ne(0), "a load has at least one lane");
      assert(allOf(aligned), "a load's addresses are multiples of 4");
      inFlight.setBit(warp, true);
      asked.write(warp, {
        words: addresses.map((address) => address.slice(wordBits + 1, 2)),
        laneCount: popCount(laneMask),
      });
    });

    const events = { ...cache.events, recirculations: queue.recirculates };
    for (const name of ["hits", "merges", "misses", "stalls", "recirculations"] as const) {
      io.counters[name].set(eventCounter(Count.width, { enable: events[name] }));
    }
  });
}
