import {
  Bool,
  connect,
  Enum,
  indexBits,
  lit,
  type Module,
  match,
  memory,
  mux,
  reg,
  type SInt,
  Struct,
  UInt,
  Valid,
  Vec,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { bitsFrom, field } from "../../common/fields.js";
import { choice, integer, powerOfTwo } from "../../common/options.js";
import { anyOf } from "../../common/reduce.js";
import { table } from "../../common/table.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { fold, isTrigger, isWithin, lineOf } from "../parts/addresses.js";
import { type Emit, engineQueues, queueOptions } from "../parts/engine.js";
import { orAuto } from "../parts/options.js";
import { globalWalk } from "./global-walk.js";
import type { History } from "./history.js";
import { localWalk } from "./local-walk.js";

const modes = {
  "G/AC": { entries: 512, indexEntries: 512, width: 4, depth: 1 },
  "G/DC": { entries: 512, indexEntries: 512, width: 1, depth: 4 },
  "PC/DC": { entries: 256, indexEntries: 256, width: 1, depth: 4 },
};

const Sequence = UInt(32);

/** Passes on each line once for a trigger, and never the trigger's own. */
function withoutRepeats(
  emit: Emit,
  { own, most, forget }: { own: UInt; most: number; forget: Bool },
): History["offer"] {
  const sent = reg(Vec(most, Valid(UInt(own.width))));
  when(forget, () => {
    for (const entry of sent) entry.valid.set(false);
  });
  return (candidate: SInt, next) => {
    const line = field(candidate.asUInt(), 0, own.width);
    const isRepeat = anyOf([line.eq(own), ...sent.map((entry) => entry.valid.and(entry.bits.eq(line)))]);
    emit(candidate, {
      wanted: isRepeat.not(),
      next: () => {
        connect(sent, [{ valid: isWithin(candidate, own.width), bits: line }, ...sent.slice(0, -1)]);
        next();
      },
    });
  };
}

/**
 * A global history buffer, after "Data Cache Prefetching Using a Global History Buffer" (Nesbit and Smith). It keeps
 * recent misses in a ring, linked by address (G/AC), by delta (G/DC) or by instruction (PC/DC), and replays what
 * followed last time.
 *
 * A trigger takes 7 cycles, 2 more for each link followed (3 for PC/DC), and 3 for each line.
 */
export const Ghb = definePrefetcher(
  {
    name: "ghb",
    summary: "Replays what followed the same address or delta last time (global history buffer)",
    options: {
      mode: choice("G/DC", ["G/AC", "G/DC", "PC/DC"], "what links the misses, and what is replayed"),
      entries: orAuto(powerOfTwo(512, [16, 4096], "misses in the ring: 512, or 256 for PC/DC")),
      indexEntries: orAuto(powerOfTwo(512, [16, 4096], "keys in the index table: 512, or 256 for PC/DC")),
      width: orAuto(integer(1, [1, 8], "earlier occurrences to replay: 1, or 4 for G/AC")),
      depth: orAuto(integer(4, [1, 16], "lines to replay from each: 4, or 1 for G/AC")),
      walk: integer(16, [4, 32], "lines of one instruction that PC/DC searches"),
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> => {
    const { mode, walk } = options;
    const [entries, indexEntries, width, depth] = (["entries", "indexEntries", "width", "depth"] as const).map(
      (name) => (options[name] === "auto" ? modes[mode][name] : options[name]),
    );
    const Line = UInt(context.lineBits);
    const Age = UInt(indexBits(entries));

    return defineBlock("Ghb", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Key", "LookUp", "Link", "Push", "Walk"), { init: "Idle" });
      const key = reg(UInt({ "G/AC": context.lineBits, "G/DC": context.lineBits + 1, "PC/DC": context.pcBits }[mode]));
      const index = table(Struct({ valid: Bool, key: UInt(key.width), sequence: Sequence }), {
        entries: indexEntries,
        name: "index",
      });
      const ring = memory(Struct({ line: Line, link: Age }), { depth: entries, readDuringWrite: "forbidden" });
      const sequence = reg(Sequence, { init: 0 });
      const previous = reg(Line, { init: 0 });
      const firstLink = reg(Age);
      const walked = wire(Bool);

      const { pc, address } = io.access.bits;
      const { start, event, emit } = engineQueues(io, options, {
        valid: io.access.valid.and(isTrigger(io.access.bits)),
        event: { line: lineOf(context, address), pc: mode === "PC/DC" ? pc : lit(UInt(0), 0) },
        resting: state.is("Idle").and(index.ready),
      });
      const signExtended = key.asSInt().extend(Math.max(32, key.width)).asUInt();
      const slot = fold(mode === "G/DC" ? signExtended : key, indexBits(indexEntries));
      const latest = index.read(slot, { enable: state.is("LookUp") });
      const head = sequence.truncate(firstLink.width);

      match(state, {
        Idle: () => when(start, () => state.set("Key")),
        Key: () => {
          key.set({ "G/AC": event.line, "G/DC": event.line.subWide(previous).asUInt(), "PC/DC": event.pc }[mode]);
          previous.set(event.line);
          sequence.set(sequence.add(1));
          state.set("LookUp");
        },
        LookUp: () => state.set("Link"),
        Link: () => {
          const age = sequence.sub(latest.sequence);
          const isLive = latest.valid.and(latest.key.eq(key)).and(bitsFrom(age, firstLink.width).eq(0));
          firstLink.set(mux(isLive, age.truncate(firstLink.width), 0));
          state.set("Push");
        },
        Push: () => {
          ring.write(head, { line: event.line, link: firstLink });
          index.write(slot, { valid: lit(Bool, true), key, sequence });
          state.set("Walk");
        },
        Walk: () => when(walked, () => state.set("Idle")),
      });

      const history: History = {
        start: state.is("Push"),
        line: event.line,
        firstLink,
        read: (age, enable) => ring.read(head.sub(age), { enable }),
        offer: withoutRepeats(emit, { own: event.line, most: (mode === "PC/DC" ? 1 : width) * depth, forget: start }),
      };
      walked.set(
        mode === "PC/DC"
          ? localWalk(history, { walk, depth })
          : globalWalk(history, { width, depth, byDelta: mode === "G/DC" }),
      );
    });
  },
);
