import {
  Bool,
  cat,
  Enum,
  indexBits,
  lit,
  type Module,
  match,
  memory,
  mux,
  reg,
  SInt,
  Struct,
  UInt,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrapIncrement } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { field } from "../../common/fields.js";
import { flag, integer, requireOf } from "../../common/options.js";
import { maxOf, minOf } from "../../common/reduce.js";
import { saturatingIncrement } from "../../common/saturate.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { lineOf } from "../parts/addresses.js";
import { calculator } from "../parts/calculator.js";
import { engineQueues, isTraining, queueOptions, trainOnHits } from "../parts/engine.js";
import { moments } from "../parts/moments.js";
import { real } from "../parts/options.js";
import { calculatorBits, fitLine, fractionBits, Offset, quotientBits, Spread } from "./fit.js";
import { groupTable } from "./groups.js";
import { acceptanceFactor, intervalFactor } from "./quantiles.js";

const oneLine = 2 ** fractionBits;
const Sample = UInt(16);
const HalfWidth = UInt(15);
/** A line, counted from the one accessed. */
const Relative = SInt(Offset.width + 2 - fractionBits);

/** The first and the last whole line within `halfWidth` of `centre`. */
function intervalOf(centre: SInt, halfWidth: UInt): Record<"low" | "high", SInt> {
  const whole = (value: SInt): SInt => value.shr(fractionBits).resize(Relative.width);
  return {
    low: whole(centre.addWide(oneLine - 1).subWide(halfWidth.toSInt())),
    high: whole(centre.addWide(halfWidth.toSInt())),
  };
}

/**
 * Sorts a mixed stream of accesses into groups, fits a straight line to each group's recent addresses, and fetches a
 * confidence interval around its next point.
 *
 * An event takes about `groups / lanes + history + 120` cycles, and one more for each line of the interval.
 */
