/** Runs a circuit as the manual describes it, one statement after another. It shares nothing with the library. */
import {
  type Body,
  type Circuit,
  fits,
  hexadecimal,
  type Id,
  type Item,
  type Memory,
  type ResetStyle,
  type Statement,
  type Trace,
  type Trial,
  traceLine,
  typeAt,
  type ValueType,
  wrap,
} from "./circuit.js";
import { operators } from "./operators.js";

type Register = Extract<Item, { item: "register" }>;

/** `onSample` sees the value of each of the top's items, once in each step. */
export function evaluate({ circuit, steps }: Trial, onSample?: (values: readonly bigint[]) => void): Trace {
  const { activeLow } = circuit.style as ResetStyle;
  const top = new Evaluator(circuit, circuit.style as ResetStyle);
  return steps.map(({ inputs, edges, until }) => {
    const settle = () => top.settle((id) => inputs.get(id) as bigint, (inputs.get(0) === 0n) === activeLow);
    settle();
    onSample?.(top.values);
    const outputs = circuit.outputs.map((id) => hexadecimal(typeAt(circuit, id), top.values[id]));
    const printed: string[] = [];
    for (let edge = 0; edge < edges && !top.values[circuit.outputs[until ?? -1]]; edge++) {
      top.edge(printed);
      if (edge < edges - 1) settle();
    }
    return traceLine(outputs, printed);
  });
}

function replaceBits(word: bigint, low: number, width: number, bits: bigint): bigint {
  const field = ((1n << BigInt(width)) - 1n) << BigInt(low);
  return (word & ~field) | ((bits << BigInt(low)) & field);
}

class Evaluator {
  readonly values: bigint[] = [];
  private readonly next: bigint[] = [];
  private readonly operandTypes: ValueType[][] = [];
  private readonly words: bigint[][] = [];
  private readonly children = new Map<Id, Evaluator>();
  private writes: Extract<Statement, { do: "write" }>[] = [];
  private printed: string[] = [];
  private inReset = false;

  constructor(
    private readonly circuit: Circuit,
    private readonly style: ResetStyle,
  ) {
    for (const [id, item] of circuit.items.entries()) {
      this.values[id] = item?.item === "register" ? (item.init ?? 0n) : item?.item === "constant" ? item.value : 0n;
      if (item?.item === "operator") this.operandTypes[id] = item.args.map((arg) => typeAt(circuit, arg));
      if (item?.item === "memory") this.words[id] = Array.from({ length: item.depth }, (_, at) => item.init[at] ?? 0n);
      if (item?.item === "instance") this.children.set(id, new Evaluator(item.child, item.child.style ?? style));
    }
  }

  settle(input: (id: Id) => bigint, inReset: boolean): void {
    const { values, circuit } = this;
    [this.writes, this.printed, this.inReset] = [[], [], inReset];
    circuit.items.forEach((item, id) => {
      switch (item?.item) {
        case "input":
          values[id] = input(id);
          break;
        case "operator": {
          const operands = item.args.map((arg) => values[arg]);
          values[id] = wrap(item.type, operators[item.name].value(operands, this.operandTypes[id], item.detail));
          break;
        }
        case "pad": {
          const isPerBit = typeAt(circuit, item.enable).kind === "uint";
          values[id] = values[item.outside];
          for (let pin = 0; pin < item.type.width; pin++) {
            const isDriven = (values[item.enable] >> BigInt(isPerBit ? pin : 0)) % 2n === 1n;
            if (isDriven) values[id] = replaceBits(values[id], pin, 1, values[item.out] >> BigInt(pin));
          }
          break;
        }
        case "register":
          if ((item.domain ?? this.style).resetKind === "async" && this.isReset(item)) values[id] = item.init as bigint;
          this.next[id] = values[id];
          break;
        case "readAsync":
          values[id] = this.words[item.memory][Number(values[item.address])] ?? 0n;
          break;
        case "statements":
          this.run(item.body);
          break;
        case "instance":
          this.children.get(id)?.settle((port) => values[item.args.get(port) as Id], inReset && item.hasReset);
          break;
        case "childOutput": {
          const child = this.children.get(item.instance) as Evaluator;
          values[id] = child.values[child.circuit.outputs[item.output]];
        }
      }
    });
  }

