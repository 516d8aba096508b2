import { Bool, connect, lit, mux, reg, type SInt, typeOf, type UInt, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { magnitude } from "../../common/fields.js";
import { anyOf } from "../../common/reduce.js";

export interface Measured<Tag> {
  readonly valid: Bool;
  readonly distance: UInt;
  readonly tag: Tag;
}

export interface NearestSearch<Tag> {
  /** Each lane's point, two cycles after it was given. */
  readonly measured: readonly Measured<Tag>[];
  /** The nearest since `clear`; on a tie the earlier, and then that of the lower lane. */
  readonly best: Measured<Tag>;
  /** Points are still on their way into `best`. */
  readonly busy: Bool;
}

/** Finds the point nearest to `target`, among some that come each cycle. Each step of the search has a register. */
export function nearestSearch<Tag extends object>(
  target: SInt,
  points: readonly { valid: Bool; position: SInt; tag: Tag }[],
  clear: Bool,
): NearestSearch<Tag> {
  const inFlight: Bool[] = [];
  const stage = <Item extends object>(valid: Bool, item: Item): Item & { valid: Bool } => {
    inFlight.push(valid);
    return { ...delayed(item, { enable: valid }), valid: delayed(valid, { init: false }) };
  };
  const beats = (later: Measured<Tag>, earlier: Measured<Tag>): Bool =>
    later.valid.and(earlier.valid.not().or(later.distance.lt(earlier.distance)));

  const measured = points.map(({ valid, position, tag }) => {
    const signed = stage(valid, { gap: target.subWide(position), tag });
    return stage(signed.valid, { distance: magnitude(signed.gap), tag: signed.tag });
  });
  let round: Measured<Tag>[] = measured;
  while (round.length > 1) {
    round = Array.from({ length: Math.ceil(round.length / 2) }, (_, pair) => {
      const [earlier, later = { ...earlier, valid: lit(Bool, false) }] = round.slice(2 * pair, 2 * pair + 2);
      const { distance, tag } = mux(beats(later, earlier), later, earlier);
      return stage(earlier.valid.or(later.valid), { distance, tag });
    });
  }
  const [finalist] = round;
  const found = reg(Bool);
  const nearest = reg(typeOf({ distance: finalist.distance, tag: finalist.tag }));
  const best = { ...(nearest as unknown as Measured<Tag>), valid: found };
  when(beats(finalist, best), () => {
    found.set(true);
    connect(nearest, { distance: finalist.distance, tag: finalist.tag } as never);
  });
  when(clear, () => found.set(false));
  return { measured, best, busy: anyOf([...inFlight, finalist.valid]) };
}