export const Hmm = definePrefetcher(
  {
    name: "hmm",
    summary: "Clusters accesses, and fetches an interval around each cluster's fitted next line",
    options: {
      groups: integer(180, [2, 256], "groups in the table"),
      history: integer(20, [6, 32], "lines kept for each group"),
      stable: integer(20, [6, 255], "size at which a group starts to prefetch; at least history"),
      tailProbability: real(0.000025, [1e-9, 0.1], "a group accepts a line that is at least this likely"),
      confidence: real(0.95, [0.5, 0.999], "chance that the interval holds the next line"),
      maxSpread: integer(200, [1, 255], "largest standard deviation of a group, in lines"),
      maxHalfWidth: integer(64, [1, 1024], "most lines fetched on each side of the prediction"),
      lanes: integer(4, [1, 16], "groups measured in a cycle"),
      perCore: flag(true, "a group belongs to one core"),
      trainOnHits,
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> => {
    const { groups, history, stable } = options;
    requireOf("hmm", stable >= history, `stable must be at least history (${history}), but it is ${stable}.`);
    const acceptance = acceptanceFactor(options.tailProbability);
    const widening = lit(UInt(12), intervalFactor(options.confidence, history));
    const widest = lit(Spread, oneLine * options.maxSpread);
    const narrowest = lit(Spread, oneLine);
    const Position = SInt(Math.max(context.lineBits + fractionBits, Offset.width) + 2);
    const Place = UInt(indexBits(history));
    const Held = UInt(indexBits(history + 1));

    return defineBlock("Hmm", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Search", "Seed", "Narrow", "Append", "Sum", "Fit", "Widen", "Store", "Emit"), {
        init: "Idle",
      });
      const sizes = memory(Struct({ size: UInt(8), next: Place, halfWidth: HalfWidth }), {
        depth: groups,
        readDuringWrite: "forbidden",
      });
      const samples = memory(Sample, { depth: groups * history, readDuringWrite: "forbidden" });
      const resting = wire(Bool);
      const { start, event, emit } = engineQueues(io, options, {
        valid: isTraining(io.access, options),
        event: {
          line: lineOf(context, io.access.bits.address),
          core: options.perCore ? io.access.bits.core : lit(UInt(0), 0),
        },
        resting,
      });
      const position = cat(event.line, lit(UInt(fractionBits), 0))
        .toSInt()
        .extend(Position.width);
      const arithmetic = calculator(calculatorBits, quotientBits);
      const table = groupTable({
        ...options,
        lanes: Math.min(options.lanes, groups),
        acceptance,
        position,
        core: event.core,
        start,
        arithmetic,
      });
      resting.set(state.is("Idle").and(table.ready));

      const size = reg(UInt(8));
      const [next, place] = [reg(Place), reg(Place)];
      const [held, unread] = [reg(Held), reg(Held)];
      const spread = reg(Spread);
      const halfWidth = reg(HalfWidth);
      const [cursor, last] = [reg(Relative), reg(Relative)];
      const stored = sizes.read(table.slot, { enable: state.is("Search") });
      const first = delayed(table.slot.mul(lit(Held, history)), { enable: state.is("Search") });
      const addressOf = (index: UInt): UInt => first.add(index).resize(indexBits(groups * history));
      const newest = field(event.line, 0, Sample.width);

      const reading = state.is("Sum").and(unread.ne(0));
      const sample = samples.read(addressOf(place), { enable: reading });
      const sums = moments(
        { valid: delayed(reading, { init: false }), bits: sample.sub(newest).asSInt() },
        { most: history, clear: start },
      );
      const isSummed = state.is("Sum").and(reading.or(sums.busy).not());
      const fit = fitLine(sums, { count: held, most: history, start: isSummed, arithmetic });
      // The interval that the group asked for last time follows from what it stored then.
      const previous = delayed(intervalOf(table.winner.gap, stored.halfWidth), { enable: state.is("Store") });

      const append = (): void => {
        const written = mux(table.hasWinner, stored.next, 0);
        const grown = mux(table.hasWinner, saturatingIncrement(stored.size), 1);
        const isFull = table.hasWinner.and(stored.size.ge(history - 1));
        samples.write(addressOf(written), newest);
        size.set(grown);
        next.set(wrapIncrement(written, history));
        place.set(mux(isFull, wrapIncrement(written, history), 0));
        for (const count of [held, unread]) count.set(mux(isFull, history, grown.truncate(Held.width)));
        when(table.hasWinner, () => state.set("Sum")).otherwise(() => state.set("Store"));
      };
      const store = (): void => {
        table.write(position.add(mux(table.hasWinner, fit.offset, 0)), spread);
        sizes.write(table.slot, { size, next, halfWidth });
        const { low, high } = intervalOf(fit.offset, halfWidth);
        cursor.set(low);
        last.set(high);
        when(size.ge(stable), () => state.set("Emit")).otherwise(() => state.set("Idle"));
      };
      const emitNext = (): void => {
        const isRepeat = stored.size.ge(stable).and(cursor.ge(previous.low)).and(cursor.le(previous.high));
        emit(event.line.toSInt().addWide(cursor), {
          wanted: cursor.ne(0).and(isRepeat.not()).and(cursor.le(last)),
          next: () => {
            cursor.set(cursor.add(1));
            when(cursor.ge(last), () => state.set("Idle"));
          },
        });
      };
      match(state, {
        Idle: () => when(start, () => state.set("Search")),
        Search: () => when(table.done, () => state.set("Seed")),
        Seed: () => {
          const tenfold = minOf(table.nearest.tag.spread.mul(lit(UInt(4), 10)), widest).truncate(Spread.width);
          spread.set(mux(table.hasWinner, table.winner.spread, mux(table.nearest.valid, tenfold, widest)));
          when(table.hasWinner.or(table.nearest.valid.not()), () => state.set("Append")).otherwise(() =>
            state.set("Narrow"),
          );
        },
        Narrow: () =>
          when(spread.shlWide(1).gt(table.nearest.distance), () => spread.set(spread.shr(1))).otherwise(() => {
            spread.set(maxOf<UInt>(spread, narrowest));
            state.set("Append");
          }),
        Append: append,
        Sum: () => {
          when(reading, () => {
            place.set(wrapIncrement(place, history));
            unread.set(unread.sub(1));
          });
          when(isSummed, () => state.set("Fit"));
        },
        Fit: () =>
          when(fit.done, () => {
            when(fit.hasSpread, () => spread.set(maxOf(minOf(fit.spread, widest), narrowest)));
            state.set("Widen");
          }),
        Widen: () =>
          arithmetic.multiplyAdd(0, widening, spread, (product) => {
            halfWidth.set(
              minOf(field(product, 8, 16), lit(UInt(16), oneLine * options.maxHalfWidth)).truncate(HalfWidth.width),
            );
            state.set("Store");
          }),
        Store: store,
        Emit: emitNext,
      });
    });
  },
);
