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
import { delayed } from "../../common/delay.js";
import { oneHotMux, priorityOneHot } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { integer, powerOfTwo } from "../../common/options.js";
import { allOf, minOf } from "../../common/reduce.js";
import { table } from "../../common/table.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { fold, isTrigger, lineOf } from "../parts/addresses.js";
import { eventQueue, lineQueue } from "../parts/engine.js";
import { accessesBetween, pollutionPrice, Score } from "./averages.js";
import { strideTable } from "./strides.js";
import { offsets, trials } from "./trials.js";

/** Tables keep only this much of a line's address, and take the rest from the trigger. */
const Place = UInt(16);
const tagBits = 6;

/**
 * Acts on misses and on first uses of prefetched lines. An instruction with a steady stride fetches along it. Any
 * other replays what followed its line last time, and fetches the neighbours that have followed its triggers. Those
 * guesses are scored all the time, and are made only while their score beats the measured cost of a wrong one.
 *
 * A trigger takes 4 to 7 cycles, and one for each line. A line that finds the output queue full is lost, since a
 * later trigger's lines are worth more than it is.
 */
export const Hybrid = definePrefetcher(
  {
    name: "hybrid",
    summary: "Strides, neighbours and replayed misses, each used while it is worth the pollution",
    options: {
      entries: powerOfTwo(32, [2, 1024], "instructions in the tables"),
      history: powerOfTwo(2048, [16, 65536], "triggers kept for replay"),
      degree: integer(4, [1, 7], "strides to fetch ahead; a lone stream fetches twice as many"),
      replay: integer(6, [1, 15], "most lines replayed for a trigger"),
      minScore: integer(24, [16, 255], "in 256ths, the chance that a guess must beat when pollution costs nothing"),
      eventQueue: integer(8, [1, 64], "triggers that may wait for the engine"),
      outQueue: integer(12, [1, 64], "lines that may wait for the cache"),
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> => {
    const { entries, history } = options;
    const Position = UInt(indexBits(history));
    return defineBlock("Hybrid", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Read", "Train", "Choose", "Stride", "Score", "Weigh", "Replay", "Neighbours"), {
        init: "Idle",
      });
      const resting = wire(Bool);
      const { pc, address, prefetchHit } = io.access.bits;
      const triggered = io.access.valid.and(isTrigger(io.access.bits));
      const { start, event, isEmpty } = eventQueue(
        io,
        { depth: options.eventQueue, storage: "ram" },
        {
          valid: triggered,
          event: {
            slot: fold(pc, indexBits(entries)),
            tag: fold(pc.shr(indexBits(entries)), tagBits),
            line: lineOf(context, address),
            prefetchHit,
            gap: accessesBetween(io.access.valid, triggered),
          },
          resting,
        },
      );
      const trigger = { ...event, place: field(event.line, 0, Place.width) };
      const { place } = trigger;
      const steps = { read: state.is("Read"), update: state.is("Train") };
      const strides = strideTable(entries, trigger, steps);
      const evicted = { valid: io.fill.valid.and(io.fill.bits.evicted.valid), bits: io.fill.bits.evicted.bits };
      const prices = pollutionPrice(evicted, event, { ...steps, floor: options.minScore });

      const past = table(Place, { entries: history, name: "past" });
      const latest = table(Position, { entries: history / 2, name: "latest" });
      const key = fold(place, Position.width - 1);
      const found = latest.read(key, { enable: state.is("Read") });
      const [head, cursor] = [reg(Position, { init: 0 }), reg(Position)];
      const position = mux(state.is("Train"), found, cursor);
      const readsPast = state.is("Train", "Choose", "Replay");
      const remembered = past.read(position, { enable: readsPast });
      when(readsPast, () => cursor.set(position.add(1)));
      const wasSeen = delayed(remembered.eq(place), { enable: state.is("Choose") });
      const guesses = state.is("Choose").and(strides.holds.not());
      const tried = trials(
        entries,
        trigger,
        { valid: wasSeen, bits: remembered },
        { note: guesses, score: state.is("Score") },
      );

      const lines = lineQueue(io, { depth: options.outQueue, storage: "ram" });
      const offering = reg(Bool, { init: false });
      const offset = reg(SInt(Place.width + 1));
      const left = reg(UInt(4));
      const chance = reg(Score);
      const wanted = reg(UInt(offsets.length));
      const previousSlot = reg(UInt(indexBits(entries)), { init: 0 });
      offering.set(false);
      const offer = (step: SInt): void => {
        offering.set(true);
        offset.set(step);
      };
      when(offering, () => lines.emit(event.line.toSInt().addWide(offset), { next: () => {} }));
      resting.set(
        allOf([state.is("Idle"), offering.not(), strides.ready, prices.ready, past.ready, latest.ready, tried.ready]),
      );
      io.idle.set(resting.and(isEmpty).and(lines.isEmpty));

      match(state, {
        Idle: () => when(start, () => state.set("Read")),
        Read: () => state.set("Train"),
        Train: () => state.set("Choose"),
        Choose: () => {
          const degree = minOf<UInt>(strides.confidence, lit(UInt(3), options.degree));
          left.set(mux(event.slot.eq(previousSlot), degree.shlWide(1), degree));
          previousSlot.set(event.slot);
          offset.set(0);
          when(strides.holds, () => state.set("Stride")).otherwise(() => state.set("Score"));
        },
        Stride: () => {
          offer(offset.add(strides.stride));
          left.set(left.sub(1));
          when(left.eq(1), () => state.set("Idle"));
        },
        Score: () => state.set("Weigh"),
        Weigh: () => {
          past.write(head, place);
          latest.write(key, head);
          head.set(head.add(1));
          wanted.set(pack(tried.scores.neighbours.map((score) => score.gt(prices.neighbours))));
          chance.set(tried.scores.replay);
          left.set(options.replay);
          when(wasSeen, () => state.set("Replay")).otherwise(() => state.set("Neighbours"));
        },
        Replay: () =>
          when(left.ne(0).and(chance.gt(prices.replay)), () => {
            offer(remembered.sub(place).asSInt().extend(offset.width));
            left.set(left.sub(1));
            chance.set(chance.sub(chance.shr(3)));
          }).otherwise(() => state.set("Neighbours")),
        Neighbours: () =>
          when(wanted.orR(), () => {
            offer(
              oneHotMux(
                priorityOneHot(wanted),
                offsets.map((each) => lit(SInt(5), each)),
              ),
            );
            wanted.set(wanted.and(wanted.sub(1)));
          }).otherwise(() => state.set("Idle")),
      });
    });
  },
);
