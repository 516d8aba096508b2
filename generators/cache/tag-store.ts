import {
  Bool,
  connect,
  lit,
  memory,
  mux,
  pack,
  type Target,
  type Type,
  UInt,
  type Value,
  when,
  wire,
  zero,
} from "../../hdl/index.js";
import { priorityEncode } from "../common/encoders.js";
import { indexSweep } from "../common/index-sweep.js";
import type { Geometry } from "./geometry.js";
import type { Insertion, Policy, Replacement } from "./replacement/interface.js";

/** A direct-mapped cache has no choice to make. */
const onlyWay = (): Replacement => {
  const nothing = lit(UInt(0), 0);
  return { type: UInt(0), initial: nothing, victim: () => nothing, touch: () => nothing, insert: () => nothing };
};

/**
 * All that a cache knows about its lines but their data: the tags, a status of the cache's own type for each set,
 * and the replacement state.
 *
 * `lookup` reads a set. From the next cycle until the next lookup, the results show that set as it was, with that
 * cycle's writes; the methods write to the set of `address`.
 * After reset, `clearing` is high for one cycle a set.
 */
export function tagStore<Status extends Type>(
  geometry: Geometry,
  { policy, insertion, prefetchInsertion }: { policy: Policy; insertion: string; prefetchInsertion: string },
  { status: statusType, address, lookup, forwardsTags = false }: TagStoreOptions<Status>,
) {
  const { sets, ways } = geometry;
  const replacement = ways > 1 ? policy({ ways }) : onlyWay();
  const clearing = indexSweep(sets);
  const readSet = geometry.setOf(lookup.address);
  const set = geometry.setOf(address);
  const writeSet = mux(clearing.active, clearing.index, set);

  /** A memory with a row for each set, cleared after reset. */
  function perSet<T extends Type>(name: string, type: T, initial: Value<T>) {
    const rows = memory(type, { depth: sets, readDuringWrite: "new", name: `${name}Rows` });
    const current = rows.read(readSet, { enable: lookup.enable });
    const next = wire(type, { name: `${name}Next` });
    const changes = wire(Bool, { name: `${name}Changes` });
    connect(next, current);
    changes.set(false);
    when(changes.or(clearing.active), () => rows.write(writeSet, mux(clearing.active, initial, next)));
    const edit = (): Target<T> => {
      changes.set(true);
      return next;
    };
    return { current, edit };
  }

  const status = perSet("status", statusType, zero(statusType));
  const order = perSet("order", replacement.type, replacement.initial);
  const tagRows = Array.from({ length: ways }, (_, way) =>
    memory(geometry.Tag, { depth: sets, readDuringWrite: forwardsTags ? "new" : "forbidden", name: `tags${way}` }),
  );
  const tags = tagRows.map((rows) => rows.read(readSet, { enable: lookup.enable }));
  const tag = geometry.tagOf(address);
  const newTagWays = wire(geometry.Ways);
  newTagWays.set(0);
  when(newTagWays.orR(), () => {
    for (const [way, rows] of tagRows.entries()) {
      when(newTagWays.bit(way), () => rows.write(geometry.setOf(address), tag));
    }
  });
  const wayBit = (way: UInt): UInt => lit(geometry.Ways, 1).shl(way);

  return {
    clearing: clearing.active,
    tags,
    status: status.current,
    /** The set's next status, which is written back if this call is reached. */
    editStatus: status.edit,
    wayBit,
    /** One bit for each way whose tag is that of `address`, valid or not. */
    sameTag: pack(tags.map((each) => each.eq(tag))),
    /** The lowest way that is not `valid`, or else the policy's choice. */
    victim(valid: UInt): UInt {
      const emptyWays = valid.not();
      const firstEmptyWay = priorityEncode(emptyWays);
      const wayByPolicy = replacement.victim(order.current, tags);
      return mux(valid.andR(), wayByPolicy, firstEmptyWay);
    },
    touch(way: UInt): void {
      connect(order.edit(), replacement.touch(order.current, way));
    },
    /** Gives `way` the tag of `address`. */
    writeTag: (way: UInt): void => newTagWays.set(wayBit(way)),
    /** Tells the policy of a new line. */
    insert(way: UInt, { isPrefetch, evicts }: Omit<Insertion, "atBottom">): void {
      const [prefetchAtBottom, demandAtBottom] = [prefetchInsertion, insertion].map((at) => lit(Bool, at === "lip"));
      const atBottom = mux(isPrefetch, prefetchAtBottom, demandAtBottom);
      connect(order.edit(), replacement.insert(order.current, way, { isPrefetch, atBottom, evicts }));
    },
  };
}

interface TagStoreOptions<Status extends Type> {
  readonly status: Status;
  readonly address: UInt;
  readonly lookup: { readonly address: UInt; readonly enable: Bool };
  /** Lets `writeTag` share a cycle with a lookup, at the cost of a multiplexer for each bit of each tag. */
  readonly forwardsTags?: boolean;
}
