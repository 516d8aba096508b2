import {
  at,
  Bool,
  Enum,
  InputError,
  indexBits,
  lit,
  type Module,
  match,
  memory,
  mux,
  reg,
  Struct,
  UInt,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { wrapIncrement } from "../common/counters.js";
import { field } from "../common/fields.js";
import { integer, powerOfTwo } from "../common/options.js";
import { table } from "../common/table.js";
import { definePrefetcher } from "./define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "./interface.js";
import { inPageOf, isTrigger, lineOf, type PageLine } from "./parts/addresses.js";
import { engineQueues, pageLines, queueOptions } from "./parts/engine.js";
import { integerList, listOf, orAuto } from "./parts/options.js";

const tagBits = 12;

const offsetList = integerList([], {
  summary: "offsets to try: those within a page that have no prime factor above 5",
  legal: "1 to 64 whole numbers from 1 up",
  accepts: (list) => list.length <= 64 && list.every((each) => each > 0),
});

function offsetsToTry(given: readonly number[] | string, pageLines: number): number[] {
  if (given === "auto") {
    // A number below 256 has no prime factor above 5 exactly when it divides 30^8.
    return Array.from({ length: pageLines - 1 }, (_, index) => index + 1).filter((offset) => 30 ** 8 % offset === 0);
  }
  const offsets = listOf(given);
  const largest = Math.max(...offsets);
  if (largest >= pageLines)
    throw new InputError(`bop: offsets must be below pageLines (${pageLines}), but one is ${largest}.`);
  return offsets;
}

/**
 * After "Best-Offset Hardware Prefetching" (Michaud): scores each offset by how often a prefetch at that offset would
 * have arrived in time, and uses the winner for the next phase, or none if all do badly.
 *
 * A fill takes 2 cycles, and a trigger 6.
 */
export const Bop = definePrefetcher(
  {
    name: "bop",
    summary: "Learns the one offset that would have been timely (Best-Offset)",
    options: {
      offsets: orAuto(offsetList),
      rrEntries: powerOfTwo(256, [16, 1024], "entries in the table of recent requests"),
      scoreMax: integer(31, [2, 63], "score that ends a phase"),
      roundMax: integer(100, [1, 255], "passes over the offsets that end a phase"),
      badScore: integer(1, [0, 62], "a best score no higher than this turns prefetching off"),
      pageLines,
      ...queueOptions,
    },
  },
  (context, options): Module<PrefetcherPorts & StatusPorts> => {
    const { rrEntries, scoreMax, roundMax, badScore } = options;
    if (badScore >= scoreMax)
      throw new InputError(`bop: badScore must be below scoreMax (${scoreMax}), but it is ${badScore}.`);
    const offsets = offsetsToTry(options.offsets, options.pageLines);
    const pageBits = indexBits(options.pageLines);
    const slotBits = indexBits(rrEntries);
    const Offset = UInt(pageBits);
    const Score = UInt(indexBits(scoreMax + 1));

    const before = (line: UInt, distance: UInt): PageLine =>
      inPageOf(line, field(line, 0, pageBits).subWide(distance), pageBits);
    const slotOf = (line: UInt): UInt => field(line, 0, slotBits).xor(field(line, slotBits, slotBits));
    const tagOf = (line: UInt): UInt => field(line, slotBits, tagBits);

    return defineBlock("Bop", options, { ...context.ports, ...statusPorts() }, (io) => {
      const state = reg(Enum("Idle", "Fill", "Probe", "Score", "Round", "Emit"), { init: "Idle" });
      const recent = table(Struct({ valid: Bool, tag: UInt(tagBits) }), { entries: rrEntries, name: "recentRequests" });
      const scores = memory(Score, { depth: offsets.length, readDuringWrite: "forbidden" });
      const isOn = reg(Bool, { init: true });
      const offset = reg(Offset, { init: 1 });
      const position = reg(UInt(indexBits(offsets.length)), { init: 0 });
      const round = reg(UInt(indexBits(roundMax)), { init: 0 });
      const onTrial = reg(Offset);
      const bestOffset = reg(Offset);
      const bestScore = reg(Score, { init: 0 });

      const triggered = io.access.valid.and(isTrigger(io.access.bits));
      const { start, event, emit } = engineQueues(io, options, {
        valid: triggered.or(io.fill.valid),
        event: {
          triggered,
          line: lineOf(context, io.access.bits.address),
          fill: { valid: io.fill.valid, line: io.fill.bits.line, wasPrefetch: io.fill.bits.wasPrefetch },
        },
        resting: state.is("Idle").and(recent.ready),
      });
      const probed = before(event.line, onTrial);
      const request = recent.read(slotOf(probed.line), { enable: state.is("Probe") });
      const stored = scores.read(position, { enable: state.is("Probe") });

      const fill = (): void => {
        const base = before(event.fill.line, mux(isOn, offset, 0));
        when(event.fill.valid.and(base.valid).and(event.fill.wasPrefetch.or(isOn.not())), () =>
          recent.write(slotOf(base.line), { valid: lit(Bool, true), tag: tagOf(base.line) }),
        );
        onTrial.set(
          at(
            offsets.map((each) => lit(Offset, each)),
            position,
          ),
        );
        when(event.triggered, () => state.set("Probe")).otherwise(() => state.set("Idle"));
      };
      const score = (): void => {
        // A phase's first round overwrites the old scores, so they need no clearing.
        const soFar = mux(round.eq(0), 0, stored);
        const timely = probed.valid.and(request.valid).and(request.tag.eq(tagOf(probed.line)));
        scores.write(position, mux(timely, soFar.add(1), soFar));
        when(timely.and(soFar.eq(bestScore)), () => {
          bestScore.set(bestScore.add(1));
          bestOffset.set(onTrial);
        });
        state.set("Round");
      };
      const endRound = (): void => {
        round.set(wrapIncrement(round, roundMax));
        when(bestScore.eq(scoreMax).or(round.eq(roundMax - 1)), () => {
          isOn.set(bestScore.gt(badScore));
          when(bestScore.gt(badScore), () => offset.set(bestOffset));
          bestScore.set(0);
          round.set(0);
        });
      };
      match(state, {
        Idle: () => when(start, () => state.set("Fill")),
        Fill: fill,
        Probe: () => state.set("Score"),
        Score: score,
        Round: () => {
          position.set(wrapIncrement(position, offsets.length));
          when(position.eq(offsets.length - 1), endRound);
          state.set("Emit");
        },
        Emit: () => {
          const target = inPageOf(event.line, field(event.line, 0, pageBits).addWide(offset).toSInt(), pageBits);
          emit(target.line.toSInt(), { wanted: isOn.and(target.valid), next: () => state.set("Idle") });
        },
      });
    });
  },
);
