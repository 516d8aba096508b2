import { at, Bool, cat, indexBits, lit, reg, SInt, Struct, UInt, Vec, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { field } from "../../common/fields.js";
import { anyOf } from "../../common/reduce.js";
import { table } from "../../common/table.js";
import { fitsSigned } from "../parts/addresses.js";

export const Hash = UInt(10);
export const Time = UInt(16);
export const Delta = SInt(13);
export const ShortLine = UInt(24);
const mostSources = 8;

/** An access by the instruction with this hash. */
export const Moment = Struct({ hash: Hash, line: ShortLine, time: Time });

export interface History {
  readonly ready: Bool;
  /** Adds `moment`. Not in the cycle in which `moment` changes. */
  push(): void;
  readonly searching: Bool;
  /** What the last search found: the first `count` entries, each different, from the newest source first. */
  readonly deltas: readonly SInt[];
  readonly count: UInt;
}

/**
 * Each instruction's recent misses. `search` looks for those that came at least `latency` before `moment`: a prefetch
 * from any of them would have been on time. It takes `ways + 3` cycles.
 */
export function history(
  { moment, latency, search }: { moment: { hash: UInt; line: UInt; time: UInt }; latency: UInt; search: Bool },
  { sets, ways }: { sets: number; ways: number },
): History {
  const Way = UInt(indexBits(ways));
  const entries = table(Struct({ valid: Bool, moment: Moment }), { entries: sets * ways, name: "history" });
  const heads = table(Way, { entries: sets, name: "heads" });
  const set = field(moment.hash, 0, indexBits(sets));
  const head = heads.read(set);

  const reading = reg(Bool, { init: false });
  const age = reg(Way, { init: 0 });
  when(reading, () => {
    age.set(age.add(1));
    when(age.eq(ways - 1), () => reading.set(false));
  });
  when(search, () => reading.set(true));
  const entry = entries.read(cat(set, head.add(age.not())), { enable: reading });

  const subtracting = delayed(reading, { init: false });
  const source = delayed(
    {
      isOwn: entry.valid.and(entry.moment.hash.eq(moment.hash)),
      lead: moment.time.sub(entry.moment.time).asSInt(),
      delta: moment.line.sub(entry.moment.line).asSInt(),
    },
    { enable: subtracting },
  );

  const judging = delayed(subtracting, { init: false });
  const deltas = reg(Vec(mostSources, Delta));
  const count = reg(UInt(indexBits(mostSources + 1)));
  const sources = reg(UInt(count.width));
  const delta = source.delta.truncate(Delta.width);
  const isTimely = source.isOwn.and(source.lead.ge(latency.toSInt())).and(source.delta.ne(0));
  const isRepeat = anyOf(deltas.map((each, index) => count.gt(index).and(each.eq(delta))));
  when(judging.and(sources.ne(mostSources)), () => {
    at(deltas, count).set(delta);
    when(isTimely, () => sources.set(sources.add(1)));
    when(isTimely.and(fitsSigned(source.delta, Delta.width)).and(isRepeat.not()), () => count.set(count.add(1)));
  });
  when(search, () => {
    count.set(0);
    sources.set(0);
  });

  return {
    ready: entries.ready,
    push() {
      entries.write(cat(set, head), { valid: lit(Bool, true), moment });
      heads.write(set, head.add(1));
    },
    searching: reading.or(subtracting).or(judging),
    deltas,
    count,
  };
}
