import { Bool, connect, defineModule, indexBits, input, instance, lit, output, UInt } from "ferrite-hdl";
import * as library from "ferrite-hdl/generators";
import {
  AxiLiteRegisters,
  AxiMaster,
  AxiRam,
  Cache,
  type CacheOptions,
  cacheShapes,
  catalogue,
  choice,
  Divider,
  definePolicy,
  definePrefetcher,
  Fifo,
  FixedMemory,
  flag,
  integer,
  levelBelow,
  type Options,
  popCount,
  priorityEncode,
  pulseField,
  Rpt,
  replacement,
  resolveOptions,
  saturatingAdd,
  settingField,
  statusField,
  withAxiChecks,
} from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";

export const Buddy = definePrefetcher(
  { name: "buddy", summary: "Fetches the other line of a pair", options: { depth: integer(4, [1, 16], "Lines.") } },
  ({ ports, addressBits, offsetBits, lineBits }, { depth }) =>
    defineModule("Buddy", ports, ({ access, prefetch }) => {
      const waiting = instance(Fifo({ type: UInt(lineBits), depth }));
      waiting.in.valid.set(access.valid.and(access.bits.hit.not()));
      waiting.in.bits.set(access.bits.address.slice(addressBits - 1, offsetBits).xor(1));
      connect(prefetch, waiting.out);
    }),
);

export const Mru = definePolicy({ name: "mru", summary: "Evicts the newest.", options: {} }, ({ ways }) => {
  const Way = UInt(indexBits(ways));
  return replacement(Way, {
    initial: lit(Way, 0),
    victim: (last) => last,
    touch: (_, way) => way,
    insert: (_, way) => way,
  });
});

/** A package that exports blocks must be able to declare their types, with the names that Ferrite exports. */
export function everyBlock() {
  const type = UInt(8);
  const context = library.prefetcherContext();
  return {
    streams: [
      library.AsyncFifo({ type }),
      library.DelayFifo({ type }),
      library.Fifo({ type }),
      library.FlushableFifo({ type }),
      library.PipelineStage({ type }),
      library.SkidBuffer({ type }),
      library.PriorityArbiter({ type }),
      library.RoundRobinArbiter({ type }),
      library.StreamDemux({ type }),
      library.StreamFork({ type }),
      library.StreamJoin({ type }),
      library.StreamMux({ type }),
      library.WidthAdapter(),
      library.Divider(),
      library.ResetSynchronizer(),
      library.StreamEngine(),
      library.StreamReader(),
      library.StreamWriter(),
      library.GpuLoadUnit(),
    ],
    buses: [
      library.AxiArbiter(),
      library.AxiMaster(),
      library.AxiRam(),
      AxiLiteRegisters({ fields: { done: library.eventField(0), table: library.windowField(16, { words: 4 }) } }),
    ],
    memories: [
      library.Cache(),
      library.CoherentCaches(),
      library.MesiHierarchy(),
      library.PrefetchBuffer(),
      library.FixedMemory(),
      library.QueueMemory(),
      library.BankedMemory(),
    ],
    prefetchers: [
      library.Allocation()(context),
      library.Ampm()(context),
      library.Berti()(context),
      library.Bop()(context),
      library.Ghb()(context),
      library.Hmm()(context),
      library.Hybrid()(context),
      library.Ladder()(context),
      library.LoadAware()(context),
      library.MultiStride()(context),
      library.NextLine()(context),
      library.Perceptron()(context),
      library.Regression()(context),
      library.Rpt()(context),
      library.Sandbox()(context),
      library.Spp()(context),
      library.LatencyMonitor(),
      library.PageMap(),
    ],
    images: [
      library.AddressGenerator(),
      library.ImageReader(),
      library.ImageWriter(),
      library.WindowCache(),
      library.PixelCore(),
      library.ImageProcessor(),
      library.Histogram(),
      library.NaiveHistogram(),
      library.Decoupler(),
    ],
    links: [library.CdrFilter(), library.LinkController(), library.LoopProtect()],
  } as const;
}

export const blockNames = () => Object.values(everyBlock()).map((group) => group.map(({ name }) => name).join(" "));

