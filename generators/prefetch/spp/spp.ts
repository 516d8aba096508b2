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
  Vec,
  when,
  wire,
  zero,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { delayed } from "../../common/delay.js";
import { oneHotMux } from "../../common/encoders.js";
import { bitsFrom, field } from "../../common/fields.js";
import { choice, flag, integer, powerOfTwo } from "../../common/options.js";
import { table } from "../../common/table.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { inPageOf, isTrigger, lineOf } from "../parts/addresses.js";
import { engineQueues, isTraining, queueOptions, trainOnHits } from "../parts/engine.js";
import { directory, pushFront } from "../parts/recency.js";
import { accuracy } from "./accuracy.js";
import { lookahead } from "./lookahead.js";
import { aged, Delta, nextSignature, Offset, Pattern, pageBits, rowOf, Signature, trained } from "./patterns.js";

const filterTagBits = 6;
const FilterEntry = Struct({ valid: Bool, tag: UInt(filterTagBits) });

/** The newest paths to have left their page, so that the next page starts with a signature. */
function pageCrossings(): { signatureAt(offset: UInt): UInt; save(offset: UInt, signature: UInt): void } {
  const Crossings = Vec(8, Struct({ valid: Bool, offset: Offset, signature: Signature }));
  const crossings = reg(Crossings, { init: zero(Crossings) });
  const matching = (offset: UInt): Bool[] => crossings.map((each) => each.valid.and(each.offset.eq(offset)));
  return {
    signatureAt: (offset) => oneHotMux(matching(offset), crossings).signature,
    save: (offset, signature) =>
      connect(crossings, pushFront(crossings, { valid: lit(Bool, true), offset, signature }, matching(offset))),
  };
}

/**
 * After "Path Confidence based Lookahead Prefetching" (Kim, Pugsley, Gratz, Reddy, Wilkerson and Chishti): hashes
 * each page's recent deltas into a signature, learns what follows each signature, and runs ahead along the likeliest
 * path for as long as its confidence lasts.
 *
 * An access takes 5 cycles if it repeats its page's last line. Others take 10, then 3 for each step along the path
 * and 5 for each delta weighed; the second step waits for an 18-cycle division. An eviction takes 3.
 */
