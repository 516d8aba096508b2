import { Bool, connect, lit, mux, pack, reg, Struct, typeOf, UInt, Valid, Vec, when } from "../../../hdl/index.js";
import { table } from "../../common/table.js";
import { rescored, Score } from "./averages.js";

/** The offsets that are tried around each trigger, nearest first. */
export const offsets: readonly number[] = Array.from(
  { length: 16 },
  (_, index) => (index % 2 === 0 ? 1 : -1) * ((index >> 1) + 1),
);

/** A guess is right if one of this many later triggers bears it out. */
const window = 8;

interface Trigger {
  readonly slot: UInt;
  readonly place: UInt;
}

/**
 * Scores guesses without fetching them. For each recent trigger it notes which neighbours, and whether the line that
 * a replay predicted, were triggers soon after. A trigger that leaves the window moves its instruction's scores.
 *
 * `note` takes the present trigger, `score` follows in the next cycle, and `scores` are its own in the cycle after.
 */
export function trials(
  entries: number,
  { slot, place }: Trigger,
  replayed: { valid: Bool; bits: UInt },
  { note, score }: { note: Bool; score: Bool },
) {
  const Trial = Struct({
    valid: Bool,
    slot: typeOf(slot),
    place: typeOf(place),
    seen: UInt(offsets.length),
    replayed: Valid(typeOf(place)),
    confirmed: Bool,
  });
  const recent = reg(Vec(window, Trial), { init: Array(window).fill({ valid: false }) });
  const scores = table(Struct({ neighbours: Vec(offsets.length, Score), replay: Score }), { entries, name: "scores" });
  const leaving = recent[window - 1];
  const row = scores.read(mux(note, leaving.slot, slot), { enable: note.or(score) });

  when(note, () => {
    for (const trial of recent) {
      const step = place.sub(trial.place).asSInt();
      trial.seen.set(trial.seen.or(pack(offsets.map((offset) => step.eq(offset)))));
      when(trial.replayed.bits.eq(place), () => trial.confirmed.set(true));
    }
  });
  when(score, () => {
    when(leaving.valid, () =>
      scores.write(leaving.slot, {
        neighbours: row.neighbours.map((each, index) => rescored(each, leaving.seen.bit(index))),
        replay: mux(leaving.replayed.valid, rescored(row.replay, leaving.confirmed), row.replay),
      }),
    );
    connect(recent, [
      { valid: true, slot, place, seen: 0, replayed, confirmed: lit(Bool, false) },
      ...recent.slice(0, -1),
    ]);
  });
  return { ready: scores.ready, scores: row };
}
