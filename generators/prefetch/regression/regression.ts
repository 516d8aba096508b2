import {
  Bool,
  cat,
  connect,
  Enum,
  type EnumType,
  indexBits,
  lit,
  type Module,
  match,
  memory,
  mux,
  output,
  type Port,
  reg,
  SInt,
  Struct,
  UInt,
  Valid,
  type ValidType,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrapIncrement } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { bitsFrom, field } from "../../common/fields.js";
import { choice, flag, integer, requireOf } from "../../common/options.js";
import { saturatingIncrement } from "../../common/saturate.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { engineQueues, isTraining, queueOptions, trainOnHits } from "../parts/engine.js";
import { keyTable } from "../parts/fully-associative.js";
import { weightedFit } from "./weighted-fit.js";

/** Offsets count 64-byte units, whatever the line size. */
const unitBits = 6;
const Method = Enum("next", "stride", "regression");

type RegressionPorts = PrefetcherPorts &
  StatusPorts & {
    method: Port<"output", ValidType<EnumType<"stride" | "regression" | "next">>>;
  };

/**
 * Keeps the recent offsets of each region, and predicts one line for each access: the next line while the history
 * is short, a stride when the steps are constant or grow steadily, and otherwise by locally weighted regression.
 * `method` says which, once for each access.
 *
 * An event takes 8 cycles, and a regression about `15 * depth + 150` more.
 */
