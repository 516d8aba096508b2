/**
 * Prints nodes as expressions. Every net is unsigned, and every expression is by itself exactly as wide as its node and
 * as its context, so Verilog's rules for widths and signs never come into play.
 */
import type { NetEnum, NetNode, NodeId } from "../netlist/netlist.js";
import { narrow } from "../netlist/operators.js";
import { nameOf } from "../source/names.js";
import { groupBy } from "./group-by.js";
import { legalName } from "./identifiers.js";
import { indexedPart } from "./idioms.js";
import { numberLiteral, partSelect, rangePrefix, signedLiteral } from "./literals.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import { appearances } from "./opcodes.js";
import { flagTest } from "./rules.js";

/** An expression, and its outermost operator: `""` for none, and `"unary"` for a sign or an inversion. */
type Printed = readonly [text: string, operator: string];

const comparisons: ReadonlySet<string> = new Set(["==", "!=", "<", ">", "<=", ">="]);
const associative: ReadonlySet<string> = new Set(["&&", "||", "&", "|", "^", "+"]);
/** Verilator takes a longer replication for a mistake. */
const mostCopies = 8192;

export class ExpressionPrinter {
  /** Off for text that a linter does not see: what only that text reads is still unused. */
  countsReads = true;
  private readonly parameters = new Map<NetEnum, Map<bigint, { name: string; width: number }>>();
  private readonly spellings = new Map<NetEnum, Map<bigint, string>>();

  /** The parameter for the lowest bit of each field printed so far, by its memory's name and its own. */
  private readonly offsets = new Map<string, { name: string; low: number; memoryName?: string }>();

  constructor(
    readonly nodes: readonly NetNode[],
    private readonly names: ModuleNames,
    private readonly nets: ReadonlyMap<NodeId, Net>,
  ) {}

  /** A node's value: its net's name if it has one. A constant is spelt as a name of `enumeration`, if it is one. */
  value(id: NodeId, enumeration?: NetEnum): string {
    return this.print(id, enumeration)[0];
  }

  /** What a node's net is assigned. */
  definition(id: NodeId): string {
    return this.operation(this.nodes[id], this.nets.get(id)?.enumeration)[0];
  }

  /** What is true when each of these bits has its level. */
  allOf(tests: readonly (readonly [id: NodeId, level: boolean])[]): string {
    const terms = tests.map(([id, level]) => (level ? this.print(id) : this.invert(id)));
    const isTight = ([, operator]: Printed): boolean =>
      ["", "unary", "&&"].includes(operator) || comparisons.has(operator);
    return terms.map((term) => wrap(term, terms.length > 1 && !isTight(term))).join(" && ");
  }

  read(net: Net, low = 0, width = net.width): string {
    if (this.countsReads) net.markRead(low, width);
    return net.name + this.select(net, low, width);
  }

  /** What picks some bits out of a net. A struct's field is found by its name. */
  select({ width: whole, layout, memoryName }: Net, low: number, width: number): string {
    const field = layout?.hasStructs ? layout.atBit[low] : undefined;
    if (field?.low !== low || field.width !== width || !this.countsReads) return partSelect(whole, low, width);
    const key = `${memoryName} ${low}`;
    const name = this.offsets.get(key)?.name ?? this.names.namespace.claim(`${memoryName}_${field.name}_lsb`);
    this.offsets.set(key, { name, low, memoryName });
    return width === 1 ? `[${name}]` : `[${name} +: ${width}]`;
  }

  /** What picks some bits from a node's value up. */
  private selectAt(offset: NodeId, width: number): string {
    return width === 1 ? `[${this.value(offset)}]` : `[${this.value(offset)} +: ${width}]`;
  }

