import {
  type Bool,
  Decoupled,
  defineModule,
  type Fixed,
  input,
  lit,
  mux,
  output,
  quantize,
  SFixed,
  Struct,
  UFixed,
  unpack,
} from "ferrite-hdl";
import { integer, type Options, pipeline, resolveOptions, stream } from "ferrite-hdl/generators";

const cordicOptions = {
  bits: integer(16, [4, 32], "Bits in each coordinate, and in the angle."),
  iterations: integer(16, [2, 40], "Rotations; each halves the error, until that of `bits` is reached."),
  guardBits: integer(4, [0, 8], "Extra fraction bits inside, which keep the rotations' rounding out of the result."),
};

/** `a + b` or `a - b` in their one format, wrapping. On the raw bits it is one adder, where a `mux` would need two. */
function addOrSubtract(a: Fixed, b: Fixed, subtracts: Bool): Fixed {
  return unpack(a.type, mux(subtracts, b.asUInt().not(), b.asUInt()).add(a.asUInt()).add(subtracts));
}

/**
 * Rotates the point (`x`, `y`) anticlockwise by `angle` times π, with shifts and adds, after Volder's "The CORDIC
 * Trigonometric Computing Technique". All three run from -1 to below 1, so the angle wraps as a phase accumulator does.
 * Give it (amplitude, 0) for a cosine and a sine. The results are rounded to the nearest even, and saturated.
 *
 * It takes a point every cycle. Latency: `iterations` + 3 cycles.
 */
export function Cordic(options: Options<typeof cordicOptions> = {}) {
  const generatorOptions = resolveOptions("Cordic", cordicOptions, options);
  const { bits, iterations, guardBits } = generatorOptions;
  const Sample = SFixed(1, bits - 1);
  // The rotations lengthen a point by 1.65, and a corner starts at 1.41.
  const Coordinate = SFixed(3, bits - 1 + guardBits);
  const Angle = SFixed(1, bits - 1 + guardBits);
  const slopes = Array.from({ length: iterations }, (_, step) => 2 ** -step);
  const gain = slopes.reduce((product, slope) => product * Math.hypot(1, slope), 1);
  const Gain = UFixed(0, bits + 2);
  const inverseGain = lit(Gain, quantize(Gain, 1 / gain));
  const ports = {
    in: input(Decoupled(Struct({ x: Sample, y: Sample, angle: Sample }))),
    out: output(Decoupled(Struct({ x: Sample, y: Sample }))),
  };

  return defineModule(
    "Cordic",
    ports,
    (io) => {
      // The rotations reach only a little past a quarter turn, so a larger angle starts with a half turn.
      let cordic = pipeline(stream(io.in)).stage("fold", ({ x, y, angle }) => {
        const isBehind = angle.ge(0.5).or(angle.lt(-0.5));
        return {
          x: mux(isBehind, x.neg(), x).convert(Coordinate),
          y: mux(isBehind, y.neg(), y).convert(Coordinate),
          angle: mux(isBehind, angle.sub(1), angle).convert(Angle, { overflow: "wrap" }),
        };
      });
      for (const [step, slope] of slopes.entries()) {
        const turn = lit(Angle, quantize(Angle, Math.atan(slope) / Math.PI));
        const shifted = (value: Fixed): Fixed => value.shr(step).convert(Coordinate, { round: "floor" });
        cordic = cordic.stage(`rotate${step}`, ({ x, y, angle }) => {
          const clockwise = angle.lt(0);
          return {
            x: addOrSubtract(x, shifted(y), clockwise.not()),
            y: addOrSubtract(y, shifted(x), clockwise),
            angle: addOrSubtract(angle, turn, clockwise.not()),
          };
        });
      }
      const rounded = (value: Fixed): Fixed => value.convert(Sample, { round: "halfEven", overflow: "saturate" });
      cordic
        .stage("scale", ({ x, y }) => ({ x: x.mul(inverseGain), y: y.mul(inverseGain) }))
        .stage("round", ({ x, y }) => ({ x: rounded(x), y: rounded(y) }))
        .result(({ x, y }) => ({ x, y }))
        .to(io.out);
    },
    { generatorOptions },
  );
}
