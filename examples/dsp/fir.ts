import {
  connect,
  Decoupled,
  defineModule,
  type Fixed,
  InputError,
  input,
  output,
  reg,
  SFixed,
  Vec,
  when,
  zero,
} from "ferrite-hdl";
import { pipeline, stream } from "ferrite-hdl/generators";

/** A low-pass filter with a gain of 1, which is 6 dB down at about an eighth of the sample rate. */
const lowPass: readonly number[] = [-127, 0, 1051, 3824, 7232, 8808, 7232, 3824, 1051, 0, -127];

/** One level of an adder tree. Each sum is a bit wider, so nothing is lost. */
function addPairs(terms: readonly Fixed[]): Fixed[] {
  return Array.from({ length: Math.ceil(terms.length / 2) }, (_, pair) => {
    const [first, second] = terms.slice(2 * pair);
    return second === undefined ? first : first.add(second);
  });
}

/**
 * A direct-form FIR filter on samples from -1 to below 1. `taps` are whole numbers, as a filter design tool gives them:
 * with 16 `tapBits`, 32768 would be 1. The first one weighs the newest sample. The sum is exact, and is then rounded
 * once, to the nearest even, and saturated.
 *
 * It takes a sample every cycle. Latency: a cycle to multiply, one for each level of the adder tree, one to round
 * and one to saturate.
 */
export function Fir({ taps = lowPass, tapBits = 16, sampleBits = 16 } = {}) {
  const one = 2 ** (tapBits - 1);
  if (taps.length === 0 || taps.some((tap) => !Number.isInteger(tap) || tap < -one || tap >= one)) {
    throw new InputError(`Fir: taps must be whole numbers from ${-one} to ${one - 1}, but they are [${taps}].`);
  }
  const Sample = SFixed(1, sampleBits - 1);
  const History = Vec(taps.length - 1, Sample);

  return defineModule(
    "Fir",
    { in: input(Decoupled(Sample)), out: output(Decoupled(Sample)) },
    (io) => {
      let fir = pipeline(stream(io.in)).stage("multiply", ({ bits: sample }, stage) => {
        const history = reg(History, { init: zero(History) });
        const window = [sample, ...history];
        when(stage.fires, () => connect(history, window.slice(0, -1)));
        return { terms: window.map((each, age) => each.mul(taps[age] / one)) };
      });
      for (let level = 1; level <= Math.ceil(Math.log2(taps.length)); level++) {
        fir = fir.stage(`add${level}`, ({ terms }) => ({ terms: addPairs(terms) }));
      }
      fir
        .stage("round", ({ terms: [sum] }) => {
          // Rounding up may carry into one more bit.
          const Rounded = SFixed(Math.max(1, sum.type.integerBits + 1), Sample.fractionBits);
          return { rounded: sum.convert(Rounded, { round: "halfEven" }) };
        })
        .stage("saturate", ({ rounded }) => ({ filtered: rounded.convert(Sample, { overflow: "saturate" }) }))
        .result(({ filtered }) => filtered)
        .to(io.out);
    },
    { generatorOptions: { taps, tapBits, sampleBits } },
  );
}