  constant(width: number, value: bigint, enumeration?: NetEnum): string {
    const spelling = enumeration && this.spell(enumeration, value);
    if (!enumeration || spelling === undefined) return numberLiteral(width, value);
    const declared = this.parameters.get(enumeration) ?? new Map();
    if (!declared.has(value) && this.countsReads) {
      const { namespace } = this.names;
      const isFree = legalName(spelling) === spelling && !namespace.has(spelling);
      const name = namespace.claim(isFree ? spelling : `${nameOf(enumeration) ?? "Enum"}_${spelling}`);
      this.parameters.set(enumeration, declared.set(value, { name, width }));
    }
    const parameter = declared.get(value);
    return parameter?.width === width ? parameter.name : numberLiteral(width, value);
  }

  /** A declaration for each enum name and field printed so far. */
  localParameters(): string[] {
    const encodings = [...this.parameters.values()].flatMap((declared) =>
      [...declared]
        .sort(([a], [b]) => Number(a - b))
        .map(([value, { name, width }]) => `localparam ${rangePrefix(width)}${name} = ${numberLiteral(width, value)};`),
    );
    const byMemory = groupBy([...this.offsets.values()], ({ memoryName }) => memoryName);
    const offsets = byMemory.flatMap((fields) => fields.sort((a, b) => a.low - b.low));
    return [...encodings, ...offsets.map(({ name, low }) => `localparam ${name} = ${low};`)];
  }

  private spell(enumeration: NetEnum, value: bigint): string | undefined {
    const spellings =
      this.spellings.get(enumeration) ?? new Map(Array.from(enumeration.encodings, ([name, bits]) => [bits, name]));
    this.spellings.set(enumeration, spellings);
    return spellings.get(value);
  }

  private print(id: NodeId, enumeration?: NetEnum): Printed {
    const net = this.nets.get(id);
    return net ? [this.read(net), ""] : this.operation(this.nodes[id], enumeration);
  }

  private operation(given: NetNode, enumeration?: NetEnum): Printed {
    const node = narrow(given);
    const { width, args } = node;
    const [a, b, c] = args;
    const { symbol = "" } = appearances[node.op];
    switch (node.op) {
      case "constant":
        return [this.constant(width, node.value, node.enumeration ?? enumeration), ""];
      case "signal":
        return [this.read(this.names.net(node.signal)), ""];
      case "memoryRead":
        return [`${this.read(this.names.memory(node.memory))}[${this.value(a)}]`, ""];
      case "not":
        return this.invert(a);
      case "and":
      case "or":
        return this.binary(a, width === 1 ? symbol + symbol : symbol, b);
      case "sub":
        return this.nodes[a].value === 0n ? [`-${this.primary(b)}`, "unary"] : this.binary(a, symbol, b);
      case "mul":
        return [`${this.sealed(a)} * ${this.sealed(b)}`, "*"];
      case "mulSigned":
      case "divSigned":
      case "remSigned":
        return [`${this.signed(a)} ${symbol} ${this.signed(b)}`, symbol];
      case "shrSigned":
        return [`${this.signed(a)} >>> ${this.primary(b)}`, ">>>"];
      case "eq":
      case "lt":
      case "ltSigned":
        return this.comparison(node, false);
      case "andReduce":
      case "orReduce":
      case "xorReduce":
        return [symbol + this.primary(a), "reduction"];
      case "mux": {
        const flag = flagTest(this.nodes, node);
        if (flag) return flag[1] ? this.print(a) : this.invert(a);
        const [test, high] = [this.print(a), this.print(b, enumeration)].map((each) => wrap(each, each[1] === "?"));
        return [`${test} ? ${high} : ${this.value(c, enumeration)}`, "?"];
      }
      case "slice": {
        const part = indexedPart(this.nodes, node);
        if (!part) return [this.bits(a, node.low, width), ""];
        return [this.value(part.word) + this.selectAt(part.offset, width), ""];
      }
      case "concat":
        return [this.concatenation(args), ""];
      case "zeroExtend":
        return [`{${numberLiteral(width - this.nodes[a].width, 0n)}, ${this.value(a)}}`, ""];
      case "signExtend": {
        const inner = this.nodes[a].width;
        const sign = this.bits(a, inner - 1, 1);
        return [inner === 1 ? replicate(width, sign) : `{${replicate(width - inner, sign)}, ${this.value(a)}}`, ""];
      }
      case "xor":
      case "add":
      case "div":
      case "rem":
      case "shl":
      case "shr":
        return this.binary(a, symbol, b);
      case "select":
        throw new Error("A select is printed as a case, not as an expression.");
      default:
        return node satisfies never;
    }
  }

