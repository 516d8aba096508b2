/** The two prefetchers of the two-level cache study. Both act only on read misses, and answer in the next cycle. */
import { connect, reg, UInt, when } from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { definePrefetcher } from "./define.js";
import { lineOf } from "./parts/addresses.js";
import { queueDepth, targetQueue } from "./parts/target-queue.js";

/** After a read miss on line X, asks for X + 1. */
export const PlusOne = definePrefetcher(
  { name: "plus-one", summary: "Fetches the line after each read miss", options: { queueDepth } },
  (context, { queueDepth }) =>
    defineBlock("PlusOne", { queueDepth }, context.ports, ({ access, prefetch }) => {
      const isReadMiss = access.valid.and(access.bits.isWrite.or(access.bits.hit).not());
      const line = lineOf(context, access.bits.address);
      connect(prefetch, targetQueue({ valid: isReadMiss, line: line.add(1) }, queueDepth));
    }),
);

/** After a read miss on line X, asks for X + (X - P), where P is the read miss before, or 0 at first. Sums wrap. */
export const Strided = definePrefetcher(
  { name: "strided", summary: "Repeats the step between the last two read misses", options: { queueDepth } },
  (context, { queueDepth }) =>
    defineBlock("Strided", { queueDepth }, context.ports, ({ access, prefetch }) => {
      const isReadMiss = access.valid.and(access.bits.isWrite.or(access.bits.hit).not());
      const line = lineOf(context, access.bits.address);
      const previous = reg(UInt(context.lineBits), { init: 0 });
      when(isReadMiss, () => previous.set(line));
      connect(prefetch, targetQueue({ valid: isReadMiss, line: line.shl(1).sub(previous) }, queueDepth));
    }),
);
