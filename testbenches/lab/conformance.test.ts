import { expect, test } from "vitest";
import { Fifo, NextLine, type Prefetcher } from "../../generators/index.js";
import { Bool, connect, defineModule, instance, reg, UInt, when } from "../../hdl/index.js";
import { checkPrefetcher } from "../../lab/index.js";

type Fault = "none" | "withdraws" | "waits for ready" | "no init" | "truncates" | "never stops";

/** Asks for one of the next four lines, in turn. */
const planted =
  (fault: Fault): Prefetcher =>
  ({ ports, addressBits, offsetBits, lineBits }) =>
    defineModule("Planted", ports, ({ access, prefetch }) => {
      const queue = instance(Fifo({ type: UInt(lineBits), depth: 4 }));
      const turn = reg(UInt(2), fault === "no init" ? {} : { init: 0 });
      const started = reg(Bool, { init: false });
      when(access.valid, () => {
        turn.set(turn.add(1));
        started.set(true);
      });
      const top = fault === "truncates" ? Math.min(32, addressBits) : addressBits;
      queue.in.valid.set(fault === "never stops" ? started : access.valid);
      queue.in.bits.set(
        access.bits.address
          .slice(top - 1, offsetBits)
          .extend(lineBits)
          .add(turn)
          .add(1),
      );
      connect(prefetch, queue.out);
      if (fault === "withdraws") queue.out.ready.set(true);
      if (fault === "waits for ready") prefetch.valid.set(queue.out.valid.and(prefetch.ready));
    });

test("a sound prefetcher with no status ports passes", () => checkPrefetcher(planted("none")));

test.each<[Fault, RegExp]>([
  ["withdraws", /"back-pressure".*before the item on prefetch was taken/],
  ["waits for ready", /"back-pressure".*without waiting for ready/],
  ["no init", /"reset mid-run".*After a reset in mid-run, request 1 is/],
  ["truncates", /"address wrap".*64-bit addresses/],
  ["never stops", /"data and ledger".*come to rest/],
])("the kit catches a prefetcher with the fault: %s", (fault, message) => {
  expect(() => checkPrefetcher(planted(fault))).toThrow(message);
});

test("a generator that has not been called is refused", () => {
  expect(() => checkPrefetcher(NextLine as never)).toThrow("call it first");
});
