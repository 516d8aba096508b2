import type { Action } from "./effects/effect.js";
import { control } from "./layout.js";
import type { Item, Part } from "./schedule/split.js";
import type { Assembly } from "./wasm/assembly.js";
import { Code } from "./wasm/code.js";
import type { Graph } from "./words/graph.js";
import type { Routine } from "./words/routines.js";
import { isLeaf, type Word } from "./words/word.js";

/** The host functions that compiled code may call. */
export type Host = Routine | "report";

/** Gives each word that several functions touch an address. All others live in locals. */
function placeSharedWords({ size, layout }: Graph, main: Part): Uint32Array {
  const addresses = new Uint32Array(size);
  const owners = new Uint32Array(size);
  let [lowest, functions] = [layout.scratchEnd, 0];
  const touch = (word: Word, owner: number): void => {
    owners[word.id] ||= owner;
    if (owners[word.id] === owner || addresses[word.id] || isLeaf(word)) return;
    lowest -= 8;
    addresses[word.id] = lowest;
  };
  const visit = (items: readonly Item[], owner: number): void => {
    for (const item of items) {
      if (item.kind === "part") visit(item.body, ++functions);
      else for (const operand of item.operands) touch(operand, owner);
      if (item.kind === "fork") for (const arm of item.arms) visit(arm, owner);
      if ("word" in item) touch(item.word, owner);
    }
  };
  visit([main], 0);
  layout.requireFree(lowest);
  return addresses;
}

class FunctionWriter {
  private readonly code = new Code();
  private readonly locals: boolean[] = [];
  private readonly localOf = new Map<Word, number>();

  constructor(
    private readonly assembly: Assembly<Host>,
    private readonly addresses: Uint32Array,
  ) {}

  finish({ body }: Part): number {
    this.items(body);
    return this.assembly.add({ code: this.code, locals: this.locals });
  }

  private items(items: readonly Item[]): void {
    for (const item of items) {
      if (item.kind === "part") this.code.op("call", new FunctionWriter(this.assembly, this.addresses).finish(item));
      else if (item.kind === "fork") this.fork(item.operands[0], item.arms);
      else if (item.kind === "act") this.act(item.action, item.operands);
      else this.define(item);
    }
  }

  private fork(condition: Word, [low, high]: readonly (readonly Item[])[]): void {
    const [first, second] = high.length > 0 ? [high, low] : [low, high];
    this.push(condition);
    if (first !== high) this.code.typed("isZero");
    this.code.open("if");
    this.items(first);
    if (second.length > 0) this.code.op("else");
    this.items(second);
    this.code.op("end");
  }

  private define({ kind, word, operands }: Extract<Item, { word: Word }>): void {
    const address = this.addresses[word.id];
    if (address) this.code.int(0);
    if (kind === "assign") this.push(operands[0]);
    else if (kind === "select") this.select(operands);
    else this.compute(word, operands);
    if (address) this.code.store(word.long ? 8 : 4, address);
    else this.code.set(this.local(word));
  }

  private local(word: Word): number {
    const local = this.localOf.get(word) ?? this.locals.push(word.long) - 1;
    this.localOf.set(word, local);
    return local;
  }

  private push(word: Word): Code {
    const { code } = this;
    if (word.value !== undefined) return word.long ? code.long(word.value) : code.int(Number(word.value));
    const address = word.op === "state" ? word.offset : this.addresses[word.id];
    return address ? code.loadFrom(word.long ? 8 : 4, address) : code.get(this.local(word));
  }

  private compute(word: Word, operands: readonly Word[]): Code {
    const [a, b] = operands;
    switch (word.op) {
      case "constant":
      case "state":
        return this.push(word);
      case "copy":
        return this.push(a);
      case "load":
        return this.push(a).load(word.bytes, word.offset);
      case "wrap":
      case "extend":
        return this.push(a).op(word.op);
      case "countOnes":
        return this.push(a).typed(word.op, a.long);
      case "mux":
        return this.select(operands);
      case "buffer":
        return this.buffer(word, operands);
      default:
        this.push(a);
        if (word.op === "eq" && b.value === 0n) return this.code.typed("isZero", a.long);
        return this.push(b).typed(word.op, a.long);
    }
  }

  private select([condition, high, low]: readonly Word[]): Code {
    if (
      condition.bits <= 1 &&
      !high.long &&
      high.bits <= 1 &&
      low.bits <= 1 &&
      (low.value === 0n || high.value === 1n)
    ) {
      this.push(condition);
      return low.value === 0n ? this.push(high).typed("and") : this.push(low).typed("or");
    }
    this.push(high);
    this.push(low);
    return this.push(condition).op("select");
  }

  private buffer({ offset, routine }: Word, limbs: readonly Word[]): Code {
    limbs.forEach((limb, index) => {
      this.code.int(0);
      this.push(limb).store(8, offset + 8 * index);
    });
    if (routine) this.code.int(offset).int(limbs.length).op("call", this.assembly.hostIndex(routine));
    return this.code.int(0);
  }

  private act(action: Action, [first, value, mask]: readonly Word[]): Code {
    const { code } = this;
    switch (action.kind) {
      case "store":
        code.int(0);
        return this.push(first).store(first.long ? 8 : 4, action.slot);
      case "read":
        code.int(0);
        this.push(first).load(action.bytes, action.base);
        return code.store(action.bytes === 8 ? 8 : 4, action.slot);
      case "write":
        code.int(0).int(1).store(4, control.busy);
        this.push(first);
        this.push(value);
        if (mask) {
          // old ^ ((old ^ value) & mask)
          this.push(first).load(action.bytes, action.base).typed("xor", value.long);
          this.push(mask).typed("and", value.long);
          this.push(first).load(action.bytes, action.base).typed("xor", value.long);
        }
        return code.store(action.bytes, action.base);
      case "report":
        code.int(0).int(1).store(4, control.busy);
        return code.int(action.check).int(0).op("call", this.assembly.hostIndex("report"));
    }
  }
}

/** Adds the code to a module, and returns the index of the function that runs it. */
export function emit(assembly: Assembly<Host>, graph: Graph, main: Part): number {
  return new FunctionWriter(assembly, placeSharedWords(graph, main)).finish(main);
}
