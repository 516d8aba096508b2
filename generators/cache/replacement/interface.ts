import type { Bool, Type, UInt, Value } from "../../../hdl/index.js";
import { type Options, type OptionTable, type Resolved, resolveOptions } from "../../common/options.js";
import { namedPlugIn } from "../../common/plug-in.js";

/** What a policy is told about a line that enters a set. */
export interface Insertion {
  readonly isPrefetch: Bool;
  /** LIP insertion: the line is to be the next victim unless it is used first. */
  readonly atBottom: Bool;
  /** It takes the place of a valid line. */
  readonly evicts: Bool;
}

/**
 * The logic of a replacement policy: functions of the state that it keeps for one set. The cache stores that state
 * and fills invalid ways first, so `victim` matters only in a full set. `touch` and `insert` are called under the
 * `when` in which they apply, and so may also set registers of the policy's own.
 */
export interface Replacement<State extends Type = Type> {
  readonly type: State;
  /** Each set's state after reset. */
  readonly initial: Value<State>;
  victim(state: Value<State>, tags: readonly UInt[]): UInt;
  /** The state after a hit on `way`. */
  touch(state: Value<State>, way: UInt): Value<State>;
  /** The state after a new line takes `way`. */
  insert(state: Value<State>, way: UInt, insertion: Insertion): Value<State>;
}

/** Makes a `Replacement`, so that tsc knows the state's type in each of its functions. */
export function replacement<State extends Type>(
  type: State,
  logic: NoInfer<Omit<Replacement<State>, "type">>,
): Replacement {
  return { type, ...logic } as Replacement;
}

/** A plug-in for a cache. It is called in the cache's body, with a power of two of at least 2 as `ways`. */
export type Policy = (context: { readonly ways: number }) => Replacement;

/** A policy as the command line knows it: by name, with options. */
export interface PolicyGenerator<Table extends OptionTable = OptionTable> {
  readonly name: string;
  readonly summary: string;
  readonly options: Table;
  /** Makes the plug-in. An unknown or illegal option is refused at once, with an `InputError`. */
  (options?: Options<Table>): Policy;
}

/** Declares a policy that has options, as in `Cache({ policy: Lfu({ countBits: 8 }) })` or `lfu:countBits=8`. */
export function definePolicy<Table extends OptionTable>(
  { name, summary, options }: { name: string; summary: string; options: Table },
  build: (context: { readonly ways: number }, options: Resolved<Table>) => Replacement,
): PolicyGenerator<Table> {
  const generator = (given?: Options<Table>): Policy => {
    const resolved = resolveOptions(name, options, given);
    return namedPlugIn<Policy>(name, resolved, (context) => build(context, resolved));
  };
  return Object.assign(Object.defineProperty(generator, "name", { value: name }), { summary, options });
}
