import { indexBits, mux, reg, UInt, when } from "../../hdl/index.js";
import { priorityEncode } from "../common/encoders.js";
import type { Datapath } from "./datapath.js";
import type { Misses } from "./miss-states.js";

/**
 * Serves the `maintain` port. Each `step` looks at the set of `address`, and flushes or invalidates one line of it or
 * else moves on. The port's `ready` rises when all is done and memory has taken the last write.
 */
export function maintain({ io, geometry, has, state, hits, store, below }: Datapath, misses: Misses) {
  const { status } = store;
  const { flush, invalidate, all, address } = io.maintain.bits;
  const currentSet = reg(UInt(indexBits(geometry.sets)), { init: 0 });
  io.maintain.ready.set(false);

  function step(): void {
    const chosenWays = mux(all, status.valid, hits);
    const waysToFlush = chosenWays.and(status.dirty);
    const hasSetsLeft = all.and(currentSet.ne(geometry.sets - 1));
    state.set("Idle");
    when(flush.and(waysToFlush.orR()), () => {
      store.editStatus().dirty.set(status.dirty.and(store.wayBit(priorityEncode(waysToFlush)).not()));
      if (has.WriteBack) misses.flush(priorityEncode(waysToFlush));
    })
      .elseWhen(invalidate.and(chosenWays.orR()), () => {
        const leaving = store.wayBit(priorityEncode(chosenWays));
        const next = store.editStatus();
        next.valid.set(status.valid.and(leaving.not()));
        next.dirty.set(status.dirty.and(leaving.not()));
        if (!has.Probe) return;
        next.unused.set(status.unused.and(leaving.not()));
        io.events.prefetchUseless.set(status.unused.and(leaving).orR());
      })
      .elseWhen(hasSetsLeft, () => {
        if (geometry.sets > 1) currentSet.set(currentSet.add(1));
      })
      .elseWhen(below.isEmpty, () => {
        currentSet.set(0);
        io.maintain.ready.set(true);
      });
  }

  return { step, address: mux(all, geometry.addressOf(currentSet.extend(geometry.Line.width)), address) };
}
