import {
  Bool,
  cat,
  connect,
  Enum,
  indexBits,
  input,
  lit,
  type Module,
  match,
  memory,
  output,
  type Port,
  reg,
  SInt,
  Struct,
  UInt,
  type UIntType,
  Valid,
  when,
  wire,
  zero,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrappingCounter } from "../../common/counters.js";
import { bitsFrom, field } from "../../common/fields.js";
import { choice, flag, integer, powerOfTwo, requireOf } from "../../common/options.js";
import { maxOf, minOf } from "../../common/reduce.js";
import { saturatingIncrement } from "../../common/saturate.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { isWithin, lineOf } from "../parts/addresses.js";
import { eventQueue, isTraining, queueOptions, trainOnHits } from "../parts/engine.js";
import { keyTable } from "../parts/fully-associative.js";
import { ladderTable, predictionCycles, predictRung } from "./ladders.js";
import { rungQueue } from "./rung-queue.js";
import { tunedStrideLimit } from "./stride-limit.js";
import { TranslationPort, translator } from "./translation.js";

const options = {
  pageLines: powerOfTwo(64, [32, 256], "lines in a page"),
  rungEntries: integer(64, [2, 256], "pages whose rungs are watched"),
  ladderEntries: integer(64, [2, 256], "ladders in the table"),
  queueEntries: integer(128, [2, 256], "rungs that may wait to be fetched"),
  minCount: integer(4, [2, 16], "accesses before a rung counts; at most maxRung / 2"),
  maxRung: choice(32, [8, 16, 32], "most lines in a rung"),
  window: integer(5, [2, 7], "strides kept for each ladder"),
  strideLimit: integer(1024, [64, 65536], "a ladder's stride is below this many lines"),
  tuneStrideLimit: flag(false, "try smaller limits too, and keep the best"),
  distance: integer(1, [1, 8], "rungs to fetch ahead"),
  minFree: integer(8, [0, 128], "fetch only while the memory's read queue has this many places free"),
  translate: flag(false, "link rungs by virtual address, through a PageMap on the translation port"),
  trainOnHits,
  eventQueue: queueOptions.eventQueue,
};

type LadderPorts = PrefetcherPorts &
  StatusPorts & {
    translation: Port<"output", TranslationPort>;
    readQueueFree: Port<"input", UIntType>;
  };

/**
 * For a cache in front of memory with slow rows. A rung is a cluster of lines in one page, and a ladder a series of
 * rungs a steady distance apart. It fetches a whole rung to come, so that one row activation serves many lines.
 * Tie `readQueueFree` to 255 if the memory does not tell.
 *
 * An access takes 7 cycles, and a new rung about `ladderEntries + 15` more.
 */
