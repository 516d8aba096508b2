/** Runs the programs of all instances. */
import type { Draft } from "../text/draft.js";
import { isArray, type Variable } from "../text/variables.js";
import { type Bits, constantOf } from "../yosys-json.js";
import { type DataFiles, textOf } from "./data-files.js";
import { Logic } from "./logic.js";
import type { Assign, Expression, Load, Place, Probe, Program, Shape, Step } from "./program.js";
import { lowOf, mostWords, Store, sizeOf } from "./store.js";
import type { Wiring } from "./wiring.js";

/** A block's loops may make this many turns, and more for each word of the arrays that it writes. */
const spareTurns = 2 ** 21;
const turnsPerWord = 16;

type Action = () => void;

export function runPrograms(
  draft: Draft,
  wiring: Wiring,
  files: DataFiles,
  programs: readonly Program[],
  shapes: ReadonlyMap<Variable, Shape>,
): Store[] {
  const stores = new Map<string, Store>();
  const constant = (name: string): number => Number(BigInt.asIntN(32, constantOf(wiring.bitsOf(name) as Bits) ?? 0n));
  const storeOf = (variable: Variable, from: string): Store => {
    const { word, bounds } = shapes.get(variable) as Shape;
    let scope = from;
    while (scope !== "" && !wiring.bitsOf(scope + word))
      scope = scope.slice(0, scope.lastIndexOf(".", scope.length - 2) + 1);
    if (!stores.has(scope + word)) {
      const ranges = bounds.map(([left, right]) => ({ left: constant(scope + left), right: constant(scope + right) }));
      const { length: width } = wiring.bitsOf(scope + word) as Bits;
      stores.set(scope + word, new Store(variable, scope + variable.name, width, ranges));
    }
    return stores.get(scope + word) as Store;
  };
  for (const { anchor, steps } of programs) {
    for (const scope of wiring.scopesOf(anchor)) {
      new Run(draft, wiring, files, scope, (variable) => storeOf(variable, scope)).run(steps);
    }
  }
  for (const store of stores.values()) for (const [address, word] of store.pending) store.put(address, word);
  return [...stores.values()].filter(({ variable }) => isArray(variable));
}

/** One program in one instance. Its steps become closures first, since a loop may turn millions of times. */
class Run {
  private readonly inputs: Bits[] = [];
  private readonly inputPlaces = new Map<string, number>();
  private readonly outputs: Bits[] = [];
  private readonly written = new Set<Store>();
  private logic: Logic | undefined;
  private turns = 0;
  private mostTurns = spareTurns;

  constructor(
    private readonly draft: Draft,
    private readonly wiring: Wiring,
    private readonly files: DataFiles,
    private readonly scope: string,
    private readonly storeOf: (variable: Variable) => Store,
  ) {}

  run(steps: readonly Step[]): void {
    const action = this.sequence(steps);
    for (const { spans } of this.written) this.mostTurns += turnsPerWord * spans[0];
    if (this.outputs.length > 0) this.logic = new Logic(this.draft, this.wiring, this.inputs, this.outputs);
    action();
  }

  private sequence(steps: readonly Step[]): Action {
    const actions = steps.map((step) => this.action(step));
    return () => {
      for (const action of actions) action();
    };
  }

  private action(step: Step): Action {
    if (step.kind === "assign") return this.assign(step);
    if (step.kind === "load") return this.load(step);
    if (step.kind === "choose") {
      const [index, arms] = [this.value(step.index), step.arms.map((arm) => this.sequence(arm))];
      return () => arms[Number(index())]?.();
    }
    const body = this.sequence(step.body);
    const turn = (): void => {
      if (++this.turns > this.mostTurns) {
        const limit = `${spareTurns} and ${turnsPerWord} for each word that the block can write`;
        this.draft.refuse(step.position, `This loop passes the limit on turns, which is ${limit}. See that it ends.`);
      }
      body();
    };
    if (step.kind === "while") {
      const test = this.value(step.test);
      return () => {
        while (test() !== 0n) turn();
      };
    }
    if (step.kind === "repeat") {
      const count = this.value(step.count);
      return () => {
        for (let rest = Number(count()); rest > 0; rest--) turn();
      };
    }
    const counter = this.storeOf(step.counter);
    const { left, right } = this.storeOf(step.array).ranges[step.dimension];
    const stride = left <= right ? 1 : -1;
    return () => {
      for (let index = left; index !== right + stride; index += stride) {
        counter.put(0, BigInt(index >>> 0));
        turn();
      }
    };
  }