  edge(printed: string[]): void {
    const { values, next, circuit } = this;
    if (!this.inReset) printed.push(...this.printed);
    for (const child of this.children.values()) child.edge(printed);
    const read = (when: "before" | "after") =>
      circuit.items.forEach((item, id) => {
        if (item?.item !== "read") return;
        const { readDuringWrite, writing } = circuit.items[item.memory] as Memory;
        if ((readDuringWrite === "new") !== (when === "after")) return;
        const isEnabled = values[item.enable] && !values[writing ?? -1];
        next[id] = isEnabled ? (this.words[item.memory][Number(values[item.address])] ?? 0n) : values[id];
      });
    read("before");
    for (const write of this.writes) this.write(write);
    read("after");
    circuit.items.forEach((item, id) => {
      if (item?.item === "register" && this.isReset(item)) next[id] = item.init as bigint;
    });
    next.forEach((value, id) => {
      values[id] = value;
    });
  }

  private isReset({ init, domain }: Register): boolean {
    if (init === undefined) return false;
    if (!domain) return this.inReset;
    return domain.reset !== undefined && (this.values[domain.reset] === 0n) === domain.activeLow;
  }

  private write({ memory, address, value, mask }: Extract<Statement, { do: "write" }>): void {
    const { lanes, depth, writing } = this.circuit.items[memory] as Memory;
    const [words, at] = [this.words[memory], Number(this.values[address])];
    if (at >= depth || (writing !== undefined && !this.values[writing])) return;
    let low = 0;
    for (const [lane, width] of lanes.entries()) {
      if (!mask || this.values[mask[lane]])
        words[at] = replaceBits(words[at], low, width, this.values[value] >> BigInt(low));
      low += width;
    }
  }

  private change(target: Id | undefined, changed: (old: bigint) => bigint): void {
    if (target === undefined) return;
    const holder = this.circuit.items[target]?.item === "wire" ? this.values : this.next;
    holder[target] = wrap(typeAt(this.circuit, target), changed(holder[target]));
  }

  private run(body: Body = []): void {
    const { values, circuit } = this;
    for (const statement of body) {
      switch (statement.do) {
        case "set":
          this.change(statement.target, () => values[statement.value]);
          break;
        case "setSlice": {
          const { width } = typeAt(circuit, statement.value);
          this.change(statement.target, (old) => replaceBits(old, statement.low, width, values[statement.value]));
          break;
        }
        case "setBit":
        case "setSliceAt": {
          if (values[statement.index] >= typeAt(circuit, statement.target).width) break;
          const { width } = typeAt(circuit, statement.value);
          this.change(statement.target, (old) =>
            replaceBits(old, Number(values[statement.index]), width, values[statement.value]),
          );
          break;
        }
        case "setAt":
          this.change(statement.targets[Number(values[statement.index])], () => values[statement.value]);
          break;
        case "write":
          this.writes.push(statement);
          break;
        case "print":
          this.printed.push(`${circuit.name}:${values[statement.value]}`);
          break;
        case "when": {
          const taken = statement.conditions.findIndex((id) => values[id]);
          this.run(statement.bodies[taken < 0 ? statement.conditions.length : taken]);
          break;
        }
        case "matchPatterns": {
          const taken = statement.patterns.findIndex((pattern) => fits(values[statement.subject], pattern));
          this.run(statement.bodies[taken < 0 ? statement.patterns.length : taken]);
          break;
        }
        case "match": {
          const { subject, keys, bodies } = statement;
          const taken = keys.indexOf(values[subject]);
          const otherwise = typeAt(circuit, subject).kind === "enum" ? bodies.length - 1 : keys.length;
          this.run(bodies[taken < 0 ? otherwise : taken]);
        }
      }
    }
  }
}
