import { at, Bool, cat, Enum, lit, match, mux, reg, SInt, UInt, when } from "../../../hdl/index.js";
import { magnitude } from "../../common/fields.js";
import { saturate } from "../../common/saturate.js";
import type { Calculator } from "../parts/calculator.js";
import type { Moments } from "../parts/moments.js";

/** Positions and spreads are in sixteenths of a line. */
export const fractionBits = 4;
export const Spread = UInt(12);
/** A fitted line cannot land further from the newest point than this holds. */
export const Offset = SInt(22);
/** What the fit needs of a calculator. */
export const [calculatorBits, quotientBits] = [52, 2 * Spread.width];

/** With fewer points than this, a group has only a mean. */
const fewestForLine = 6;

export interface Fit {
  readonly done: Bool;
  /** The next point, from the newest. */
  readonly offset: SInt;
  /** `spread` has been measured. */
  readonly hasSpread: Bool;
  readonly spread: UInt;
}

/** The least-squares line through `count` points, one step on, and the spread of the points about it. */
export function fitLine(
  { sum, squares, trend }: Moments,
  { count, most, start, arithmetic }: { count: UInt; most: number; start: Bool; arithmetic: Calculator },
): Fit {
  const step = reg(
    Enum("Done", "Prepare", "Extend", "Centre", "Squares", "Variation", "Scale", "Residual", "Variance", "Root"),
    { init: "Done" },
  );
  const partial = reg(UInt(calculatorBits));
  const offset = reg(Offset);
  const sumSize = reg(UInt(sum.width));
  const trendSize = reg(UInt(trend.width));
  const hasSpread = reg(Bool);
  const rest = reg(UInt(quotientBits));
  const root = reg(UInt(quotientBits));
  const digit = reg(UInt(quotientBits));

  const byCount = (formula: (count: number) => number): UInt => {
    const values = Array.from({ length: most + 1 }, (_, each) => Math.max(0, formula(each)));
    const type = UInt(Math.max(...values).toString(2).length);
    return at(
      values.map((value) => lit(type, value)),
      count,
    );
  };
  const wide = (value: SInt): UInt => value.extend(calculatorBits).asUInt();
  const shifted = (value: UInt, bits: number): UInt => cat(value, lit(UInt(bits), 0));
  const keep =
    (next: (typeof step.type.names)[number]) =>
    (result: UInt): void => {
      partial.set(result);
      step.set(next);
    };
  const pairs = byCount((m) => m * (m - 1));
  // The bias makes the dividend positive, so that the quotient rounds down.
  const bias = shifted(pairs, Offset.width - 1 - fractionBits);

  match(step, {
    Done: () => when(start, () => step.set("Prepare")),
    Prepare: () => {
      hasSpread.set(count.ge(fewestForLine));
      sumSize.set(magnitude(sum));
      trendSize.set(magnitude(trend));
      keep("Extend")(mux(count.ge(fewestForLine), wide(trend.shlWide(1).addWide(trend)), 0));
    },
    Extend: () => arithmetic.multiplyAdd(partial.add(bias), wide(sum), count.sub(1), keep("Centre")),
    Centre: () =>
      arithmetic.divide(shifted(partial, fractionBits), pairs, Offset.width, (biased) => {
        offset.set(biased.xor(2 ** (Offset.width - 1)).asSInt());
        when(hasSpread, () => step.set("Squares")).otherwise(() => step.set("Done"));
      }),
    Squares: () => arithmetic.multiplyAdd(0, squares, count, keep("Variation")),
    Variation: () => arithmetic.multiplySubtract(partial, sumSize, sumSize, keep("Scale")),
    Scale: () =>
      arithmetic.multiplyAdd(
        0,
        partial,
        byCount((m) => m * m - 1),
        keep("Residual"),
      ),
    Residual: () =>
      arithmetic.multiplySubtract(
        partial,
        trendSize.shlWide(1).addWide(trendSize),
        trendSize.resize(quotientBits),
        keep("Variance"),
      ),
    Variance: () => {
      // Past 36 bits the spread is at its limit whatever the count.
      const dividend = shifted(saturate(partial, UInt(36)), 2 * fractionBits);
      arithmetic.divide(
        dividend,
        byCount((m) => m * (m * m - 1) * (m - 2)),
        quotientBits,
        (variance) => {
          rest.set(variance);
          root.set(0);
          digit.set(2 ** (quotientBits - 2));
          step.set("Root");
        },
      );
    },
    Root: () => {
      const trial = root.or(digit);
      root.set(root.shr(1));
      when(rest.ge(trial), () => {
        rest.set(rest.sub(trial));
        root.set(root.shr(1).or(digit));
      });
      digit.set(digit.shr(2));
      when(digit.bit(0), () => step.set("Done"));
    },
  });
  return { done: step.is("Done"), offset, hasSpread, spread: root.truncate(Spread.width) };
}
