import {
  assert,
  Bool,
  type BoolType,
  InputError,
  input,
  lit,
  type Module,
  mux,
  output,
  type Port,
  reg,
  SInt,
  type SIntType,
  UInt,
  type UIntType,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { integer, type Options, resolveOptions } from "../common/options.js";
import { saturate } from "../common/saturate.js";

export const cdrFilterOptions = {
  proportionalGain: integer(256, [1, 4096], "Phase step for each early or late vote."),
  integralGain: integer(16, [1, 4096], "Frequency step for each vote: at most proportionalGain."),
  initialFrequency: integer(0, [-32768, 32767], "Frequency after reset, in sixteenths of a phase step a cycle."),
};

type CdrFilterPorts = {
  detector: Port<"input", SIntType>;
  enable: Port<"input", BoolType>;
  save: Port<"input", BoolType>;
  inject: Port<"input", BoolType>;
  offset: Port<"input", SIntType>;
  phase: Port<"output", UIntType>;
  frequency: Port<"output", SIntType>;
};

/**
 * The second-order loop filter of a clock recovery loop, with a saved frequency to restart from.
 *
 * `detector` is -1, 0 or +1, and 65,536 steps of `phase` are one bit time. While `enable` is high, each cycle moves
 * both outputs, which are registers. `save` remembers the frequency; `inject` loads the remembered one plus `offset`.
 */
export function CdrFilter(options?: Options<typeof cdrFilterOptions>): Module<CdrFilterPorts> {
  const resolved = resolveOptions("CdrFilter", cdrFilterOptions, options);
  const { proportionalGain, integralGain, initialFrequency } = resolved;
  if (integralGain > proportionalGain) {
    throw new InputError(
      `CdrFilter: integralGain must be at most proportionalGain (${proportionalGain}), but it is ${integralGain}.`,
    );
  }
  const ports = {
    detector: input(SInt(2)),
    enable: input(Bool),
    save: input(Bool),
    inject: input(Bool),
    offset: input(SInt(16)),
    phase: output(UInt(16)),
    frequency: output(SInt(16)),
  };
  return defineBlock("CdrFilter", resolved, ports, (io) => {
    const phase = reg(UInt(16), { init: 0 });
    const frequency = reg(SInt(16), { init: initialFrequency });
    const saved = reg(SInt(16), { init: initialFrequency });
    const vote = (gain: number): SInt =>
      mux(io.detector.eq(0), 0, mux(io.detector.lt(0), lit(SInt(16), -gain), lit(SInt(16), gain)));

    const sum = mux(io.inject, saved, frequency).addWide(mux(io.inject, io.offset, vote(integralGain)));

    when(io.save, () => saved.set(frequency));
    when(io.enable, () => {
      assert(io.detector.ne(-2), "the phase detector gives -1, 0 or +1");
      phase.set(phase.addSigned(vote(proportionalGain).add(frequency.shr(4))));
      frequency.set(saturate(sum, SInt(16)));
    });
    io.phase.set(phase);
    io.frequency.set(frequency);
  });
}
