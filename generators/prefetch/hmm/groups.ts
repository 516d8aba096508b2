import {
  at,
  Bool,
  connect,
  Enum,
  indexBits,
  instance,
  lit,
  match,
  memory,
  mux,
  pack,
  reg,
  SInt,
  Struct,
  typeOf,
  UInt,
  when,
} from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { priorityEncode } from "../../common/encoders.js";
import { magnitude } from "../../common/fields.js";
import { Fifo } from "../../common/fifo.js";
import type { Calculator } from "../parts/calculator.js";
import { recencyList } from "../parts/fully-associative.js";
import { nearestSearch } from "../parts/nearest.js";
import { Spread } from "./fit.js";

/** No group accepts a point that is further away than this holds. */
export const Gap = SInt(16);

interface Search {
  readonly groups: number;
  readonly lanes: number;
  /** 256 times the spreads within which a group accepts a point. */
  readonly acceptance: number;
  /** These hold from `start` until the group is written. */
  readonly position: SInt;
  readonly core: UInt;
  readonly start: Bool;
  readonly arithmetic: Calculator;
}

/**
 * The groups' centres, and the search for the one that a point belongs to. A scan measures `lanes` groups a cycle and
 * notes those that accept it. Few do, so they then compete one at a time.
 */
export function groupTable({ groups, lanes, acceptance, position, core, start, arithmetic }: Search) {
  const rows = Math.ceil(groups / lanes);
  const [Row, Lane, Slot] = [rows, lanes, groups].map((count) => UInt(indexBits(count)));
  const Centre = Struct({ mean: typeOf(position), spread: Spread, core: typeOf(core) });
  const centres = Array.from({ length: lanes }, () => memory(Centre, { depth: rows, readDuringWrite: "forbidden" }));
  const order = recencyList(groups);
  const step = reg(Enum("Done", "Scan", "Drain", "Pick", "Read", "Measure", "Weigh", "Compare", "Place"), {
    init: "Done",
  });
  const used = reg(UInt(indexBits(groups + 1)), { init: 0 });
  const unscanned = reg(UInt(used.width));
  const row = reg(Row);
  const lane = reg(Lane);
  const waiting = reg(UInt(lanes));
  const slot = reg(Slot);
  const Contender = Struct({ row: Row, lane: Lane, gap: Gap, distance: UInt(Gap.width), spread: Spread });
  const [contender, winner] = [reg(Contender), reg(Contender)];
  const hasWinner = reg(Bool);
  const weight = reg(UInt(Gap.width + Spread.width));

  const scanning = step.is("Scan");
  const read = centres.map((each) => each.read(row, { enable: step.is("Scan", "Read") }));
  const search = nearestSearch(
    position,
    read.map(({ mean, spread, core: owner }, index) => ({
      valid: delayed(scanning.and(unscanned.gt(index)), { init: false }).and(owner.eq(core)),
      position: mean,
      tag: { spread },
    })),
    start,
  );
  const isSearching = step.is("Scan", "Drain");
  const accepts = search.measured.map(({ valid, distance }, index) => {
    const reach = delayed(read[index].spread, { enable: isSearching }).mul(lit(UInt(11), acceptance));
    return valid.and(distance.le(delayed(reach.slice(reach.width - 1, 8), { enable: isSearching })));
  });
  const accepting = instance(Fifo({ type: Struct({ row: Row, lanes: UInt(lanes) }), depth: rows, storage: "ram" }));
  const noted = delayed(
    { row: delayed(row, { cycles: 3, enable: isSearching }), lanes: pack(accepts) },
    { enable: isSearching, init: { lanes: 0 } },
  );
  connect(accepting.in.bits, noted);
  accepting.in.valid.set(noted.lanes.orR());
  accepting.out.ready.set(step.is("Pick").and(waiting.eq(0)));

  const win = (): void => {
    connect(winner, contender);
    hasWinner.set(true);
  };
  match(step, {
    Done: () =>
      when(start, () => {
        row.set(0);
        unscanned.set(used);
        hasWinner.set(false);
        waiting.set(0);
        step.set("Scan");
      }),
    Scan: () => {
      when(unscanned.le(lanes), () => step.set("Drain")).otherwise(() => row.set(row.add(rows > 1 ? 1 : 0)));
      unscanned.set(unscanned.sub(Math.min(lanes, groups)));
    },
    Drain: () => when(search.busy.or(accepting.in.valid).not(), () => step.set("Pick")),
    Pick: () =>
      when(waiting.orR(), () => {
        lane.set(priorityEncode(waiting));
        waiting.set(waiting.and(waiting.sub(1)));
        step.set("Read");
      })
        .elseWhen(accepting.out.valid, () => {
          row.set(accepting.out.bits.row);
          waiting.set(accepting.out.bits.lanes);
        })
        .elseWhen(accepting.count.eq(0), () => step.set("Place")),
    Read: () => step.set("Measure"),
    Measure: () => {
      const { mean, spread } = at(read, lane);
      const gap = mean.resize(Gap.width).sub(position.resize(Gap.width));
      connect(contender, { row, lane, gap, distance: magnitude(gap), spread });
      step.set("Weigh");
    },
    // The least distance / spread wins, and cross-multiplying needs no division.
    Weigh: () =>
      when(hasWinner, () =>
        arithmetic.multiplyAdd(0, contender.distance, winner.spread, (product) => {
          weight.set(product.truncate(weight.width));
          step.set("Compare");
        }),
      ).otherwise(() => {
        win();
        step.set("Pick");
      }),
    Compare: () =>
      arithmetic.multiplySubtract(weight, winner.distance, contender.spread, (difference) => {
        when(difference.bit(difference.width - 1), win);
        step.set("Pick");
      }),
    Place: () => {
      const chosen = mux(
        hasWinner,
        winner.row
          .mul(lit(UInt(5), lanes))
          .add(winner.lane)
          .resize(Slot.width),
        order.oldest,
      );
      slot.set(chosen);
      when(hasWinner.not().and(used.ne(groups)), () => used.set(used.add(1)));
      step.set("Done");
    },
  });

  const placeOf = (part: (index: number) => number, type: typeof Row): UInt =>
    delayed(
      at(
        Array.from({ length: groups }, (_, index) => lit(type, part(index))),
        slot,
      ),
    );
  const [slotRow, slotLane] = [
    placeOf((index) => Math.floor(index / lanes), Row),
    placeOf((index) => index % lanes, Lane),
  ];
  return {
    ready: order.ready,
    done: step.is("Done"),
    hasWinner,
    winner,
    nearest: search.best,
    /** The winner's, or else the one for a new group. */
    slot,
    /** Call it in one place, two cycles or more after `done` rises. */
    write(mean: SInt, spread: UInt): void {
      order.touch(slot);
      for (const [index, lanesCentres] of centres.entries()) {
        when(slotLane.eq(index), () => lanesCentres.write(slotRow, { mean, spread, core }));
      }
    },
  };
}
