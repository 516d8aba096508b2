import { Bool, connect, Enum, indexBits, lit, match, mux, Struct, UInt, when, wire } from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { delayed } from "../common/delay.js";
import { bitsFrom, field } from "../common/fields.js";
import { flag, powerOfTwo } from "../common/options.js";
import { table } from "../common/table.js";
import { definePrefetcher } from "./define.js";
import { lineOf, sumIs } from "./parts/addresses.js";
import { pcShift } from "./parts/options.js";
import { queueDepth, targetQueue } from "./parts/target-queue.js";

const Steadiness = Enum("Initial", "Transient", "Steady", "NoPrediction");

/**
 * A reference prediction table, after "Effective Hardware-Based Data Prefetching for High-Performance Processors"
 * (Chen and Baer): for each instruction, its last address, its stride in bytes, and how steady that has been.
 *
 * It takes an event every cycle, and the target shows on `prefetch` two cycles later. Events in the first `entries`
 * cycles after reset are ignored.
 */
export const Rpt = definePrefetcher(
  {
    name: "rpt",
    summary: "Fetches one stride ahead of each instruction (reference prediction table)",
    options: {
      entries: powerOfTwo(16, [1, 4096], "instructions in the table"),
      pcShift,
      prefetchInInitial: flag(true, "keep using a steady stride after one access breaks it"),
      queueDepth,
    },
  },
  (context, options) =>
    defineBlock("Rpt", options, context.ports, ({ access, prefetch }) => {
      const { entries, pcShift, prefetchInInitial, queueDepth } = options;
      const key = bitsFrom(access.bits.pc, pcShift);
      const event = {
        index: field(key, 0, indexBits(entries)),
        tag: bitsFrom(key, indexBits(entries)),
        address: access.bits.address,
      };
      const Address = UInt(context.addressBits);
      const Entry = Struct({
        valid: Bool,
        tag: UInt(event.tag.width),
        last: Address,
        stride: Address,
        state: Steadiness,
      });
      const instructions = table(Entry, { entries, name: "instructions" });

      const entry = instructions.read(event.index, { enable: access.valid });
      const { index, tag, address } = delayed(event, { enable: access.valid });
      const updating = delayed(access.valid.and(instructions.ready), { init: false });
      const known = entry.valid.and(entry.tag.eq(tag));
      const step = address.sub(entry.last);
      const asPredicted = sumIs(entry.last, entry.stride, address);

      const state = wire(Steadiness);
      const moveTo = (right: "Steady" | "Transient", wrong: "Initial" | "Transient" | "NoPrediction") => (): void =>
        state.set(mux(asPredicted, lit(Steadiness, right), lit(Steadiness, wrong)));
      match(entry.state, {
        Initial: moveTo("Steady", "Transient"),
        Transient: moveTo("Steady", "NoPrediction"),
        Steady: moveTo("Steady", "Initial"),
        NoPrediction: moveTo("Transient", "NoPrediction"),
      });
      when(updating, () =>
        instructions.write(index, {
          valid: lit(Bool, true),
          tag,
          last: address,
          stride: mux(known, mux(entry.state.is("Steady"), entry.stride, step), 0),
          state: mux(known, state, lit(Steadiness, "Initial")),
        }),
      );

      // Only from Initial does a target use a new stride, so no adder has to wait for another.
      const ahead = mux(entry.state.is("Initial"), address.shl(1).sub(entry.last), address.add(entry.stride));
      const line = lineOf(context, ahead);
      const predicts = prefetchInInitial ? state.is("NoPrediction").not() : state.is("Transient", "Steady");
      const valid = updating
        .and(known)
        .and(predicts)
        .and(line.ne(lineOf(context, address)));
      connect(prefetch, targetQueue({ valid, line }, queueDepth));
    }),
);
