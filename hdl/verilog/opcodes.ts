/** How each opcode appears in the text. */
import type { Opcode } from "../netlist/netlist.js";

interface Appearance {
  /** Its Verilog operator, if it is printed as just that. */
  readonly symbol?: string;
  /** What a wire for its result is called, failing anything better. */
  readonly noun: string;
  /** In the name of such a wire, what goes between its two operands, or before its only one. */
  readonly word?: string;
  /**
   * `"alone"`: always given a wire. It takes its sign or width from the expression around it, or is no expression at
   * all, or is a memory read, which would make an `always @*` wait on every word.
   * `"repeated"`: one bit of this from two names, such as `state != Idle`, reads better written out again than named.
   */
  readonly place?: "alone" | "repeated";
}

export const appearances: Readonly<Record<Opcode, Appearance>> = {
  constant: { noun: "constant" },
  signal: { noun: "copy" },
  memoryRead: { noun: "word", place: "alone" },
  not: { noun: "inverse", word: "not", place: "repeated" },
  and: { symbol: "&", noun: "masked", word: "and", place: "repeated" },
  or: { symbol: "|", noun: "combined", word: "or", place: "repeated" },
  xor: { symbol: "^", noun: "xor", word: "xor" },
  add: { symbol: "+", noun: "sum", word: "plus" },
  sub: { symbol: "-", noun: "difference", word: "minus" },
  mul: { noun: "product", word: "times", place: "alone" },
  mulSigned: { symbol: "*", noun: "product", word: "times", place: "alone" },
  div: { symbol: "/", noun: "quotient", word: "over" },
  divSigned: { symbol: "/", noun: "quotient", word: "over", place: "alone" },
  rem: { symbol: "%", noun: "remainder", word: "mod" },
  remSigned: { symbol: "%", noun: "remainder", word: "mod", place: "alone" },
  shl: { symbol: "<<", noun: "shifted", word: "shl" },
  shr: { symbol: ">>", noun: "shifted", word: "shr" },
  shrSigned: { noun: "shifted", word: "shr", place: "alone" },
  eq: { noun: "equal", word: "is", place: "repeated" },
  lt: { noun: "less", word: "below", place: "repeated" },
  ltSigned: { noun: "less", word: "below" },
  andReduce: { symbol: "&", noun: "all", word: "all", place: "repeated" },
  orReduce: { symbol: "|", noun: "any", word: "any", place: "repeated" },
  xorReduce: { symbol: "^", noun: "parity", word: "parity" },
  mux: { noun: "choice" },
  select: { noun: "choice", place: "alone" },
  slice: { noun: "part", place: "repeated" },
  concat: { noun: "joined" },
  zeroExtend: { noun: "extended", word: "wide" },
  signExtend: { noun: "extended", word: "wide" },
};
