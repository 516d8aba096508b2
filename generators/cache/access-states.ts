import { assert, at, Bool, lit, type UInt, when, wire } from "../../hdl/index.js";
import { oneHotEncode } from "../common/encoders.js";
import { rowOf, spread, wordIn } from "./data-store.js";
import type { Datapath } from "./datapath.js";
import type { Misses } from "./miss-states.js";
import type { Scheduler } from "./schedule.js";

/** The states in which a request or a prefetch looks for its line, and in which a request is served. */
export function accessStates(cache: Datapath, scheduler: Scheduler, misses: Misses) {
  const { io, settings, geometry, has, state, request, way, hits, advance, store, data, slots, answers, below } = cache;
  const { status } = store;
  const { events } = io;
  const { isWrite } = request;
  const hit = hits.orR();
  const hitWay = wire(geometry.Way);
  const victim = wire(geometry.Way);
  hitWay.set(oneHotEncode(hits));
  victim.set(store.victim(status.valid));
  const isAwaited = hits.and(status.awaited).orR();
  const victimIsAwaited = settings.overlaps ? status.awaited.bit(victim) : lit(Bool, false);
  const isUncached = uncached(settings, request.address);

  // A burst is aligned, so the address says which of its words this is.
  const position = geometry.wordOf(request.address).truncate(request.length.width).and(request.length);
  const isFirstWord = position.eq(0);
  const isLastWord = position.eq(request.length);
  const needsAnswer = isWrite.not().or(settings.answerWrites);
  const writeIsHeldUp = settings.writeThrough ? misses.filling.or(below.isFree.not()) : misses.filling;
  const canServe = answers.isFree.and(isWrite.and(writeIsHeldUp).not());

  /** Reports an access to a line that the cache neither holds nor awaits. A burst is one access. */
  function reportMiss(): void {
    when(isFirstWord, () => {
      events.read.set(isWrite.not());
      events.write.set(isWrite);
      events.readMiss.set(isWrite.not());
      events.writeMiss.set(isWrite);
    });
  }

  /** Reports an access to a line that it holds or awaits, which misses only if it is a late prefetch. */
  function useLine(isEarly: Bool): void {
    when(isFirstWord, () => {
      events.read.set(isWrite.not());
      events.write.set(isWrite);
      store.touch(hitWay);
      if (!has.Probe) return;
      when(hits.and(status.unused).orR(), () => {
        store.editStatus().unused.set(status.unused.and(hits.not()));
        events.prefetchUseful.set(true);
        events.prefetchLate.set(isEarly);
        events.readMiss.set(isEarly.and(isWrite.not()));
        events.writeMiss.set(isEarly.and(isWrite));
      });
    });
  }

  /** After a word: the next one of a read burst, in state `more`, or else the next request. */
  function finishWord(more: "Burst" | "Pass"): void {
    advance.set(isWrite.or(isLastWord));
    if (!has.Burst) return;
    when(isWrite.or(isLastWord).not(), () => {
      request.address.set(request.address.add(settings.wordBits / 8));
      state.set(more);
    });
  }

  function markDirty(): void {
    const hitIsClean = hits.and(status.dirty).eq(0);
    const dirtyWithHit = status.dirty.or(hits);
    when(hitIsClean, () => store.editStatus().dirty.set(dirtyWithHit));
  }

  function serve(): void {
    const hitRow = rowOf(geometry, hitWay, request.address);
    when(isWrite, () => {
      const word = spread(geometry, request);
      data.write(hitRow, word.data, word.mask);
      if (settings.writeThrough) below.passWord();
      else markDirty();
    });
    when(needsAnswer, () => {
      data.read(hitRow);
      answers.send(isWrite.or(isLastWord));
    });
    if (has.Burst) way.set(hitWay);
    finishWord("Burst");
  }

  function Access(): void {
    const unlessBlocked = (isBlocked: Bool, action: () => void): void => {
      if (settings.overlaps) when(isBlocked, () => scheduler.park(isAwaited)).otherwise(action);
      else action();
    };
    const isPresent = settings.overlaps ? hit.and(isAwaited.not()) : hit;
    let choice = when(isPresent, () =>
      when(canServe, () => {
        useLine(scheduler.cameEarly);
        serve();
      }),
    );
    if (settings.overlaps) {
      choice = choice.elseWhen(hit, () =>
        unlessBlocked(slots.isFull, () => {
          useLine(lit(Bool, true));
          at(store.editStatus().tails, hitWay).set(slots.follow(at(status.tails, hitWay)));
          scheduler.wait();
        }),
      );
    }
    // An uncached read borrows id 0, and uncached accesses keep their order with all that came before.
    if (has.AwaitWord) {
      choice = choice.elseWhen(isUncached, () => unlessBlocked(slots.isEmpty.not(), () => state.set("Pass")));
    }
    if (!settings.writeAllocate) {
      choice = choice.elseWhen(isWrite, () => {
        reportMiss();
        state.set("Pass");
      });
    }
    choice.otherwise(() =>
      unlessBlocked(slots.isFull.or(victimIsAwaited), () => {
        reportMiss();
        misses.replace(victim, { byPrefetcher: false });
      }),
    );
  }

  function Probe(): void {
    when(hit.or(victimIsAwaited).or(isUncached), () => advance.set(true)).otherwise(() =>
      misses.replace(victim, { byPrefetcher: true }),
    );
  }

  /** Frees the slot, and wakes the next in its list or else ends the line's wait. */
  function leaveSlot(): void {
    assert(hit, "an awaited line has left the cache");
    scheduler.releaseSlot();
    if (!settings.overlaps) return;
    const lastWaiter = at(status.tails, hitWay);
    when(lastWaiter.eq(scheduler.slot), () => store.editStatus().awaited.set(status.awaited.and(hits.not()))).otherwise(
      () => slots.wakeFollower(scheduler.slot),
    );
  }

  function Replay(): void {
    when(canServe, () => {
      leaveSlot();
      serve();
    });
  }

  function Release(): void {
    leaveSlot();
    advance.set(true);
  }

  function Burst(): void {
    when(answers.isFree, () => {
      data.read(rowOf(geometry, way, request.address));
      answers.send(isLastWord);
      finishWord("Burst");
    });
  }

  function Pass(): void {
    when(below.isFree.and(answers.isFree), () => {
      below.passWord();
      when(isWrite, () => {
        if (settings.answerWrites) answers.send(lit(Bool, true), 0);
        advance.set(true);
      });
      if (has.AwaitWord) when(isWrite.not(), () => state.set("AwaitWord"));
    });
  }

  function AwaitWord(): void {
    const { resp } = io.memory;
    when(resp.valid, () => {
      answers.send(isLastWord, wordIn(geometry, resp.bits.data, geometry.laneOf(request.address)));
      finishWord("Pass");
    });
  }

  return { Access, Replay, Probe, Release, Burst, Pass, AwaitWord };
}

function uncached({ uncachedBase, uncachedBytes }: Datapath["settings"], address: UInt): Bool {
  if (uncachedBytes === 0n) return lit(Bool, false);
  return address.ge(uncachedBase).and(address.le(uncachedBase + uncachedBytes - 1n));
}
