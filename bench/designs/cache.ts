import { Bool, connect, fire, instance, memory, mux, pack, reg, Struct, typeOf, UInt, zero } from "ferrite-hdl";
import { Cache, cacheShapes, FixedMemory, Rpt } from "ferrite-hdl/generators";
import { readTrace, recordKinds, recordLayout } from "ferrite-hdl/lab";
import { type Harness, harness } from "./harness.js";

const accesses = 8192;
const Access = Struct({ address: UInt(32), pc: UInt(32), isWrite: Bool });

async function firstAccesses(trace: string): Promise<{ address: number; pc: number; isWrite: boolean }[]> {
  const found = [];
  for await (const batch of readTrace(trace)) {
    for (let at = 0; at < batch.length; at += recordLayout.words) {
      const [address, pc] = [batch[at + recordLayout.addressLow], batch[at + recordLayout.pcLow]];
      found.push({ address, pc, isWrite: batch[at + recordLayout.kind] !== recordKinds.load });
      if (found.length === accesses) return found;
    }
  }
  return found;
}

/** The default cache with a stride prefetcher. The start of a trace comes round and round, as fast as it is taken. */
export async function CacheOnTrace(trace: string, latency: number): Promise<Harness> {
  const init = await firstAccesses(trace);
  const options = { prefetcher: Rpt({ pcShift: 0 }) };
  return harness("CacheOnTrace", () => {
    const cache = instance(Cache(options));
    connect(instance(FixedMemory({ ...cacheShapes(options).memory, latency })).port, cache.memory);
    const { req, resp } = cache.cpu;
    const position = reg(UInt(32), { init: 0 });
    const advances = fire(req);
    position.set(mux(advances, position.add(1), position));
    const { address, pc, isWrite } = memory(Access, { depth: accesses, init }).read(position.truncate(13), {
      enable: advances,
    });
    connect(req.bits, { ...zero(typeOf(req.bits)), address, pc, isWrite, data: position, mask: 0b1111 });
    req.valid.set(true);
    resp.ready.set(true);
    return [mux(resp.valid, resp.bits.data, 0), pack(cache.events)];
  });
}