export const Spp = definePrefetcher(
  {
    name: "spp",
    summary: "Follows likely paths of deltas within a page (signature path prefetcher)",
    options: {
      pageEntries: powerOfTwo(256, [16, 1024], "pages with a signature"),
      patternRows: powerOfTwo(512, [64, 4096], "rows in the pattern table"),
      filterEntries: powerOfTwo(1024, [64, 4096], "requested lines that it remembers"),
      threshold: integer(25, [1, 100], "least confidence for a prefetch, in percent"),
      maxDepth: integer(16, [1, 32], "most steps along a path"),
      useEvictions: flag(
        true,
        "keep the filter as the paper does: evictions clear it, and a hit in it counts as useful",
      ),
      trainOnHits,
      pageLines: choice(64, [64], "lines in a page"),
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> =>
    defineBlock("Spp", options, { ...context.ports, ...statusPorts() }, (io) => {
      const { pageEntries, patternRows, filterEntries, useEvictions } = options;
      const state = reg(
        Enum("Idle", "Begin", "Evict", "Find", "Fetch", "Step", "Read", "Age", "Train", "Store", "Walk"),
        { init: "Idle" },
      );
      const ready = wire(Bool);
      const accessed = isTraining(io.access, options);
      const evicted = useEvictions ? io.fill.valid.and(io.fill.bits.evicted.valid) : lit(Bool, false);
      const { start, event, emit } = engineQueues(io, options, {
        valid: accessed.or(evicted),
        event: {
          accessed,
          line: lineOf(context, io.access.bits.address),
          prefetchHit: io.access.bits.prefetchHit,
          evicted,
          evictedLine: useEvictions ? io.fill.bits.evicted.bits : lit(UInt(0), 0),
        },
        minor: evicted.or(isTrigger(io.access.bits)).not(),
        resting: state.is("Idle").and(ready),
      });
      const offset = field(event.line, 0, pageBits);

      const finding = state.is("Find").or(state.is("Begin").and(event.evicted.not()));
      const pages = directory(bitsFrom(event.line, pageBits), { entries: pageEntries, tagBits: 16, lookUp: finding });
      const paths = memory(Struct({ offset: Offset, signature: Signature }), {
        depth: pageEntries,
        readDuringWrite: "forbidden",
      });
      const patterns = table(Pattern, { entries: patternRows, name: "patterns" });
      const filter = table(FilterEntry, { entries: filterEntries, name: "filter" });
      const crossings = pageCrossings();
      const usage = accuracy();
      ready.set(pages.ready.and(patterns.ready).and(filter.ready));

      const signature = reg(Signature);
      const delta = reg(Delta);
      const learning = reg(Pattern);
      const known = reg(Bool);
      const path = paths.read(pages.slot, { enable: state.is("Fetch") });
      const pattern = wire(Pattern);

      // The line that the filter was last asked about.
      const asking = wire(UInt(Math.max(context.lineBits, pageBits)));
      const probing = wire(Bool);
      const asked = delayed(asking, { enable: probing });
      const filterSlot = (line: UInt): UInt => field(line, 0, indexBits(filterEntries));
      const filterTag = field(asked, indexBits(filterEntries), filterTagBits);
      const filtered = filter.read(filterSlot(asking), { enable: probing });
      const inFilter = filtered.valid.and(filtered.tag.eq(filterTag));
      const setFilter = (valid: boolean): void =>
        filter.write(filterSlot(asked), { valid: lit(Bool, valid), tag: filterTag });

      const offer = (target: SInt, targetSignature: UInt, next: () => void): void => {
        const { valid: inPage, line } = inPageOf(event.line, target, pageBits);
        const isOwn = field(line, 0, pageBits).eq(offset);
        const wanted = inPage.and(isOwn.not()).and(inFilter.not());
        emit(line.toSInt(), {
          wanted,
          next: () => {
            when(wanted, () => {
              setFilter(true);
              usage.countIssued();
            });
            when(inPage.not(), () => crossings.save(field(line, 0, pageBits), targetSignature));
            next();
          },
        });
      };
      const storing = state.is("Store").and(usage.ready);
      const walk = lookahead({ start: storing, from: { offset, signature }, pattern, accuracy: usage, offer }, options);
      const row = rowOf(mux(walk.reading, walk.signature, signature), patternRows);
      connect(pattern, patterns.read(row, { enable: walk.reading.or(state.is("Read")) }));
      probing.set(state.is("Begin", "Find").or(walk.probing));
      asking.set(mux(finding, event.line, event.evictedLine));
      when(walk.probing, () => asking.set(inPageOf(event.line, walk.target, pageBits).line));

      const step = (): void => {
        pages.touch();
        signature.set(mux(known, path.signature, crossings.signatureAt(offset)));
        delta.set(offset.subWide(path.offset));
        when(known.not(), () => state.set("Store"))
          .elseWhen(offset.eq(path.offset), () => state.set("Idle"))
          .otherwise(() => state.set("Read"));
      };
      match(state, {
        Idle: () => when(start, () => state.set("Begin")),
        Begin: () => when(event.evicted, () => state.set("Evict")).otherwise(() => state.set("Fetch")),
        Evict: () => {
          when(inFilter, () => setFilter(false));
          when(event.accessed, () => state.set("Find")).otherwise(() => state.set("Idle"));
        },
        Find: () => state.set("Fetch"),
        Fetch: () => {
          when(inFilter, () => setFilter(false));
          when(useEvictions ? event.prefetchHit.or(inFilter) : event.prefetchHit, usage.countUseful);
          known.set(pages.known);
          state.set("Step");
        },
        Step: step,
        Read: () => state.set("Age"),
        Age: () => {
          connect(learning, aged(pattern));
          state.set("Train");
        },
        Train: () => {
          when(signature.ne(0), () => patterns.write(rowOf(signature, patternRows), trained(learning, delta)));
          signature.set(nextSignature(signature, delta));
          state.set("Store");
        },
        Store: () =>
          when(usage.ready, () => {
            paths.write(pages.slot, { offset, signature });
            usage.measure();
            state.set("Walk");
          }),
        Walk: () => when(walk.resting, () => state.set("Idle")),
      });
    }),
);
