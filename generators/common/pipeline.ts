/** Pipelines that carry values and stalls through their stages. */
import {
  afterBody,
  Bool,
  connect,
  currentDomain,
  type Memory,
  reg,
  reportFault,
  typeOf,
  type UIntLike,
  type Value,
  when,
  wire,
  withDomain,
} from "../../hdl/index.js";
import { declaringHere } from "../../hdl/library.js";
import { Link, linkOf, type Stream, shown } from "./chain.js";
import { requireOf } from "./options.js";
import { hasParts, type Parts } from "./payload.js";

/** A word that a memory gives after the edge. Return it from the stage, and it is a `V` in the later ones. */
export interface NextStage<V> {
  readonly inNextStage: (word: V) => V;
}

/** The controls of one stage, which only its own body may call. A `when` gates `stall` and `repeat`. */
export interface Stage {
  /** An item is in this stage. */
  readonly valid: Bool;
  /** Its results move on at this edge. Change state, and write memories, only under this. */
  readonly fires: Bool;
  /** Keeps the item here while `condition` is high. Later stages drain, and earlier ones fill. */
  stall(condition: Bool): void;
  /** While `condition` is high the stage fires but keeps its item, so that one item gives several. */
  repeat(condition: Bool): void;
  /** Reads a block RAM as the stage fires. The word stays with its item through any stall, and needs no register. */
  read<T>(memory: Memory<T>, address: UIntLike): NextStage<Value<T>>;
}

type Arrived<V> =
  V extends NextStage<infer Word> ? Word : V extends readonly NextStage<infer Word>[] ? readonly Word[] : V;

/** The values of the next stage: those that this one made, and the older ones of other names. */
type After<Values, Made> = {
  readonly [Name in (keyof Values | keyof Made) & string]: Name extends keyof Made
    ? Arrived<Made[Name]>
    : Values[Name & keyof Values];
};

/** A struct's fields, or any other payload as `bits`. */
type FirstValues<V> = V extends { readonly width: number } | readonly unknown[]
  ? { readonly bits: V }
  : After<V, object>;

/** The stages so far, and the `Values` that the next one can read. */
export interface Pipeline<Values> {
  /**
   * Adds logic, and then a register. `body` gets the item's values, and returns new ones by name. A value is
   * registered, as `NAME_after_STAGE`, only as far as the last stage that reads it.
   *
   * Cuts the paths of `valid` and the values; `ready` passes through. Latency: one cycle, at full rate. Cost: one flag
   * and those registers.
   */
  stage<Made extends Readonly<Record<string, object>>>(
    name: string,
    body: (values: Values, stage: Stage) => Made,
  ): Pipeline<After<Values, Made>>;

  /** Ends the pipeline in a stream of what `pick` makes from the last registers, as a stream's `map` would. */
  result<V>(pick: (values: Values) => V): Stream<V>;
}

const isRecord = (value: unknown): value is Parts => hasParts(value) && !Array.isArray(value);

function newValues(returned: unknown, title: string): Parts {
  const rule = `${title} must return its new values by name, as in ({ sum }), or ({}) for none.`;
  requireOf(".stage()", isRecord(returned), rule);
  return { ...(returned as Parts) };
}

class Reading {
  constructor(readonly word: unknown) {}
}

/** An array or an object, each of whose parts is asked for when it is read. */
function onDemand(keys: readonly string[], isArray: boolean, part: (key: string) => unknown): Parts {
  const parts = isArray ? [] : {};
  for (const key of keys) Object.defineProperty(parts, key, { enumerable: true, get: () => part(key) });
  return parts;
}

