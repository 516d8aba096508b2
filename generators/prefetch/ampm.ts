import {
  Bool,
  cat,
  connect,
  Enum,
  indexBits,
  lit,
  type Module,
  match,
  memory,
  mux,
  pack,
  reg,
  SInt,
  Struct,
  UInt,
  when,
  zero,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { oneHotDecode, oneHotMux, priorityOneHot } from "../common/encoders.js";
import { field } from "../common/fields.js";
import { flag, integer, powerOfTwo } from "../common/options.js";
import { definePrefetcher } from "./define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "./interface.js";
import { inPageOf, isTrigger, lineOf } from "./parts/addresses.js";
import { engineQueues, isTraining, pageLines, queueOptions, trainOnHits } from "./parts/engine.js";
import { directory } from "./parts/recency.js";

/** The zones that one event visits, in order. */
const Visit = Enum("Evicted", "Below", "Above", "Own");

/**
 * After "Access Map Pattern Matching for Data Cache Prefetch" (Ishii, Inaba and Hiraki): keeps a map of the accessed
 * lines of each recent page, and tests every stride against it at once, whatever order the accesses came in.
 *
 * An access takes 14 cycles (8 without `neighbours`) and 2 for each line; an eviction takes 4.
 */
export const Ampm = definePrefetcher(
  {
    name: "ampm",
    summary: "Finds strides in a map of each page's accessed lines (access map pattern matching)",
    options: {
      zones: powerOfTwo(256, [4, 256], "pages with a map"),
      degree: integer(4, [1, 8], "most lines to fetch for one access"),
      neighbours: flag(true, "look for the start of a stride in the pages on either side"),
      useEvictions: flag(true, "forget an evicted line, so that it can be fetched again"),
      trainOnHits,
      pageLines,
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> => {
    const { zones, degree, neighbours, useEvictions, pageLines } = options;
    const pageBits = indexBits(pageLines);
    const Lines = UInt(pageLines);
    // A touched line has been accessed or prefetched.
    const Zone = Struct({ accessed: Lines, touched: Lines });
    const strides = Array.from({ length: pageLines / 2 - 1 }, (_, index) => [index + 1, -index - 1]).flat();
    const Stride = SInt(pageBits);
    const only = (offset: UInt): UInt => pack(oneHotDecode(offset, pageLines));

    return defineBlock("Ampm", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Begin", "Find", "Fetch", "Load", "Align", "Match", "Pick", "Emit"), {
        init: "Idle",
      });
      const visit = reg(Visit);
      // One more bit, so that the pages beyond the ends of the address space are never found.
      const page = reg(UInt(Math.max(0, context.lineBits - pageBits) + 1));
      const pages = directory(page, { entries: zones, lookUp: state.is("Find") });
      const maps = memory(Zone, { depth: zones, readDuringWrite: "forbidden" });
      const known = reg(Bool);
      const slot = reg(UInt(indexBits(zones)));
      const zone = reg(Zone);
      const below = reg(Lines);
      const above = reg(Lines);
      // Both windows have the accessed line at bit `pageLines`.
      const accessedNear = reg(UInt(2 * pageLines));
      const untouchedNear = reg(UInt(2 * pageLines));
      const candidates = reg(UInt(strides.length));
      const stride = reg(Stride);
      const linesLeft = reg(UInt(indexBits(degree + 1)));

      const accessed = isTraining(io.access, options);
      const evicted = useEvictions ? io.fill.valid.and(io.fill.bits.evicted.valid) : lit(Bool, false);
      const { start, event, emit } = engineQueues(io, options, {
        valid: accessed.or(evicted),
        event: {
          accessed,
          line: lineOf(context, io.access.bits.address),
          evicted,
          evictedLine: useEvictions ? io.fill.bits.evicted.bits : lit(UInt(0), 0),
        },
        minor: evicted.or(isTrigger(io.access.bits)).not(),
        resting: state.is("Idle").and(pages.ready),
      });
      const offset = field(event.line, 0, pageBits);
      const ownPage = field(event.line, pageBits, page.width);
      const fetched = maps.read(pages.slot, { enable: state.is("Fetch") });
      const stored = mux(known, fetched, zero(Zone));

      const go = (next: "Evicted" | "Below" | "Above" | "Own", to: UInt): void => {
        visit.set(next);
        page.set(to);
        state.set("Find");
      };
      const beginAccess = (): void => {
        if (neighbours) go("Below", ownPage.sub(1));
        else go("Own", ownPage);
        when(event.accessed.not(), () => state.set("Idle"));
      };
      const forgetting = state.is("Load").and(visit.is("Evicted")).and(known);
      const finished = state.is("Pick").and(candidates.eq(0).or(linesLeft.eq(0)));
      const kept = only(field(event.evictedLine, 0, pageBits)).not();
      const forgotten = { accessed: fetched.accessed.and(kept), touched: fetched.touched.and(kept) };
      when(forgetting.or(finished), () => maps.write(slot, mux(state.is("Load"), forgotten, zone)));

      const load = (): void =>
        match(visit, {
          Evicted: beginAccess,
          Below: () => {
            below.set(stored.accessed);
            go("Above", ownPage.add(1));
          },
          Above: () => {
            above.set(stored.accessed);
            go("Own", ownPage);
          },
          Own: () => {
            connect(zone, { accessed: stored.accessed.or(only(offset)), touched: stored.touched.or(only(offset)) });
            pages.touch();
            state.set("Align");
          },
        });
      const align = (): void => {
        const none = lit(Lines, 0);
        const around = neighbours ? cat(above, zone.accessed, below) : cat(none, zone.accessed, none);
        accessedNear.set(around.shr(offset).truncate(2 * pageLines));
        untouchedNear.set(cat(zone.touched.not(), none).shr(offset));
        linesLeft.set(degree);
        state.set("Match");
      };
      const isCandidate = (step: number): Bool => {
        const behind = (distance: number): Bool => accessedNear.bit(pageLines - distance);
        const twiceBehind = behind(2 * step).or(behind(2 * step + Math.sign(step)));
        return untouchedNear
          .bit(pageLines + step)
          .and(behind(step))
          .and(twiceBehind);
      };
      const pick = (): void => {
        const first = priorityOneHot(candidates);
        stride.set(
          oneHotMux(
            first,
            strides.map((each) => lit(Stride, each)),
          ),
        );
        candidates.set(candidates.xor(pack(first)));
        when(finished, () => state.set("Idle")).otherwise(() => state.set("Emit"));
      };
      const emitStride = (): void => {
        const target = offset.addSigned(stride);
        emit(inPageOf(event.line, target.toSInt(), pageBits).line.toSInt(), {
          next: () => {
            zone.touched.set(zone.touched.or(only(target)));
            linesLeft.set(linesLeft.sub(1));
            state.set("Pick");
          },
        });
      };
      match(state, {
        Idle: () => when(start, () => state.set("Begin")),
        Begin: () =>
          when(event.evicted, () => go("Evicted", field(event.evictedLine, pageBits, page.width))).otherwise(
            beginAccess,
          ),
        Find: () => state.set("Fetch"),
        Fetch: () => {
          known.set(pages.known);
          slot.set(pages.slot);
          state.set("Load");
        },
        Load: load,
        Align: align,
        Match: () => {
          candidates.set(pack(strides.map(isCandidate)));
          state.set("Pick");
        },
        Pick: pick,
        Emit: emitStride,
      });
    });
  },
);
