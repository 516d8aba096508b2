import {
  type Bool,
  connect,
  instance,
  type Module,
  type Port,
  type Ports,
  type Target,
  type Value,
} from "../../hdl/index.js";
import { requireOf } from "../common/options.js";
import type { MemoryRequest } from "../memory/port.js";
import { extraPorts, type PrefetcherPorts } from "../prefetch/interface.js";
import type { CacheEvents } from "./events.js";
import type { MissLatency } from "./miss-timer.js";

/** The extra ports of a prefetcher that its cache serves itself. */
interface KnownExtras {
  readonly idle?: Bool;
  readonly fresh?: { readonly valid: Bool };
  readonly missLatency?: Target<typeof MissLatency>;
}
const knownExtras: readonly string[] = ["idle", "fresh", "missLatency"] satisfies (keyof KnownExtras)[];

/** Ports of a child that its parent passes on, with `suffix` added to their names. */
export interface PassedPorts {
  readonly ports: Ports;
  readonly suffix: string;
}

/** The ports of a prefetcher that its cache does not serve. */
export function passedOn(prefetcher: Module<PrefetcherPorts> | undefined, suffix = ""): PassedPorts {
  const extras = prefetcher ? Object.entries<Port>(extraPorts(prefetcher)) : [];
  return { ports: Object.fromEntries(extras.filter(([name]) => !knownExtras.includes(name))), suffix };
}

export function withPassedPorts<Own extends Ports>(own: Own, { ports, suffix }: PassedPorts): Own {
  const passed = Object.entries(ports).map(([name, port]) => [name + suffix, port] as const);
  for (const [name] of passed) {
    requireOf("Cache", !(name in own), `the prefetcher has a port "${name}", and so has the cache. Rename it.`);
  }
  return { ...own, ...Object.fromEntries(passed) };
}

/** Joins the passed ports of the instance `child` to the calling module's `io`. */
export function joinPassedPorts({ ports, suffix }: PassedPorts, child: object, io: object): void {
  for (const [name, { direction }] of Object.entries(ports)) {
    const inside = (child as Record<string, never>)[name];
    const outside = (io as Record<string, never>)[name + suffix];
    if (direction === "input") connect(inside, outside);
    else connect(outside, inside);
  }
}

/** Puts a prefetcher in the calling cache, whose ports are `io`. */
export function prefetcherSocket(
  module: Module<PrefetcherPorts>,
  io: object,
  missLatency: () => Value<typeof MissLatency>,
) {
  const prefetcher = instance(module, { name: "prefetcher" });
  const known = prefetcher as KnownExtras;
  joinPassedPorts(passedOn(module), prefetcher, io);
  if (known.missLatency) connect(known.missLatency, missLatency());
  return {
    prefetch: prefetcher.prefetch,
    fill: prefetcher.fill,
    idle: prefetcher.prefetch.valid.not().and(known.idle ?? true),
    /** The previous cycle's access was the first to a newly allocated line. */
    fresh: known.fresh?.valid,
    /** Tells the prefetcher of each access that `events` reports, which must be of `request`. */
    watch(
      events: Value<CacheEvents>,
      request: Pick<Value<MemoryRequest>, "pc" | "address" | "isWrite" | "core">,
    ): void {
      const { pc, address, isWrite, core } = request;
      const accessHit = events.readMiss.or(events.writeMiss).not();
      connect(prefetcher.access, {
        valid: events.read.or(events.write),
        bits: { pc, address, isWrite, core, hit: accessHit, prefetchHit: events.prefetchUseful },
      });
    },
  };
}