  /** Brackets go wherever a reader might have to think, not only where Verilog needs them. */
  private binary(a: NodeId, symbol: string, b: NodeId): Printed {
    const isLogical = symbol === "&&" || symbol === "||";
    const side = (id: NodeId, isLeft: boolean): string => {
      const printed = this.print(id);
      const inner = printed[1];
      const chains = inner === symbol ? associative.has(symbol) : isLeft && inner === "+" && symbol === "-";
      return wrap(printed, !(inner === "" || inner === "unary" || chains || (isLogical && comparisons.has(inner))));
    };
    return [`${side(a, true)} ${symbol} ${side(b, false)}`, symbol];
  }

  private comparison({ op, args: [a, b] }: NetNode, inverted: boolean): Printed {
    const swapped = this.nodes[a].op === "constant";
    const [left, right] = swapped ? [b, a] : [a, b];
    const [plain, opposite] = op === "eq" ? ["==", "!="] : swapped ? [">", "<="] : ["<", ">="];
    const symbol = inverted ? opposite : plain;
    if (op !== "ltSigned") return this.binary(left, symbol, right);
    const { width, value } = this.nodes[right];
    if (!inverted || value === undefined) return [`${this.signed(left)} ${symbol} ${this.signed(right)}`, symbol];
    // Verilator 5.006 works a signed `<=` of equal constants out as false, and makes one of any `>=` with a literal.
    const [strict, bound] = swapped ? ["<", value + 1n] : [">", value - 1n];
    return [`${this.signed(left)} ${strict} ${signedLiteral(width, bound)}`, strict];
  }

  private invert(id: NodeId): Printed {
    const node = this.nodes[id];
    if (!this.nets.has(id)) {
      if (node.op === "eq" || node.op === "lt" || node.op === "ltSigned") return this.comparison(node, true);
      if (node.op === "not") return this.print(node.args[0]);
    }
    return [(node.width === 1 ? "!" : "~") + this.primary(id), "unary"];
  }

  private concatenation(parts: readonly NodeId[]): string {
    const runs: string[] = [];
    for (let start = 0, end = 1; start < parts.length; start = end++) {
      while (parts[end] === parts[start]) end++;
      const printed = this.print(parts[start]);
      runs.push(replicate(end - start, wrap(printed, printed[1] === "?")));
    }
    return runs.length === 1 ? runs[0] : `{${runs.join(", ")}}`;
  }

  /** Some bits of a signal, of a node that has a net, or of a slice of either. */
  private bits(id: NodeId, low: number, width: number): string {
    const node = this.nodes[id];
    const net = this.nets.get(id);
    if (!net && node.op === "slice") return this.bits(node.args[0], low + (node.low ?? 0), width);
    return this.read(net ?? this.names.net(node.signal ?? 0), low, width);
  }

  private primary(id: NodeId): string {
    const printed = this.print(id);
    return wrap(printed, printed[1] !== "");
  }

  /** Braces keep an operand at its own width in a wider expression. */
  private sealed(id: NodeId): string {
    const [text, operator] = this.print(id);
    return operator === "" ? text : `{${text}}`;
  }

  private signed(id: NodeId): string {
    const { width, value } = this.nodes[id];
    return value === undefined || this.nets.has(id) ? `$signed(${this.value(id)})` : signedLiteral(width, value);
  }
}

function wrap([text]: Printed, needed: boolean): string {
  return needed ? `(${text})` : text;
}

function replicate(count: number, text: string): string {
  if (count > mostCopies) return `{${replicate(mostCopies, text)}, ${replicate(count - mostCopies, text)}}`;
  return count === 1 ? text : `{${count}{${text}}}`;
}
