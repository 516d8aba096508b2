/** Yosys's word-level cells, in the language. The manual's "Word-level cells" gives their meanings. */
import { type Bool, cat, lit, mux, type SInt, UInt } from "../../hdl/index.js";
import { select } from "./choices.js";
import { power } from "./power.js";
import { type Bits, constantOf, extended, parameter, type YosysCell } from "./yosys-json.js";

/** A cell's inputs and the width of its result. */
class Operands {
  readonly width: number;
  /** Whether the cell treats its operands as signed. */
  readonly signed: boolean;

  constructor(
    readonly cell: YosysCell,
    readonly read: (bits: Bits) => UInt,
  ) {
    this.width = cell.connections.Y.length;
    this.signed = parameter(cell, "A_SIGNED") === 1;
  }

  /** An input, cut or extended to `width`. Yosys may leave one with no bits. */
  at(port: "A" | "B" | "S", width = Math.max(1, this.cell.connections[port].length)): UInt {
    return this.read(extended(this.cell.connections[port], width, this.signed));
  }

  widest(...ports: string[]): number {
    return Math.max(1, ...ports.map((port) => this.cell.connections[port].length));
  }
}

type Operator = (operands: Operands) => UInt | Bool;

const unary =
  (apply: (a: UInt) => UInt): Operator =>
  (cell) =>
    apply(cell.at("A", cell.width));
const wrapping =
  (apply: (a: UInt, b: UInt) => UInt): Operator =>
  (cell) =>
    apply(cell.at("A", cell.width), cell.at("B", cell.width));
const comparison =
  (name: "lt" | "le" | "gt" | "ge" | "eq" | "ne"): Operator =>
  (cell) => {
    const [a, b] = [cell.at("A", cell.widest("A", "B")), cell.at("B", cell.widest("A", "B"))];
    return cell.signed && name !== "eq" && name !== "ne" ? a.asSInt()[name](b.asSInt()) : a[name](b);
  };
const division =
  (name: "div" | "rem"): Operator =>
  (cell) => {
    const [a, b] = [cell.at("A", cell.widest("A", "B", "Y")), cell.at("B", cell.widest("A", "B", "Y"))];
    return cell.signed ? a.asSInt()[name](b.asSInt()).asUInt() : a[name](b);
  };
const shiftLeft: Operator = (cell) => cell.at("A", cell.width).shl(cell.at("B"));
const shiftRight: Operator = (cell) => cell.at("A", cell.widest("A", "Y")).shr(cell.at("B"));

/** A shift right by an amount that may be negative, as a variable part-select needs. */
const shiftEither: Operator = (cell) => {
  const [value, amount] = [cell.at("A", cell.widest("A", "Y")), cell.at("B")];
  if (parameter(cell.cell, "B_SIGNED") === 0) return value.shr(amount);
  return mux(amount.bit(amount.width - 1), value.shl(amount.not().add(1)), value.shr(amount));
};

const multiply: Operator = (cell) => {
  const [a, b] = (["A", "B"] as const).map((port) => cell.at(port, Math.min(cell.widest(port), cell.width)));
  if (!cell.signed) return a.mul(b);
  const product: SInt = a.asSInt().mul(b.asSInt());
  return (product.width < cell.width ? product.extend(cell.width) : product).asUInt();
};

const raise: Operator = (operands) => {
  const { cell, read, signed, width } = operands;
  const base = extended(cell.connections.A, operands.widest("A", "Y"), signed);
  const { B } = cell.connections;
  const isSigned = parameter(cell, "B_SIGNED") === 1 && B.at(-1) !== "0";
  const exponent = read(B.slice(0, Math.max(1, B.findLastIndex((bit) => bit !== "0") + 1)));
  return power({ value: read(base), isSigned: signed }, { value: exponent, isSigned }, width, constantOf(base));
};

