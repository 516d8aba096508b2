import {
  at,
  Bool,
  connect,
  indexBits,
  lit,
  type Module,
  mux,
  reg,
  SInt,
  Struct,
  UInt,
  Vec,
  when,
  wire,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { delayed } from "../common/delay.js";
import { oneHotMux, priorityOneHot } from "../common/encoders.js";
import { bitsFrom, field, magnitude } from "../common/fields.js";
import { integer } from "../common/options.js";
import { allOf, anyOf } from "../common/reduce.js";
import { saturatingIncrement } from "../common/saturate.js";
import { definePrefetcher } from "./define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "./interface.js";
import { lineOf, sumIs } from "./parts/addresses.js";
import { eventQueue, lineQueue, queueOptions } from "./parts/engine.js";

/**
 * Follows a few strides for each core, by address alone, and fetches one stride ahead. It is meant for a
 * `PrefetchBuffer` at the memory controller.
 *
 * It takes an event every cycle: one stage measures the line against each tracker, the next picks and updates one,
 * and the target shows on `prefetch` five cycles after the event.
 */
export const MultiStride = definePrefetcher(
  {
    name: "multi-stride",
    summary: "Follows a few strides for each core, for a buffer at the memory controller",
    options: {
      trackers: integer(4, [1, 8], "strides followed for each core"),
      threshold: integer(2, [1, 7], "times that a stride is seen before it is used"),
      maxStride: integer(16, [1, 63], "longest stride, in lines"),
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> =>
    defineBlock("MultiStride", options, { ...context.ports, ...statusPorts() }, (io) => {
      const { trackers, threshold, maxStride, ...depths } = options;
      const Stride = SInt(indexBits(maxStride + 1) + 1);
      const Tracker = Struct({
        valid: Bool,
        last: UInt(context.lineBits),
        stride: Stride,
        count: UInt(3),
        age: UInt(indexBits(trackers)),
      });
      const empty = Array.from({ length: trackers }, (_, index) => ({ valid: false, age: trackers - 1 - index }));
      const cores = reg(Vec(context.cores, Vec(trackers, Tracker)), { init: Array(context.cores).fill(empty) });
      const lines = lineQueue(io, { depth: depths.outQueue, storage: "registers" });
      const moves = lines.hasRoom;
      const queued = eventQueue(
        io,
        { depth: depths.eventQueue, storage: "registers" },
        {
          valid: io.access.valid.and(io.access.bits.isWrite.not()),
          event: { line: lineOf(context, io.access.bits.address), core: io.access.bits.core },
          resting: moves,
        },
      );
      const measuring = delayed(queued.start, { enable: moves, init: false });
      const [next, start] = [queued.event, measuring.and(moves)];
      const event = delayed(next, { enable: start });
      const choosing = delayed(measuring, { enable: moves, init: false });
      const chosen = wire(Vec(trackers, Bool));

      const measure = (valid: Bool, last: UInt) => {
        // A near line shares its upper bits, or differs by one in them, so only the lower ones need a subtractor.
        const [upper, lastUpper] = [next.line, last].map((line) =>
          bitsFrom(line, Stride.width).extend(context.lineBits),
        );
        const [lower, lastLower] = [next.line, last].map((line) => field(line, 0, Stride.width));
        const stride = lower.sub(lastLower).asSInt();
        const wraps = lower.lt(lastLower).ne(stride.lt(0));
        const one = lit(UInt(context.lineBits), 1);
        const isBeside = mux(stride.lt(0), sumIs(upper, one, lastUpper), sumIs(lastUpper, one, upper));
        const isNear = mux(wraps, isBeside, upper.eq(lastUpper)).and(stride.le(maxStride)).and(stride.ge(-maxStride));
        return { isNear: valid.and(isNear), stride, distance: magnitude(stride) };
      };
      // The tracker that is being chosen now will hold the line before this one.
      const fromPrevious = measure(lit(Bool, true), event.line);
      const follows = choosing.and(event.core.eq(next.core));
      const gaps = delayed(
        at(cores, next.core).map(({ valid, last }, index) =>
          mux(follows.and(chosen[index]), fromPrevious, measure(valid, last)),
        ),
        { enable: start },
      );

      const own = at(cores, event.core);
      const repeats = gaps.map(({ isNear, stride }, index) =>
        isNear.and(own[index].count.ne(0)).and(stride.eq(own[index].stride)),
      );
      const nearest = gaps.map(({ isNear, distance }, index) =>
        isNear.and(
          allOf(
            gaps.map((other, rival) =>
              other.isNear.not().or(rival < index ? distance.lt(other.distance) : distance.le(other.distance)),
            ),
          ),
        ),
      );
      const [isRepeat, isKnown] = [anyOf(repeats), anyOf(gaps.map(({ isNear }) => isNear))];
      connect(
        chosen,
        mux(
          isRepeat,
          priorityOneHot(repeats),
          mux(
            isKnown,
            nearest,
            own.map(({ age }) => age.eq(trackers - 1)),
          ),
        ),
      );
      const updated = own.map(({ stride, count }, index) => {
        const stays = gaps[index].stride.eq(0);
        const learnt = {
          stride: gaps[index].stride,
          count: mux(isRepeat, saturatingIncrement(count), 1),
          predicts: lit(Bool, true),
        };
        const kept = { stride, count: mux(isKnown, count, 0), predicts: lit(Bool, false) };
        return mux(isKnown.and(stays.not()), learnt, kept);
      });
      const chosenAge = oneHotMux(
        chosen,
        own.map(({ age }) => age),
      );
      when(choosing.and(moves), () => {
        for (const [index, tracker] of own.entries()) {
          const { stride, count } = updated[index];
          when(chosen[index], () => connect(tracker, { valid: true, last: event.line, stride, count, age: 0 }));
          if (trackers > 1) when(tracker.age.lt(chosenAge), () => tracker.age.set(tracker.age.add(1)));
        }
      });

      const emitting = delayed(choosing, { enable: moves, init: false });
      const target = delayed({ ...oneHotMux(chosen, updated), line: event.line }, { enable: choosing.and(moves) });
      when(emitting, () =>
        lines.emit(target.line.toSInt().addWide(target.stride), {
          wanted: target.predicts.and(target.count.ge(threshold)),
          next: () => {},
        }),
      );
      io.idle.set(queued.isEmpty.and(lines.isEmpty).and(anyOf([measuring, choosing, emitting]).not()));
    }),
);