const l1: CacheOptions = { size: 512, ways: 2, missRegisters: 2, policy: Mru(), prefetcher: Rpt({ entries: 8 }) };
const l2: CacheOptions = { ...levelBelow(cacheShapes(l1).memory), size: 4096, policy: "plru" };

export const TwoLevels = defineModule("TwoLevels", { cpu: Cache(l1).ports.cpu, missed: output(Bool) }, (io) => {
  const [first, second] = [instance(Cache(l1)), instance(Cache(l2))];
  const memory = instance(FixedMemory({ ...cacheShapes(l2).memory, latency: 20, storeLines: 64 }));
  connect(first.cpu, io.cpu);
  connect(second.cpu, first.memory);
  connect(memory.port, second.memory);
  io.missed.set(first.events.writeMiss);
});

export function caches() {
  const sim = simulate(TwoLevels);
  const { items } = sim.sink(sim.io.cpu.resp);
  sim
    .source(sim.io.cpu.req)
    .push({ address: 0x40, isWrite: true, data: 0xabcd, mask: 1 }, { address: 0x40, isWrite: false });
  sim.stepUntil(sim.io.missed);
  sim.stepUntil(() => items.length === 2);
  return items[1].data;
}

export function axi() {
  const shape = { addressBits: 16, dataBits: 32, idBits: 1 };
  const Bridge = defineModule("Bridge", { port: AxiMaster(shape).ports.port }, (io) => {
    const master = instance(withAxiChecks(AxiMaster(shape)));
    connect(master.port, io.port);
    connect(instance(AxiRam({ ...shape, size: 256 })).axi, master.axi);
  });
  const sim = simulate(Bridge);
  const { items } = sim.sink(sim.io.port.resp);
  sim
    .source(sim.io.port.req)
    .push({ address: 8, isWrite: true, data: 77, mask: 15 }, { id: 1, address: 8, isWrite: false });
  sim.stepUntil(() => items.length === 1);
  return items.map(({ id, data, last }) => ({ id, data, last }));
}

export function registers() {
  const length = settingField(0x08, UInt(16), { init: 64, lock: "writes" });
  const sim = simulate(AxiLiteRegisters({ fields: { start: pulseField(0), busy: statusField(4, Bool), length } }));
  const before: number = sim.peek(sim.io.fields.length);
  sim.source(sim.io.axi.aw).push({ address: 0x08, prot: 0 });
  sim.source(sim.io.axi.w).push({ data: 500, strobe: 0b1111 });
  sim.stepUntil(sim.io.axi.b.valid);
  const response: "OKAY" | "EXOKAY" | "SLVERR" | "DECERR" = sim.peek(sim.io.axi.b.bits.response);
  return { before, after: sim.peek(sim.io.fields.length), response };
}

const countOptions = { width: choice(8, [8, 16], "Bits."), saturate: flag(true, "Stop at the top.") };

function BitCounts(options: Options<typeof countOptions> = {}) {
  const { width, saturate } = resolveOptions("BitCounts", countOptions, options);
  return defineModule(
    "BitCounts",
    { a: input(UInt(width)), ones: output(UInt(5)), first: output(UInt(4)), sum: output(UInt(width)) },
    (io) => {
      io.ones.set(popCount(io.a));
      io.first.set(priorityEncode(io.a));
      io.sum.set(saturate ? saturatingAdd(io.a, io.a) : io.a.add(io.a));
    },
  );
}

export function smallBlocks() {
  const counts = simulate(BitCounts());
  counts.poke(counts.io.a, 0b1011_0100);
  const divider = simulate(Divider({ width: 8 }));
  divider.source(divider.io.in).push({ dividend: 200, divisor: 9 });
  const latency = divider.stepUntil(divider.io.out.valid);
  const fifo = catalogue.find(({ name }) => name === "fifo");
  return {
    counts: counts.peek(counts.io),
    divider: { latency, ...divider.peek(divider.io.out.bits) },
    fifo: { group: fifo?.group, depth: fifo?.options.depth.default, name: fifo?.create({ depth: 2 }).name },
  };
}
