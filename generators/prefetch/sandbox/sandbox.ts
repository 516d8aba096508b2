import {
  Bool,
  Enum,
  indexBits,
  lit,
  type Module,
  match,
  mux,
  pack,
  reg,
  SInt,
  UInt,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrappingCounter } from "../../common/counters.js";
import { oneHotMux, priorityOneHot } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { integer, powerOfTwo } from "../../common/options.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { inPageOf, isTrigger, lineOf } from "../parts/addresses.js";
import { engineQueues, isTraining, pageLines, queueOptions, trainOnHits } from "../parts/engine.js";
import { bloomFilter } from "./bloom-filter.js";
import { contest, largestOffset, longestReach } from "./contest.js";

const lookUps = 4;
const farthest = largestOffset * longestReach;

/** Every multiple of every offset, in the order in which they are offered. */
const multiples = Array.from({ length: farthest }, (_, index) => ({
  size: Math.floor(index / longestReach) + 1,
  times: (index % longestReach) + 1,
}));

/**
 * After "Sandbox Prefetching: Safe Run-Time Evaluation of Aggressive Prefetchers" (Pugsley, Chishti, Wilkerson and
 * others): tries each offset on a Bloom filter in place of the cache, and uses for real all that score well.
 *
 * An access takes 24 cycles and 2 for each line offered. Every `period` accesses, clearing the filter takes
 * `filterBits / 16` cycles.
 */
export const Sandbox = definePrefetcher(
  {
    name: "sandbox",
    summary: "Scores offsets without fetching, and uses all that score well",
    options: {
      period: integer(256, [16, 1024], "accesses in one offset's trial"),
      filterBits: powerOfTwo(2048, [256, 8192], "bits in the Bloom filter"),
      maxPerDirection: integer(8, [1, 16], "most lines to fetch on each side of an access"),
      trainOnHits,
      pageLines,
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> =>
    defineBlock("Sandbox", options, { ...context.ports, ...statusPorts() }, (io) => {
      const { period, filterBits, maxPerDirection } = options;
      const pageBits = indexBits(options.pageLines);
      const Distance = UInt(indexBits(farthest + 1));
      const state = reg(Enum("Idle", "Begin", "Probe", "Drain", "List", "Pick", "Emit"), { init: "Idle" });
      const probed = reg(SInt(Math.max(context.lineBits, 8) + 2));
      const probes = reg(UInt(indexBits(lookUps + 1)));
      const tally = reg(UInt(indexBits(lookUps * period + 1)), { init: 0 });
      const downward = reg(Bool);
      const offers = reg(UInt(multiples.length));
      const distance = reg(Distance);
      const sent = reg(UInt(farthest + 1));
      const linesLeft = reg(UInt(indexBits(maxPerDirection + 1)));

      const scored = wire(Bool);
      const trials = contest({ scored, score: tally }, period);
      const inserting = probes.eq(lookUps);
      const filter = bloomFilter(
        { valid: state.is("Probe"), line: probed, insert: inserting },
        { bits: filterBits, clear: scored },
      );
      const tested = state.is("Drain").and(filter.resting);
      scored.set(tested.and(wrappingCounter(period, { enable: tested }).last));
      when(filter.found, () => tally.set(tally.add(1)));
      when(scored, () => tally.set(0));

      const { start, event, emit } = engineQueues(io, options, {
        valid: isTraining(io.access, options),
        event: { line: lineOf(context, io.access.bits.address) },
        minor: isTrigger(io.access.bits).not(),
        resting: state.is("Idle").and(filter.resting),
      });
      const line = event.line.toSInt().extend(probed.width);

      const nextProbe = (): void => {
        probes.set(probes.add(1));
        probed.set(mux(probes.eq(lookUps - 1), line.add(trials.onTrial), probed.sub(trials.onTrial)));
        when(inserting, () => state.set("Drain"));
      };
      const list = (): void => {
        const reachOf = (size: number): UInt => mux(downward, trials.reach[2 * size - 1], trials.reach[2 * size - 2]);
        offers.set(pack(multiples.map(({ size, times }) => reachOf(size).ge(times))));
        sent.set(0);
        linesLeft.set(maxPerDirection);
        state.set("Pick");
      };
      const pick = (): void => {
        const first = priorityOneHot(offers);
        distance.set(
          oneHotMux(
            first,
            multiples.map(({ size, times }) => lit(Distance, size * times)),
          ),
        );
        offers.set(offers.xor(pack(first)));
        state.set("Emit");
        when(offers.eq(0).or(linesLeft.eq(0)), () => {
          downward.set(true);
          when(downward, () => state.set("Idle")).otherwise(() => state.set("List"));
        });
      };
      const emitOffer = (): void => {
        const offset = field(event.line, 0, pageBits);
        const target = inPageOf(
          event.line,
          mux(downward, offset.subWide(distance), offset.addWide(distance).toSInt()),
          pageBits,
        );
        const wanted = target.valid.and(sent.bit(distance).not());
        emit(target.line.toSInt(), {
          wanted,
          next: () => {
            sent.setBit(distance, true);
            when(wanted, () => linesLeft.set(linesLeft.sub(1)));
            state.set("Pick");
          },
        });
      };
      match(state, {
        Idle: () => when(start, () => state.set("Begin")),
        Begin: () => {
          probed.set(line);
          probes.set(0);
          downward.set(false);
          state.set("Probe");
        },
        Probe: () => when(filter.taken, nextProbe),
        Drain: () => when(tested, () => state.set("List")),
        List: () => when(trials.resting, list),
        Pick: pick,
        Emit: emitOffer,
      });
    }),
);
