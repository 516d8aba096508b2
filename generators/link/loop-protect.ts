import {
  Bool,
  type BoolType,
  defineModule,
  Enum,
  type EnumType,
  input,
  type Module,
  match,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  when,
} from "../../hdl/index.js";
import { resolveOptions } from "../common/options.js";

/** The run-time settings of `LoopProtect`. Change them only while it is ACTIVE. */
const LoopSettings = Struct({
  warmCycles: UInt(8),
  acquireCycles: UInt(12),
  settleCycles: UInt(16),
  wakeOnSquelch: Bool,
});

/** Clock recovery, decision-feedback equalisation, gain and offset cancellation. */
export const LoopEnables = Struct({ cdr: Bool, dfe: Bool, agc: Bool, ctoc: Bool });

export const LoopState = Enum("ACTIVE", "WARMUP", "SLEEP", "ACQUIRE");

type LoopProtectPorts = {
  settings: Port<
    "input",
    StructType<{
      /** Cycles for which the squelch detector is not yet trusted: at least 1. */
      warmCycles: UIntType;
      /** Cycles for which clock recovery runs alone after a wake. 0 releases all loops together. */
      acquireCycles: UIntType;
      /** Cycles of clock recovery after a wake before its frequency is worth saving. */
      settleCycles: UIntType;
      /** Whether `squelchExit` alone ends a sleep. */
      wakeOnSquelch: BoolType;
    }>
  >;
  earlyEios: Port<"input", BoolType>;
  eieos: Port<"input", BoolType>;
  squelchExit: Port<"input", BoolType>;
  enable: Port<"output", StructType<{ cdr: BoolType; dfe: BoolType; agc: BoolType; ctoc: BoolType }>>;
  squelchArm: Port<"output", BoolType>;
  save: Port<"output", BoolType>;
  inject: Port<"output", BoolType>;
  state: Port<"output", EnumType<"ACTIVE" | "WARMUP" | "SLEEP" | "ACQUIRE">>;
};

/**
 * Freezes a serial receiver's four adaptive loops at the first hint of idle, and releases clock recovery first on wake.
 *
 *     cycle        0  1  2  3  4  5  6  7  8  9 10 11 12 13     warmCycles 3, acquireCycles 4
 *     earlyEios    0  1  0  0  0  0  0  0  0  0  0  0  0  0
 *     squelchExit  1  1  0  0  0  0  0  0  1  1  1  1  1  1
 *     state        A  A  W  W  W  S  S  S  S  Q  Q  Q  Q  A     Q is ACQUIRE
 *     save         0  1  0  0  0  0  0  0  0  0  0  0  0  0
 *     inject       0  0  0  0  0  0  0  0  0  1  0  0  0  0
 *
 * Only `save` depends on an input of the same cycle. `save`, `inject` and `enable.cdr` drive a `CdrFilter`.
 */
export function LoopProtect(options?: Record<string, never>): Module<LoopProtectPorts> {
  resolveOptions("LoopProtect", {}, options);
  return defineModule(
    "LoopProtect",
    {
      settings: input(LoopSettings),
      earlyEios: input(Bool),
      eieos: input(Bool),
      squelchExit: input(Bool),
      enable: output(LoopEnables),
      squelchArm: output(Bool),
      save: output(Bool),
      inject: output(Bool),
      state: output(LoopState),
    },
    (io) => {
      const { warmCycles, acquireCycles, settleCycles, wakeOnSquelch } = io.settings;
      const state = reg(LoopState, { init: "ACTIVE" });
      // Counts from 1, so that it meets the settings with no subtraction.
      const timer = reg(UInt(12), { init: 1 });
      const mustAcquire = reg(Bool, { init: false });
      const inject = reg(Bool, { init: false });
      const age = reg(UInt(16), { init: 0xffff });

      const freeze = (interrupted: boolean): void => {
        state.set("WARMUP");
        timer.set(1);
        mustAcquire.set(interrupted);
      };
      const wake = (): void => {
        when(acquireCycles.eq(0), () => state.set("ACTIVE")).otherwise(() => state.set("ACQUIRE"));
        timer.set(1);
        inject.set(true);
      };

      timer.set(timer.add(1));
      inject.set(false);
      match(state, {
        ACTIVE: () => {
          when(io.earlyEios, () => freeze(false));
        },
        WARMUP: () => {
          when(io.eieos, () => mustAcquire.set(true));
          when(timer.eq(warmCycles), () => {
            when(io.squelchExit.or(io.eieos).not(), () => state.set("SLEEP"))
              .elseWhen(mustAcquire.or(io.eieos), wake)
              .otherwise(() => state.set("ACTIVE"));
          });
        },
        SLEEP: () => {
          when(io.eieos.or(io.squelchExit.and(wakeOnSquelch)), wake);
        },
        ACQUIRE: () => {
          when(io.earlyEios, () => freeze(true)).elseWhen(timer.eq(acquireCycles), () => state.set("ACTIVE"));
        },
      });

      const active = state.is("ACTIVE");
      const tracking = state.is("ACTIVE", "ACQUIRE");
      when(inject, () => age.set(0)).elseWhen(tracking.and(age.andR().not()), () => age.set(age.add(1)));

      io.enable.cdr.set(tracking);
      for (const loop of [io.enable.dfe, io.enable.agc, io.enable.ctoc]) loop.set(active);
      io.squelchArm.set(tracking.not());
      io.save.set(active.and(io.earlyEios).and(age.ge(settleCycles)).and(inject.not()));
      io.inject.set(inject);
      io.state.set(state);
    },
  );
}