/** The registers after one stage. Each is declared when a later stage first reads it. */
function registersAfter(stage: string, fires: Bool, older: Parts, made: Parts): Parts {
  const domain = currentDomain();
  const declare = declaringHere(".stage()");
  const loads: (() => void)[] = [];
  // The first reader may be inside a `when`, which must not gate the register.
  afterBody(() => {
    when(fires, () => {
      for (const load of loads) load();
    });
  });

  const carry = (path: string, value: unknown): unknown => {
    if (value instanceof Reading) return value.word;
    if (hasParts(value)) return carryParts(`${path}_`, value);
    const name = `${path}_after_${stage}`;
    const held = declare(() => withDomain(domain, () => reg(typeOf(value as object), { name })));
    loads.push(() => connect(held, value as never));
    return held;
  };
  const carryParts = (prefix: string, parts: Parts): Parts => {
    const carried = new Map<string, unknown>();
    return onDemand(Object.keys(parts), Array.isArray(parts), (key) => {
      if (!carried.has(key)) carried.set(key, carry(prefix + key, parts[key]));
      return carried.get(key);
    });
  };
  const names = new Set([...Object.keys(older), ...Object.keys(made)]);
  return carryParts(
    "",
    onDemand([...names], false, (name) => (Object.hasOwn(made, name) ? made : older)[name]),
  );
}

class Stages<Values> implements Pipeline<Values> {
  readonly #items: Link<Parts>;
  readonly #names: readonly string[];

  constructor(items: Link<Parts>, names: readonly string[]) {
    this.#items = items;
    this.#names = names;
  }

  stage<Made extends Readonly<Record<string, object>>>(
    name: string,
    body: (values: Values, stage: Stage) => Made,
  ): Pipeline<After<Values, Made>> {
    requireOf(".stage()", typeof name === "string" && name !== "", 'its name comes first, as in .stage("add", body).');
    const title = `the stage "${name}"`;
    if (this.#names.includes(name)) {
      const hint = "Its registers are called after it. In a loop, put the index in the name.";
      reportFault({ code: "name-clash", message: `This pipeline already has ${title}.`, hint });
    }
    const input = this.#items.takeUngated(title, ".stage()");
    const fires = wire(Bool, { name: `${name}_fires` });
    const valid = reg(Bool, { init: false, name: `valid_after_${name}` });
    const ready = wire(Bool, { name: `ready_after_${name}` });
    const hasRoom = wire(Bool, { name: `${name}_has_room` });
    hasRoom.set(valid.not().or(ready));
    fires.set(input.valid.and(hasRoom));
    input.ready.set(hasRoom);
    valid.set(fires.or(hasRoom.not()));

    let isOpen = true;
    const requireOpen = (what: string): void => {
      if (isOpen) return;
      const hint =
        "Use what the body of this stage is given. To pass a value on, return it from the stage that makes it.";
      reportFault({ code: "wrong-stage", message: `${what} of ${title} is used outside that stage.`, hint });
    };
    const values = onDemand(Object.keys(input.bits), false, (key) => {
      requireOpen(`The value \`${key}\``);
      return input.bits[key];
    });
    const stage: Stage = {
      valid: input.valid,
      fires,
      stall(condition) {
        requireOpen("stall()");
        when(condition, () => {
          fires.set(false);
          input.ready.set(false);
        });
      },
      repeat(condition) {
        requireOpen("repeat()");
        when(condition, () => input.ready.set(false));
      },
      read(memory, address) {
        requireOpen("read()");
        return new Reading(memory.read(address, { enable: fires })) as never;
      },
    };
    // A variable that held the body's result would lend its name to the user's values.
    const bits = registersAfter(name, fires, input.bits, newValues(body(values as Values, stage), title));
    isOpen = false;
    return new Stages(new Link({ valid, ready, bits }, name, title), [...this.#names, name]);
  }

  result<V>(pick: (values: Values) => V): Stream<V> {
    return shown(
      this.result,
      this.#items.mapAs(".result()", (values) => pick(values as Values)),
    );
  }
}

/** Starts a pipeline. Its first values are the fields of the stream's payload, or `bits` if that is no struct. */
export function pipeline<V>(source: Stream<V>): Pipeline<FirstValues<V>> {
  const items = linkOf(source, "pipeline()").mapAs("pipeline()", (bits): Parts => (isRecord(bits) ? bits : { bits }));
  return new Stages(items, []);
}
