import {
  Bool,
  connect,
  Enum,
  lit,
  type Module,
  match,
  mux,
  reg,
  type SInt,
  Struct,
  UInt,
  Vec,
  when,
  wire,
  zero,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { oneHotMux } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { integer, powerOfTwo } from "../../common/options.js";
import { anyOf } from "../../common/reduce.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { fold, isTrigger, lineOf } from "../parts/addresses.js";
import { engineQueues, isTraining, queueOptions, trainOnHits } from "../parts/engine.js";
import { pushFront } from "../parts/recency.js";
import { deltaTable } from "./deltas.js";
import { Hash, history, Moment, ShortLine, Time } from "./history.js";

/**
 * After "Berti: an Accurate Local-Delta Data Prefetcher" (Navarro-Torres, Panda, Alastruey-Benedé, Ibáñez,
 * Viñals-Yúfera and Ros): times each miss, and learns for each instruction the deltas that would have hidden it.
 *
 * A hit takes 8 cycles and 2 for each line. Learning, on a miss's fill or a prefetch's first use, takes about 40
 * more and up to 3 for each delta found.
 */
export const Berti = definePrefetcher(
  {
    name: "berti",
    summary: "Learns the timely deltas of each instruction (Berti-like)",
    options: {
      historySets: powerOfTwo(8, [1, 64], "sets in the history of misses"),
      historyWays: powerOfTwo(16, [4, 32], "misses in each set"),
      pcEntries: powerOfTwo(16, [4, 64], "instructions with a table of deltas"),
      pendingEntries: powerOfTwo(16, [4, 64], "misses that it can time at once"),
      minCover: integer(11, [1, 16], "searches out of 16 that must find a delta before it is used"),
      trainOnHits,
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> =>
    defineBlock("Berti", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Begin", "Fill", "Time", "Access", "Classify", "Record", "Predict"), {
        init: "Idle",
      });
      const now = reg(Time, { init: 0 });
      now.set(now.add(1));
      const latency = reg(Time, { init: 0 });
      const moment = reg(Moment);
      const Pending = Vec(options.pendingEntries, Struct({ line: UInt(context.lineBits), hash: Hash, time: Time }));
      const Flags = Vec(options.pendingEntries, Bool);
      const pending = reg(Pending);
      const awaited = reg(Flags, { init: zero(Flags) });
      const matches = reg(Flags);

      const learn = wire(Bool);
      const predict = wire(Bool);
      const past = history(
        { moment, latency, search: learn },
        { sets: options.historySets, ways: options.historyWays },
      );
      const accessed = isTraining(io.access, options);
      const { pc, address, hit, prefetchHit } = io.access.bits;
      const { start, event, emit } = engineQueues(io, options, {
        valid: accessed.or(io.fill.valid),
        event: {
          time: now,
          access: { valid: accessed, hash: fold(pc, Hash.width), line: lineOf(context, address), hit, prefetchHit },
          fill: { valid: io.fill.valid, line: io.fill.bits.line, wasPrefetch: io.fill.bits.wasPrefetch },
        },
        minor: io.fill.valid.or(isTrigger(io.access.bits)).not(),
        resting: state.is("Idle").and(past.ready),
      });
      const { access, fill } = event;
      const offer = (delta: SInt, next: () => void): void => emit(access.line.toSInt().addWide(delta), { next });
      const resting = deltaTable({ hash: moment.hash, learn, predict, offer }, past, options);

      const isPending = anyOf(matches);
      learn.set(state.is("Time").or(state.is("Classify").and(access.prefetchHit)));
      predict.set(state.is("Record").and(resting));
      const sought = mux(state.is("Begin").and(fill.valid), fill.line, access.line);
      when(state.is("Begin", "Access"), () =>
        connect(
          matches,
          pending.map(({ line }, index) => awaited[index].and(line.eq(sought))),
        ),
      );

      const beginAccess = (): void => {
        connect(moment, { hash: access.hash, line: field(access.line, 0, ShortLine.width), time: event.time });
        when(access.valid, () => state.set("Classify")).otherwise(() => state.set("Idle"));
      };
      const finishMiss = (): void => {
        const { hash, time } = oneHotMux(
          matches,
          pending.map(({ hash, time }) => ({ hash, time })),
        );
        connect(moment, { hash, line: field(fill.line, 0, ShortLine.width), time });
        connect(
          awaited,
          awaited.map((each, index) => each.and(matches[index].not())),
        );
        when(isPending, () => state.set("Time")).otherwise(() => state.set("Access"));
      };
      const classify = (): void => {
        // A late prefetch is a miss too, but it is learnt from now, not again when its line arrives.
        when(access.hit.or(access.prefetchHit).or(isPending).not(), () => {
          const free = awaited.map((each) => each.not());
          connect(pending, pushFront(pending, { line: access.line, hash: access.hash, time: event.time }, free));
          connect(awaited, pushFront(awaited, lit(Bool, true), free));
        });
        state.set("Record");
      };
      match(state, {
        Idle: () => when(start, () => state.set("Begin")),
        Begin: () => when(fill.valid, () => state.set("Fill")).otherwise(beginAccess),
        Fill: finishMiss,
        Time: () => {
          when(fill.wasPrefetch.not(), () => latency.set(event.time.sub(moment.time)));
          state.set("Access");
        },
        Access: () => when(resting, beginAccess),
        Classify: classify,
        Record: () =>
          when(resting, () => {
            when(isTrigger(access), past.push);
            state.set("Predict");
          }),
        Predict: () => when(resting, () => state.set("Idle")),
      });
    }),
);
