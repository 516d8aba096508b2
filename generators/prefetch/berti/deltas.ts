import {
  at,
  Bool,
  cat,
  connect,
  Enum,
  indexBits,
  lit,
  match,
  memory,
  mux,
  pack,
  reg,
  type SInt,
  Struct,
  UInt,
  Vec,
  when,
  zero,
} from "../../../hdl/index.js";
import { wrapIncrement } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { oneHotEncode, priorityEncode } from "../../common/encoders.js";
import { anyOf, pickBest } from "../../common/reduce.js";
import { Delta, Hash, type History } from "./history.js";

const slotCount = 16;
const mostActive = 12;
const searchesInPhase = 16;
const Slot = Struct({ used: Bool, delta: Delta, cover: UInt(indexBits(searchesInPhase + 1)) });
const Position = UInt(indexBits(slotCount));
const Summary = Struct({ searches: UInt(indexBits(searchesInPhase)), active: UInt(slotCount) });

interface Commands {
  /** The instruction that both commands concern. It holds until `resting`. */
  readonly hash: UInt;
  /** Counts the deltas of the search that `history` starts in this cycle. */
  readonly learn: Bool;
  /** Offers each active delta. */
  readonly predict: Bool;
  offer(delta: SInt, next: () => void): void;
}

/** The slot that a new delta takes, two cycles after the slots change: an empty one, else the least covered inactive one. */
function weakestSlot(slots: readonly { used: Bool; cover: UInt }[], active: UInt): UInt {
  const ranked = slots.map(({ used, cover }, index) => ({
    rank: cat(active.bit(index), used, cover),
    index: lit(Position, index),
  }));
  const weakest = (some: typeof ranked): (typeof ranked)[number] =>
    pickBest(some, (earlier, later) => later.rank.lt(earlier.rank));
  const quarters = delayed([0, 4, 8, 12].map((first) => weakest(ranked.slice(first, first + 4))));
  return delayed(weakest(quarters).index);
}

/**
 * For each recent instruction, how many of the searches in this phase found each delta, and which deltas were
 * found often enough in the last phase to be used. Returns whether it is at rest.
 */
export function deltaTable(
  { hash, learn, predict, offer }: Commands,
  history: History,
  { pcEntries, minCover }: { pcEntries: number; minCover: number },
): Bool {
  const state = reg(
    Enum("Idle", "Find", "Open", "Load", "Match", "Count", "Place", "Store", "Close", "Pick", "Offer"),
    { init: "Idle" },
  );
  const Owners = Vec(pcEntries, Struct({ valid: Bool, hash: Hash }));
  const owners = reg(Owners, { init: zero(Owners) });
  const oldest = reg(UInt(indexBits(pcEntries)), { init: 0 });
  const summaries = memory(Summary, { depth: pcEntries, readDuringWrite: "forbidden" });
  const stored = memory(Slot, { depth: pcEntries * slotCount, readDuringWrite: "forbidden" });

  const learning = reg(Bool);
  const known = reg(Bool);
  const entry = reg(UInt(oldest.width));
  const summary = reg(Summary);
  // One instruction's slots are shifted in, searched all at once, and shifted back out.
  const slots = reg(Vec(slotCount, Slot));
  const position = reg(UInt(Position.width + 1));
  const found = reg(UInt(history.count.width));
  const delta = reg(Delta);
  const matches = reg(Vec(slotCount, Bool));
  const activated = reg(UInt(indexBits(mostActive + 1)));

  const owned = owners.map((owner) => owner.valid.and(owner.hash.eq(hash)));
  const storedSummary = summaries.read(oneHotEncode(owned), { enable: state.is("Find") });
  const storedSlot = stored.read(
    cat(entry, mux(state.is("Pick"), priorityEncode(summary.active), position.truncate(Position.width))),
    {
      enable: state.is("Load", "Pick"),
    },
  );
  const victim = weakestSlot(slots, summary.active);
  const shiftIn = (slot: typeof storedSlot): void => connect(slots, [...slots.slice(1), slot]);

  const find = (): void => {
    known.set(anyOf(owned));
    entry.set(mux(anyOf(owned), oneHotEncode(owned), oldest));
    state.set("Open");
  };
  const open = (): void => {
    connect(summary, mux(known, storedSummary, zero(Summary)));
    when(learning.and(known.not()), () => {
      connect(at(owners, oldest), { valid: true, hash });
      oldest.set(wrapIncrement(oldest, pcEntries));
    });
    position.set(0);
    found.set(0);
    activated.set(0);
    when(learning, () => state.set("Load")).otherwise(() => state.set("Pick"));
  };
  const nextDelta = (): void => {
    delta.set(at(history.deltas, found));
    found.set(found.add(1));
    position.set(0);
    when(found.eq(history.count), () => state.set("Store")).otherwise(() => state.set("Match"));
  };
  const load = (): void => {
    // The first cycle shifts in a stale slot, which the last pushes out again.
    when(position.le(slotCount), () => {
      shiftIn(mux(known, storedSlot, zero(Slot)));
      position.set(position.add(1));
    }).elseWhen(history.searching.not(), nextDelta);
  };
  const count = (): void => {
    slots.forEach((slot, index) => {
      when(matches[index], () => slot.cover.set(slot.cover.add(1)));
    });
    when(pack(matches).ne(0), nextDelta).otherwise(() => state.set("Place"));
  };
  const store = (): void => {
    const [slot] = slots;
    const endsPhase = summary.searches.eq(searchesInPhase - 1);
    const isChosen = slot.cover.ge(minCover).and(activated.ne(mostActive));
    stored.write(cat(entry, position.truncate(Position.width)), { ...slot, cover: mux(endsPhase, 0, slot.cover) });
    when(endsPhase, () => summary.active.set(cat(isChosen, summary.active.slice(slotCount - 1, 1))));
    when(isChosen, () => activated.set(activated.add(1)));
    shiftIn(storedSlot);
    position.set(position.add(1));
    when(position.eq(slotCount - 1), () => state.set("Close"));
  };
  match(state, {
    Idle: () =>
      when(learn.or(predict), () => {
        learning.set(learn);
        state.set("Find");
      }),
    Find: find,
    Open: open,
    Load: load,
    Match: () => {
      connect(
        matches,
        slots.map((slot) => slot.used.and(slot.delta.eq(delta))),
      );
      state.set("Count");
    },
    Count: count,
    Place: () => {
      connect(at(slots, victim), { used: true, delta, cover: 1 });
      nextDelta();
    },
    Store: store,
    Close: () => {
      summaries.write(entry, { searches: summary.searches.add(1), active: summary.active });
      state.set("Idle");
    },
    Pick: () => {
      summary.active.set(summary.active.and(summary.active.sub(1)));
      when(summary.active.eq(0), () => state.set("Idle")).otherwise(() => state.set("Offer"));
    },
    Offer: () => offer(storedSlot.delta, () => state.set("Pick")),
  });
  return state.is("Idle");
}
