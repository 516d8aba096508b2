/** The operators whose bits do not mix. */
import { type Bit, type Bits, parameter, type YosysCell } from "./yosys-json.js";

export function isBitwise({ type }: YosysCell): boolean {
  return /^\$(buf|pos|not|and|x?or|xnor|(p|b|bw)?mux)$/.test(type);
}

/** The same operator, for some bits of its result alone. */
export function sliceOf(cell: YosysCell, indices: readonly number[]): YosysCell {
  const { type, connections } = cell;
  const width = connections.Y.length;
  const isChoice = type.endsWith("mux");
  const sliced = (pin: string, bits: Bits): Bits => {
    if (pin === "S" && type !== "$bwmux") return bits;
    const fill: Bit = (!isChoice && parameter(cell, "A_SIGNED") === 1 && bits.at(-1)) || "0";
    const words = Array.from({ length: isChoice ? bits.length / width : 1 }, (_, word) => word * width);
    return words.flatMap((low) => indices.map((index) => bits[low + index] ?? fill));
  };
  const pins = Object.entries(connections).map(([pin, bits]) => [pin, sliced(pin, bits)]);
  return { ...cell, connections: Object.fromEntries(pins) };
}
