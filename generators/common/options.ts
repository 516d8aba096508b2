import { InputError } from "../../hdl/index.js";
import { oneOf, requireKnownOptions, requireLegal, trueOrFalse, wholeNumber } from "../../hdl/options.js";

/** One option of a generator: its default, its legal values and its line in the manual. */
export interface Option<T> {
  readonly default: T;
  readonly summary: string;
  /** The legal values in words, to follow "must be". */
  readonly legal: string;
  readonly accepts: (value: unknown) => boolean;
}

/** All the options of one generator, by name. */
export type OptionTable = Readonly<Record<string, Option<unknown>>>;

/** The options of a table with every default filled in. */
export type Resolved<Table extends OptionTable> = { readonly [Name in keyof Table]: Table[Name]["default"] };

/** What a caller passes to a generator: any of its options. */
export type Options<Table extends OptionTable> = Partial<Resolved<Table>>;

/** A whole number from `lowest` to `highest`. */
export function integer(
  fallback: number,
  [lowest, highest]: readonly [number, number],
  summary: string,
): Option<number> {
  return { default: fallback, summary, ...wholeNumber(lowest, highest) };
}

/** A power of two within `range`. */
export function powerOfTwo(fallback: number, range: readonly [number, number], summary: string): Option<number> {
  const { accepts } = integer(fallback, range, summary);
  return {
    default: fallback,
    summary,
    legal: `a power of two from ${range[0]} to ${range[1]}`,
    accepts: (value) => accepts(value) && /^10*$/.test((value as number).toString(2)),
  };
}

/** One of a few values. */
export function choice<const T extends string | number>(
  fallback: NoInfer<T>,
  values: readonly T[],
  summary: string,
): Option<T> {
  return { default: fallback, summary, ...oneOf(values) };
}

/** On or off. */
export function flag(fallback: boolean, summary: string): Option<boolean> {
  return { default: fallback, summary, ...trueOrFalse };
}

/** Fills in the defaults, and refuses an unknown or illegal option by name. */
export function resolveOptions<Table extends OptionTable>(
  block: string,
  table: Table,
  given: Options<Table> = {},
): Resolved<Table> {
  const resolved = Object.fromEntries(Object.entries(table).map(([name, option]) => [name, option.default]));
  requireKnownOptions(block, given, Object.keys(table));
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined) resolved[name] = requireLegal(`${block}: ${name}`, value, table[name]);
  }
  return resolved as Resolved<Table>;
}

/** Refuses a combination of options unless `holds`. */
export function requireOf(block: string, holds: boolean, message: string): void {
  if (!holds) throw new InputError(`${block}: ${message}`);
}