/** One of the words in `A`. A single jump in the simulator, or a shift where they are single bits. */
const pick: Operator = (operands) => {
  const { cell, read, width } = operands;
  if (width === 1 && cell.connections.A.length <= 64) return operands.at("A").shr(operands.at("S"));
  const words = Array.from({ length: cell.connections.A.length / width }, (_, index) =>
    cell.connections.A.slice(index * width, (index + 1) * width),
  );
  const arms = words.flatMap((word, index) =>
    constantOf(word) === 0n ? [] : { keys: [BigInt(index)], value: read(word) },
  );
  return select(operands.at("S"), arms, lit(UInt(width), 0));
};

const operators: Readonly<Record<string, Operator>> = {
  $buf: unary((a) => a),
  $pos: unary((a) => a),
  $not: unary((a) => a.not()),
  $neg: unary((a) => lit(UInt(a.width), 0).sub(a)),
  $and: wrapping((a, b) => a.and(b)),
  $or: wrapping((a, b) => a.or(b)),
  $xor: wrapping((a, b) => a.xor(b)),
  $xnor: wrapping((a, b) => a.xor(b).not()),
  $add: wrapping((a, b) => a.add(b)),
  $sub: wrapping((a, b) => a.sub(b)),
  $mul: multiply,
  $pow: raise,
  $div: division("div"),
  $mod: division("rem"),
  $lt: comparison("lt"),
  $le: comparison("le"),
  $gt: comparison("gt"),
  $ge: comparison("ge"),
  $eq: comparison("eq"),
  $ne: comparison("ne"),
  $eqx: comparison("eq"),
  $nex: comparison("ne"),
  $shl: shiftLeft,
  $sshl: shiftLeft,
  $shr: shiftRight,
  $sshr: (cell) =>
    cell.signed ? cell.at("A", cell.widest("A", "Y")).asSInt().shr(cell.at("B")).asUInt() : shiftRight(cell),
  $shift: shiftEither,
  $shiftx: shiftEither,
  $reduce_and: (cell) => reduce(cell, "and"),
  $reduce_or: (cell) => reduce(cell, "or"),
  $reduce_bool: (cell) => reduce(cell, "or"),
  $reduce_xor: (cell) => cell.at("A").xorR(),
  $reduce_xnor: (cell) => cell.at("A").xorR().not(),
  $logic_not: (cell) => reduce(cell, "or").not(),
  $logic_and: (cell) => cell.at("A").orR().and(cell.at("B").orR()),
  $logic_or: (cell) => cell.at("A").orR().or(cell.at("B").orR()),
  $mux: (cell) => mux(cell.at("S").bit(0), cell.at("B"), cell.at("A")),
  $bwmux: (cell) =>
    cell
      .at("B")
      .and(cell.at("S"))
      .or(cell.at("A").and(cell.at("S").not())),
  $bmux: pick,
};

/** Bits from all over are joined one by one, which spares the simulator from gathering them into a word. */
function reduce({ cell, read }: Operands, name: "and" | "or"): Bool {
  const runs: Bits[number][][] = [];
  for (const bit of cell.connections.A) {
    const last = runs.at(-1)?.at(-1);
    if (typeof last === "number" && bit === last + 1) runs[runs.length - 1].push(bit);
    else runs.push([bit]);
  }
  const parts = runs.map((run) => (name === "and" ? read(run).andR() : read(run).orR()));
  return parts.length > 0 ? parts.reduce((a, b) => a[name](b)) : read([name === "and" ? "1" : "0"]).orR();
}

export function isOperator(type: string): boolean {
  return type === "$pmux" || Object.hasOwn(operators, type);
}

/** The value of any operator cell but a `$pmux`. */
export function operate(cell: YosysCell, read: (bits: Bits) => UInt): UInt {
  const operands = new Operands(cell, read);
  const { width } = operands;
  const result = operators[cell.type](operands).asUInt();
  if (result.width >= width) return result.slice(width - 1, 0);
  return cat(lit(UInt(width - result.width), 0), result);
}