export const Regression = definePrefetcher(
  {
    name: "regression",
    summary: "Chooses next line, stride or locally weighted regression for each region",
    options: {
      regionBits: integer(18, [14, 18], "address bits within a region"),
      entries: integer(64, [2, 256], "regions in the table"),
      depth: integer(15, [4, 25], "offsets kept for each region"),
      fitRegion: choice("current", ["current", "fullest"], "which region a regression is fitted to"),
      regression: flag(true, "if false, the next line takes the place of a regression"),
      trainOnHits,
      ...queueOptions,
    },
  },
  (context, options): Module<RegressionPorts> => {
    const { regionBits, entries, depth } = options;
    const lineShift = context.offsetBits - unitBits;
    requireOf("regression", lineShift >= 0, `lineBytes must be at least 64, but it is ${context.lineBytes}.`);
    const offsetBits = regionBits - unitBits;
    const [Offset, Delta] = [UInt(offsetBits), SInt(offsetBits + 1)];
    const [Count, Place, Slot] = [depth + 1, depth, entries].map((count) => UInt(indexBits(count)));
    const Region = UInt(Math.max(0, context.addressBits - regionBits));
    const Recent = Struct({ count: Count, next: Place, offset: Offset, delta: Delta, earlierDelta: Delta });
    const ports = { ...context.ports, ...statusPorts(), method: output(Valid(Method)) };

    return defineBlock("Regression", options, ports, (io) => {
      const state = reg(
        Enum("Idle", "LookUp", "Match", "Read", "Append", "Choose", "Visit", "Compare", "Load", "Fit", "Aim", "Emit"),
        { init: "Idle" },
      );
      const offsets = memory(Offset, { depth: entries * depth, readDuringWrite: "forbidden" });
      const recents = memory(Recent, { depth: entries, readDuringWrite: "forbidden" });
      const names =
        options.fitRegion === "fullest" ? memory(Region, { depth: entries, readDuringWrite: "forbidden" }) : undefined;
      const resting = wire(Bool);
      const { start, event, emit } = engineQueues(io, options, {
        valid: isTraining(io.access, options),
        event: { unit: bitsFrom(io.access.bits.address, unitBits) },
        resting,
      });
      const [region, offset] = [bitsFrom(event.unit, offsetBits), field(event.unit, 0, offsetBits)];
      const line = bitsFrom(event.unit, lineShift).toSInt();
      const regions = keyTable(region, { entries, lookUp: state.is("LookUp") });
      resting.set(state.is("Idle").and(regions.ready));

      const method = reg(Method);
      const delta = reg(Delta);
      const fitted = reg(Struct({ slot: Slot, count: Count, region: Region }));
      const loaded = reg(Count);
      const visited = reg(Slot);
      const visitsLeft = reg(Slot);
      const aim = reg(SInt(20));
      const target = reg(SInt(Math.max(event.unit.width, aim.width) + 2));
      const recent = recents.read(mux(state.is("Read"), regions.slot, visited), { enable: state.is("Read", "Visit") });
      const addressOf = (index: UInt): UInt =>
        fitted.slot
          .mul(lit(Count, depth))
          .add(index)
          .resize(indexBits(entries * depth));
      const loading = state.is("Load").and(loaded.ne(fitted.count));
      const fit = weightedFit(
        { valid: delayed(loading, { init: false }), bits: offsets.read(addressOf(loaded), { enable: loading }) },
        { most: depth, count: fitted.count, clear: start, start: state.is("Load").and(loading.not()) },
      );
      connect(io.method, { valid: state.is("Aim"), bits: method });

      const use = (chosen: "next" | "stride"): void => {
        method.set(chosen);
        state.set("Aim");
      };
      const append = (): void => {
        const count = mux(regions.known, saturatingIncrement(recent.count, depth), 1);
        const place = mux(regions.known, recent.next, 0);
        const step = offset.subWide(recent.offset);
        regions.touch();
        offsets.write(addressOf(place), offset);
        recents.write(regions.slot, {
          count,
          next: wrapIncrement(place, depth),
          offset,
          delta: step,
          earlierDelta: recent.delta,
        });
        names?.write(regions.slot, region);
        fitted.count.set(count);
        delta.set(step);
        state.set("Choose");
      };
      const choose = (): void => {
        const growth = delta.subWide(recent.delta);
        aim.set(offset.toSInt().addWide(delta).addWide(growth));
        loaded.set(0);
        visited.set(regions.slot);
        visitsLeft.set(entries - 1);
        when(fitted.count.lt(3), () => use("next"))
          .elseWhen(mux(fitted.count.eq(3), growth.eq(0), growth.eq(recent.delta.subWide(recent.earlierDelta))), () =>
            use("stride"),
          )
          .otherwise(() => (options.regression ? state.set(names ? "Visit" : "Load") : use("next")));
      };
      // The walk goes from the most recently used region to the least, so that the former wins a tie.
      const walk = (): void => {
        if (!names) return;
        const isVisiting = state.is("Visit").and(regions.ready);
        const [name, older] = [names.read(visited, { enable: isVisiting }), regions.before(visited, isVisiting)];
        when(regions.isUsed(visited).and(recent.count.gt(fitted.count)), () =>
          connect(fitted, { slot: visited, count: recent.count, region: name }),
        );
        visited.set(older);
        visitsLeft.set(visitsLeft.sub(1));
        when(visitsLeft.eq(0).or(fitted.count.eq(depth)), () => state.set("Load")).otherwise(() => state.set("Visit"));
      };
      match(state, {
        Idle: () => when(start, () => state.set("LookUp")),
        LookUp: () => state.set("Match"),
        Match: () => state.set("Read"),
        Read: () => {
          connect(fitted, { slot: regions.slot, count: 0, region });
          state.set("Append");
        },
        Append: append,
        Choose: choose,
        Visit: () => when(regions.ready, () => state.set("Compare")),
        Compare: walk,
        Load: () => when(loading, () => loaded.set(loaded.add(1))).otherwise(() => state.set("Fit")),
        Fit: () =>
          when(fit.done, () => {
            aim.set(fit.target);
            method.set(mux(fit.isDefined, lit(Method, "regression"), lit(Method, "next")));
            state.set("Aim");
          }),
        Aim: () => {
          const predicted = cat(fitted.region, lit(Offset, 0)).toSInt().addWide(aim).shr(lineShift);
          target.set(mux(method.is("next"), line.addWide(1).resize(target.width), predicted.resize(target.width)));
          state.set("Emit");
        },
        Emit: () => emit(target, { wanted: target.ne(line), next: () => state.set("Idle") }),
      });
    });
  },
);