export const Ladder = definePrefetcher(
  { name: "ladder", summary: "Links clusters of lines into ladders, and fetches the next cluster whole", options },
  (context, settings): Module<LadderPorts> => {
    const { minCount, maxRung, window, pageLines, rungEntries } = settings;
    const offsetBits = indexBits(pageLines);
    const pageBits = context.lineBits - offsetBits;
    requireOf(
      "ladder",
      minCount <= maxRung / 2,
      `minCount must be at most maxRung / 2 (${maxRung / 2}), but it is ${minCount}.`,
    );
    requireOf("ladder", pageBits > 0, `a page of ${pageLines} lines is the whole address space. Lower pageLines.`);
    const [Offset, Length, Slot] = [pageLines, maxRung + 1, settings.ladderEntries].map((count) =>
      UInt(indexBits(count)),
    );
    const Rung = Struct({ low: Offset, high: Offset, count: UInt(indexBits(maxRung)), link: Valid(Slot) });
    const optional = { translation: output(TranslationPort(pageBits)) };
    const ports = {
      ...context.ports,
      ...statusPorts(),
      readQueueFree: input(UInt(8)),
      ...((settings.translate ? optional : {}) as typeof optional),
    };

    return defineBlock("Ladder", settings, ports, (io) => {
      const state = reg(
        Enum(
          "Idle",
          "LookUp",
          "Match",
          "Read",
          "Widen",
          "Judge",
          "Grow",
          "Translate",
          "Scan",
          "Link",
          "Store",
          "Predict",
          "Split",
          "Locate",
          "Push",
          "Finish",
        ),
        { init: "Idle" },
      );
      const resting = wire(Bool);
      const training = isTraining(io.access, settings);
      const prefetchFill = io.fill.valid.and(io.fill.bits.wasPrefetch).and(settings.tuneStrideLimit);
      const events = eventQueue(
        io,
        { depth: settings.eventQueue, storage: "ram" },
        {
          valid: training.or(prefetchFill),
          event: {
            training,
            prefetchFill,
            prefetchHit: io.access.bits.prefetchHit,
            line: lineOf(context, io.access.bits.address),
          },
          resting,
        },
      );
      const { event } = events;
      const [page, offset] = [bitsFrom(event.line, offsetBits), field(event.line, 0, offsetBits)];
      const finishing = state.is("Finish");
      const { limit, busy } = settings.tuneStrideLimit
        ? tunedStrideLimit(settings.strideLimit, {
            access: finishing.and(event.training),
            prefetchHit: finishing.and(event.training).and(event.prefetchHit),
            prefetchFill: finishing.and(event.prefetchFill),
          })
        : { limit: lit(UInt(17), settings.strideLimit), busy: lit(Bool, false) };

      const pages = keyTable(page, { entries: rungEntries, lookUp: state.is("LookUp") });
      const rungs = memory(Rung, { depth: rungEntries, readDuringWrite: "forbidden" });
      const stored = rungs.read(pages.slot, { enable: state.is("Read") });
      const rung = reg(Rung);
      const length = reg(Length);
      const virtualPage = reg(UInt(pageBits));
      const first = cat(virtualPage, rung.low);
      const ladders = ladderTable(settings, { line: first, pageBits });
      const ladder = reg(ladders.Entry);
      const predicts = reg(Bool);
      const prediction = predictRung(ladder, settings, state.is("Predict"));
      const predicting = wrappingCounter(predictionCycles + 1, { enable: state.is("Predict") });
      const piece = reg(
        Struct({
          first: SInt(Math.max(context.lineBits + 1, prediction.jump.width) + 2),
          length: Length,
          rest: Length,
        }),
      );
      const physicalPage = reg(UInt(pageBits));
      const translate = translator(settings.translate ? io.translation : undefined);
      const queue = rungQueue(io.prefetch, {
        depth: settings.queueEntries,
        lengthBits: Length.width,
        mayIssue: io.readQueueFree.ge(settings.minFree),
      });
      resting.set(state.is("Idle").and(pages.ready).and(ladders.ready).and(busy.not()));
      io.idle.set(resting.and(events.isEmpty).and(queue.isEmpty));

      const judge = (): void => {
        const span = rung.high.sub(rung.low);
        length.set(span.addWide(1).resize(Length.width));
        ladders.read(rung.link.bits);
        when(rung.count.lt(minCount).or(span.shr(1).extend(8).ge(rung.count)), () => state.set("Finish"))
          .elseWhen(rung.link.valid, () => state.set("Grow"))
          .otherwise(() => state.set("Translate"));
      };
      const { entry } = ladders;
      const extend = (): void => {
        connect(ladder, { ...entry, page, length: maxOf<UInt>(entry.length, length) });
        predicts.set(false);
        state.set("Store");
      };
      const grow = (): void => {
        const overshoot = field(entry.last, 0, offsetBits).subWide(rung.low);
        when(entry.page.eq(page), extend).otherwise(() => state.set("Finish"));
        when(overshoot.gt(0), () => {
          ladder.last.setSlice(offsetBits - 1, 0, rung.low);
          ladder.strides[0].set(entry.strides[0].sub(overshoot));
        });
      };
      const scan = (): void => {
        const { valid, distance, tag } = ladders.nearest;
        rung.link.valid.set(true);
        when(valid.and(distance.lt(limit)), () => {
          rung.link.bits.set(tag);
          ladders.read(tag);
          state.set("Link");
        }).otherwise(() => {
          rung.link.bits.set(ladders.allocate());
          connect(ladder, { ...zero(ladders.Entry), last: first, page, length });
          predicts.set(false);
          state.set("Store");
        });
      };
      const link = (): void => {
        const pushed = (list: readonly SInt[], newer: UInt, older: UInt): SInt[] => [
          newer.subWide(older).resize(list[0].width),
          ...list.slice(0, -1),
        ];
        extend();
        when(first.ne(entry.last), () => {
          ladder.last.set(first);
          connect(ladder.strides, pushed(entry.strides, first, entry.last));
          connect(ladder.pageStrides, pushed(entry.pageStrides, virtualPage, bitsFrom(entry.last, offsetBits)));
          ladder.held.set(saturatingIncrement(entry.held, window));
          predicts.set(entry.held.ge(window - 1));
        });
      };
      const pieceOffset = field(piece.first.asUInt(), 0, offsetBits);
      const nextPiece = (): void => {
        piece.first.set(piece.first.add(piece.length.toSInt()));
        when(piece.rest.eq(0), () => state.set("Finish")).otherwise(() => state.set("Split"));
      };
      match(state, {
        Idle: () =>
          when(events.start, () =>
            when(events.next.training, () => state.set("LookUp")).otherwise(() => state.set("Finish")),
          ),
        LookUp: () => state.set("Match"),
        Match: () => state.set("Read"),
        Read: () => state.set("Widen"),
        Widen: () => {
          const widened = {
            low: minOf(stored.low, offset),
            high: maxOf(stored.high, offset),
            count: saturatingIncrement(stored.count, maxRung / 2),
            link: stored.link,
          };
          when(pages.known, () => connect(rung, widened)).otherwise(() =>
            connect(rung, { low: offset, high: offset, count: 1, link: { valid: false, bits: 0 } }),
          );
          pages.touch();
          state.set("Judge");
        },
        Judge: judge,
        Grow: grow,
        Translate: () =>
          translate(page, true, (ok, found) => {
            virtualPage.set(found);
            when(ok, () => {
              ladders.scan();
              state.set("Scan");
            }).otherwise(() => {
              pages.release();
              state.set("Finish");
            });
          }),
        Scan: () => when(ladders.isScanning.not(), scan),
        Link: link,
        Store: () => {
          ladders.write(rung.link.bits, ladder);
          // A rung that only grows does not count as a use of its ladder.
          when(pages.known.and(stored.link.valid).not(), () => ladders.touch(rung.link.bits));
          when(predicts, () => state.set("Predict")).otherwise(() => state.set("Finish"));
        },
        Predict: () =>
          when(predicting.last, () => {
            piece.first.set(first.toSInt().addWide(prediction.jump));
            piece.rest.set(ladder.length);
            when(prediction.valid, () => state.set("Split")).otherwise(() => state.set("Finish"));
          }),
        Split: () => {
          const inPage = minOf<UInt>(pieceOffset.not().addWide(1), piece.rest).truncate(Length.width);
          piece.length.set(inPage);
          piece.rest.set(piece.rest.sub(inPage));
          state.set("Locate");
        },
        Locate: () =>
          when(isWithin(piece.first, context.lineBits), () =>
            translate(field(piece.first.asUInt(), offsetBits, pageBits), false, (ok, found) => {
              physicalPage.set(found);
              when(ok, () => state.set("Push")).otherwise(nextPiece);
            }),
          ).otherwise(nextPiece),
        Push: () => queue.push({ line: cat(physicalPage, pieceOffset), length: piece.length }, nextPiece),
        Finish: () => {
          when(event.training, () => rungs.write(pages.slot, rung));
          state.set("Idle");
        },
      });
    });
  },
);
