import {
  at,
  Bool,
  indexBits,
  memory,
  mux,
  pack,
  reg,
  typeOf,
  UInt,
  Vec,
  when,
  wire,
  zero,
} from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { oneHotEncode, priorityEncode } from "../../common/encoders.js";
import { indexSweep } from "../../common/index-sweep.js";

export interface RecencyList {
  /** Low after reset, and for two cycles after `touch`. Use nothing else of the list until it is high. */
  readonly ready: Bool;
  readonly newest: UInt;
  /** Slots that were never touched come first, from 0 up. */
  readonly oldest: UInt;
  touch(slot: UInt): void;
  /** In the next cycle, the slot that was used before this one. */
  before(slot: UInt, enable: Bool): UInt;
}

/** Exact LRU order over many slots, as a doubly linked list in two block RAMs. */
export function recencyList(slots: number): RecencyList {
  const Slot = UInt(indexBits(slots));
  const newer = memory(Slot, { depth: slots, readDuringWrite: "forbidden" });
  const older = memory(Slot, { depth: slots, readDuringWrite: "forbidden" });
  const newest = reg(Slot, { init: slots - 1 });
  const oldest = reg(Slot, { init: 0 });
  const linking = indexSweep(slots);
  const touching = wire(Bool);
  const touched = wire(Slot);
  touching.set(false);
  touched.set(0);

  const moves = touching.and(touched.ne(newest));
  const [above, below] = [newer, older].map((links) => links.read(touched, { enable: moves }));
  const moved = delayed(touched, { enable: moves });
  const unlinking = delayed(moves, { init: false });
  const appending = delayed(unlinking, { init: false });
  const pick = (first: UInt, unlink: UInt, append: UInt): UInt =>
    mux(linking.active, first, mux(unlinking, unlink, append));
  const writes = linking.active.or(appending);
  when(writes.or(unlinking), () =>
    older.write(pick(linking.index, above, moved), pick(linking.index.sub(1), below, newest)),
  );
  when(writes.or(unlinking.and(moved.ne(oldest))), () =>
    newer.write(pick(linking.index, below, newest), pick(linking.index.add(1), above, moved)),
  );
  when(unlinking.and(moved.eq(oldest)), () => oldest.set(above));
  when(appending, () => newest.set(moved));
  return {
    ready: writes.or(unlinking).not(),
    newest,
    oldest,
    touch(slot) {
      touching.set(true);
      touched.set(slot);
    },
    before: (slot, enable) => older.read(slot, { enable }),
  };
}

export interface KeyTable extends Pick<RecencyList, "ready" | "newest" | "before"> {
  readonly known: Bool;
  /** The key's slot, or else the lowest empty or the least recently used. */
  readonly slot: UInt;
  isUsed(slot: UInt): Bool;
  /** Gives `slot` to the key, as the most recently used. `known` and `slot` stay as they are. */
  touch(): void;
  release(): void;
}

/** Gives each recent key a slot, comparing all at once. The answer comes two cycles after `lookUp`, and then holds. */
export function keyTable(key: UInt, { entries, lookUp }: { entries: number; lookUp: Bool }): KeyTable {
  const keys = reg(Vec(entries, typeOf(key)));
  const Flags = Vec(entries, Bool);
  const used = reg(Flags, { init: zero(Flags) });
  const order = recencyList(entries);
  const matches = delayed(pack(keys.map((each, index) => used[index].and(each.eq(key)))), { enable: lookUp });
  const free = delayed(priorityEncode(used.map((each) => each.not())), { enable: lookUp });
  const victim = mux(pack(used).andR(), order.oldest, free);
  const { known, slot } = delayed(
    { known: matches.orR(), slot: mux(matches.orR(), oneHotEncode(matches), victim) },
    { enable: delayed(lookUp, { init: false }) },
  );
  return {
    ready: order.ready,
    newest: order.newest,
    before: order.before,
    known,
    slot,
    isUsed: (index) => at(used, index),
    touch() {
      order.touch(slot);
      when(known.not(), () => {
        at(keys, slot).set(key);
        at(used, slot).set(true);
      });
    },
    release: () => at(used, slot).set(false),
  };
}