  private assign({ position, target, value, isBlocking }: Assign): Action {
    const store = this.writable(target.variable, position);
    const address = this.address(target);
    const fitted = typeof value === "bigint" ? BigInt.asUintN(store.width, value) : value;
    const word = this.value(fitted, isBlocking ? undefined : target);
    const count = store.spans[target.indices.length];
    return () => {
      const [first, bits] = [address(), word()];
      if (first < 0) return;
      if (!isBlocking) store.pending.set(first, bits);
      else for (let offset = 0; offset < count; offset++) store.put(first + offset, bits);
    };
  }

  private load({ position, target, file, range, isHexadecimal }: Load): Action {
    const store = this.writable(target.variable, position);
    const [address, name, bounds] = [this.address(target), this.value(file), range.map((bound) => this.value(bound))];
    const { length: depth } = target.indices;
    const low = store.ranges[depth] ? lowOf(store.ranges[depth]) : 0;
    const high = low + (store.ranges[depth] ? sizeOf(store.ranges[depth]) : 1) - 1;
    const extent = {
      name: target.variable.name,
      low,
      high,
      wordsEach: store.spans[depth + 1] ?? 1,
      width: store.width,
    };
    return () => {
      const first = address();
      const request = { position, file: textOf(name()), range: bounds.map((bound) => Number(bound())), isHexadecimal };
      if (first >= 0) this.files.load(request, extent, (offset, word) => store.put(first + offset, word));
    };
  }

  private writable(variable: Variable, position: number): Store {
    const store = this.storeOf(variable);
    if (store.spans[0] > mostWords) {
      const cause = `${variable.name} has ${store.spans[0]} words, and one with first contents may have ${mostWords}.`;
      this.draft.refuse(position, `${cause} Make it smaller, or fill it in the test, with sim.memory().load().`);
    }
    this.written.add(store);
    return store;
  }

  /** Of a place's first word, or -1 if an index is out of range. */
  private address({ variable, indices }: Place): () => number {
    const { ranges, spans } = this.storeOf(variable);
    const parts = indices.map((index, at) => ({
      value: this.value(index),
      low: lowOf(ranges[at]),
      size: sizeOf(ranges[at]),
      span: spans[at + 1],
    }));
    return () => {
      let address = 0;
      for (const { value, low, size, span } of parts) {
        const offset = Number(value()) - low;
        if (offset < 0 || offset >= size) return -1;
        address += offset * span;
      }
      return address;
    };
  }

  /** `deferred` is the target of a `<=`, whose other bits are those that earlier ones wrote. */
  private value(expression: Expression, deferred?: Place): () => bigint {
    if (typeof expression === "bigint") return () => expression;
    const bits = this.wiring.bitsOf(this.scope + expression.output) as Bits;
    const finish = expression.isSigned
      ? (value: bigint) => BigInt.asIntN(bits.length, value)
      : (value: bigint) => value;
    const constant = constantOf(bits);
    if (constant !== undefined) return this.value(finish(constant));
    const reads = expression.inputs.map((input) => this.input(input, input.place === deferred));
    const output = this.outputs.push(bits) - 1;
    return () => {
      for (const read of reads) read();
      return finish((this.logic as Logic).peek(output));
    };
  }

  private input({ input, place }: Probe["inputs"][number], seesPending: boolean): Action {
    const index = this.inputPlaces.get(input) ?? this.inputs.push(this.wiring.bitsOf(this.scope + input) as Bits) - 1;
    this.inputPlaces.set(input, index);
    const { words, pending } = this.storeOf(place.variable);
    const address = this.address(place);
    return () => {
      const at = address();
      const word = (seesPending ? pending.get(at) : undefined) ?? (at < 0 ? 0n : words[at]) ?? 0n;
      (this.logic as Logic).poke(index, word);
    };
  }
}
