import {
  at,
  Bool,
  Enum,
  indexBits,
  input,
  match,
  mux,
  output,
  pack,
  reg,
  Struct,
  UInt,
  Valid,
  type Value,
  Vec,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { field } from "../../common/fields.js";
import type { BankedOptions } from "./options.js";
import { type MakeTimer, type Timer, timers } from "./timer.js";

/** Banks are numbered through the whole channel, with the rank in the top bits. */
export const BankIndex = ({ ranks, banks }: BankedOptions) => UInt(indexBits(ranks * banks));

const Command = (options: BankedOptions, rowBits: number) =>
  Struct({ kind: Enum("ACTIVATE", "READ", "WRITE", "PRECHARGE"), bank: BankIndex(options), row: UInt(rowBits) });

type Command = Value<ReturnType<typeof Command>>;

/**
 * The banks of one channel: which rows are open, and which commands the timing rules allow now, one bit for each bank.
 * Timers count cycles, not ticks. Commands come at ticks and every wait is whole ticks, so they expire at ticks too.
 */
export function Device(options: BankedOptions, rowBits: number) {
  const count = options.ranks * options.banks;
  const Banks = UInt(count);
  const ports = {
    command: input(Valid(Command(options, rowBits))),
    /** A request waits, and this is a tick. At other times the outputs mean nothing. */
    watched: input(Bool),
    /** The open row has not yet served `hitCap` commands. */
    takesHits: output(Banks),
    rows: output(Vec(count, UInt(rowBits))),
    mayActivate: output(Banks),
    mayRead: output(Banks),
    mayWrite: output(Banks),
    mayPrecharge: output(Banks),
  };
  return defineBlock("BankedDevice", options, ports, (io) => {
    const { valid, bits: command } = io.command;
    const timer = timers(valid, io.watched);
    const ranks = Array.from({ length: options.ranks }, (_, index) => rank(options, index, valid, command, timer));
    const banks = Array.from({ length: count }, (_, index) => bank(options, index, valid, command, timer));
    const allowed = (inBank: "mayActivate" | "mayAccess", inRank: "mayActivate" | "mayRead" | "mayWrite"): UInt =>
      pack(banks.map((each, index) => each[inBank].and(ranks[Math.floor(index / options.banks)][inRank])));
    io.mayActivate.set(allowed("mayActivate", "mayActivate"));
    io.mayRead.set(allowed("mayAccess", "mayRead"));
    io.mayWrite.set(allowed("mayAccess", "mayWrite"));
    io.mayPrecharge.set(pack(banks.map((each) => each.mayPrecharge)));
    io.takesHits.set(pack(banks.map((each) => each.takesHits)));
    for (const [index, each] of banks.entries()) io.rows[index].set(each.row);
  });
}

function bank(options: BankedOptions, index: number, valid: Bool, command: Command, timer: MakeTimer) {
  const { clockRatio, page, hitCap, tRCD, tRAS, tRC, tRP, tRPClean, tRTP, tWL, tBURST, tWR } = options;
  const name = `bank${index}`;
  const [afterRead, afterWrite] = [Math.max(tRTP, 1), tWL + tBURST + tWR].map((ticks) => ticks * clockRatio);
  const longestOpen = Math.max(tRAS * clockRatio, afterRead, afterWrite);
  const longestClosed = Math.max(tRC * clockRatio, longestOpen + Math.max(tRP, tRPClean) * clockRatio);
  const activate = timer(`${name}UntilActivate`, longestClosed);
  const access = timer(`${name}UntilAccess`, tRCD * clockRatio);
  const precharge = timer(`${name}UntilPrecharge`, longestOpen);
  const isOpen = reg(Bool, { init: false, name: `${name}IsOpen` });
  const row = reg(UInt(command.row.width), { name: `${name}Row` });
  const written = reg(Bool, { name: `${name}Written` });
  // ferrite-ignore unset-register: a bank that closes its row after each access counts no hits
  const hitsLeft = reg(UInt(indexBits(hitCap + 1)), { init: 0, name: `${name}HitsLeft` });

  const use = (isWrite: boolean): void => {
    const untilPrecharge = isWrite ? afterWrite : afterRead;
    if (page === "open") {
      precharge.holdFor(untilPrecharge);
      hitsLeft.set(hitsLeft.sub(1));
      if (isWrite) written.set(true);
      return;
    }
    // The bank will close itself as soon as it may, so the time of its next activate is known now.
    const closing = mux(precharge.remaining.lt(untilPrecharge), untilPrecharge, precharge.remaining);
    activate.holdFor(closing.extend(activate.remaining.width).add((isWrite ? tRP : tRPClean) * clockRatio));
    isOpen.set(false);
  };
  when(valid.and(command.bank.eq(index)), () =>
    match(command.kind, {
      ACTIVATE: () => {
        activate.holdFor(tRC * clockRatio);
        access.holdFor(tRCD * clockRatio);
        precharge.holdFor(tRAS * clockRatio);
        isOpen.set(true);
        if (page === "closed") return;
        row.set(command.row);
        written.set(false);
        hitsLeft.set(hitCap);
      },
      READ: () => use(false),
      WRITE: () => use(true),
      PRECHARGE: () => {
        if (page === "closed") return;
        when(written, () => activate.holdFor(tRP * clockRatio)).otherwise(() =>
          activate.holdFor(tRPClean * clockRatio),
        );
        isOpen.set(false);
        hitsLeft.set(0);
      },
    }),
  );
  return {
    row,
    takesHits: hitsLeft.ne(0),
    mayActivate: isOpen.not().and(activate.expired),
    mayAccess: access.expired,
    mayPrecharge: isOpen.and(precharge.expired),
  };
}

function rank(options: BankedOptions, index: number, valid: Bool, command: Command, timer: MakeTimer) {
  const { clockRatio, tRRD, tFAW, tCL, tWL, tBURST, tTURN, tWTR } = options;
  const name = `rank${index}`;
  const longestBurst = (Math.max(tCL, tWL) + tBURST + tTURN + tWTR) * clockRatio;
  const activate = timer(`${name}UntilActivate`, tRRD * clockRatio);
  const windows = [0, 1, 2, 3].map((slot) => timer(`${name}Window${slot}`, tFAW * clockRatio));
  const oldestWindow = reg(UInt(2), { init: 0, name: `${name}OldestWindow` });
  const read = timer(`${name}UntilRead`, longestBurst);
  const write = timer(`${name}UntilWrite`, longestBurst);
  const hold = (which: Timer, ticks: number): void => which.holdFor(ticks * clockRatio);

  const isHere = field(command.bank, indexBits(options.banks), indexBits(options.ranks)).eq(index);
  const afterBurst = (isWrite: boolean, here: boolean): void => {
    const end = (isWrite ? tWL : tCL) + tBURST;
    hold(read, Math.max(end + (here && !isWrite ? 0 : tTURN) - tCL, here && isWrite ? end + tWTR : 0));
    hold(write, end + (here && isWrite ? 0 : tTURN) - tWL);
  };
  const burst = (isWrite: boolean): void => {
    when(isHere, () => afterBurst(isWrite, true)).otherwise(() => afterBurst(isWrite, false));
  };
  when(valid, () =>
    match(command.kind, {
      ACTIVATE: () => {
        when(isHere, () => {
          hold(activate, tRRD);
          for (const [slot, window] of windows.entries()) when(oldestWindow.eq(slot), () => hold(window, tFAW));
          oldestWindow.set(oldestWindow.add(1));
        });
      },
      READ: () => burst(false),
      WRITE: () => burst(true),
      PRECHARGE: () => {},
    }),
  );
  const windowExpired = windows.map((window) => window.expired);
  return {
    mayActivate: activate.expired.and(at(windowExpired, oldestWindow)),
    mayRead: read.expired,
    mayWrite: write.expired,
  };
}
