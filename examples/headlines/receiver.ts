import {
  Bool,
  connect,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  reg,
  SInt,
  Struct,
  UInt,
  when,
} from "ferrite-hdl";
import { CdrFilter, LoopProtect, saturatingDecrement, saturatingIncrement, sumOf } from "ferrite-hdl/generators";

const magnitude = (value: SInt): UInt => mux(value.lt(0), value.neg(), value).asUInt();

/**
 * `LoopProtect` and `CdrFilter` in a closed loop with an integer stand-in for a receiver's analogue parts.
 * Bad sampling spoils the three adapted codes, and spoiled codes widen the phase detector's dead zone.
 */
export const Receiver = () =>
  defineModule(
    "Receiver",
    {
      settings: input(
        Struct({ warmCycles: UInt(8), acquireCycles: UInt(12), settleCycles: UInt(16), wakeOnSquelch: Bool }),
      ),
      offset: input(SInt(16)),
      earlyEios: input(Bool),
      eieos: input(Bool),
      idle: input(Bool),
      /** Added to the sender's phase at the start of this cycle. */
      jump: input(UInt(16)),
      /** How many cycles in a row, up to the one before this, were sampled well. */
      goodCycles: output(UInt(16)),
      /** Whether any code has left 0 since reset. */
      spoiled: output(Bool),
      frequency: output(SInt(16)),
    },
    (io) => {
      const protect = instance(LoopProtect());
      const filter = instance(CdrFilter({ initialFrequency: 320 }), { name: "filter" });
      connect(protect.settings, io.settings);
      protect.earlyEios.set(io.earlyEios);
      protect.eieos.set(io.eieos);
      protect.squelchExit.set(io.idle.not());
      filter.enable.set(protect.enable.cdr);
      filter.save.set(protect.save);
      filter.inject.set(protect.inject);
      filter.offset.set(io.offset);
      io.frequency.set(filter.frequency);

      const sender = reg(UInt(16), { init: 0 });
      const noise = reg(UInt(16), { init: 0xace1 });
      const senderNow = sender.add(io.jump);
      sender.set(senderNow.add(20));
      noise.set(mux(noise.bit(0), noise.shr(1).xor(0xb400), noise.shr(1)));
      const error = senderNow.sub(filter.phase).asSInt();
      const distance = magnitude(error);

      // The codes only ever rise from 0 or return to it, so seven bits hold them.
      const codes = [protect.enable.dfe, protect.enable.agc, protect.enable.ctoc].map((adapts) => {
        const code = reg(UInt(7), { init: 0 });
        const next = mux(io.idle.or(distance.ge(12_288)), saturatingIncrement(code), saturatingDecrement(code));
        when(adapts, () => code.set(next));
        return code;
      });
      const spoilage = sumOf(codes);

      const vote = (early: Bool): SInt => mux(early, lit(SInt(2), 1), -1);
      const blind = distance.addWide(spoilage.shlWide(5)).ge(24_576);
      filter.detector.set(mux(io.idle, vote(noise.bit(0)), mux(blind, 0, vote(error.ge(0)))));

      const goodCycles = reg(UInt(16), { init: 0 });
      const spoiled = reg(Bool, { init: false });
      goodCycles.set(
        mux(io.idle.not().and(distance.lt(8192)).and(spoilage.le(24)), saturatingIncrement(goodCycles), 0),
      );
      when(spoilage.ne(0), () => spoiled.set(true));
      io.goodCycles.set(goodCycles);
      io.spoiled.set(spoiled);
    },
  );
