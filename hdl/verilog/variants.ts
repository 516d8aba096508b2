/** Tells apart the modules that one generator made, by naming them after what differs. */
import type { NetModule } from "../netlist/netlist.js";
import { isType } from "../types.js";
import { describeValue } from "./comments.js";

/** One Verilog module. */
export interface Variant {
  /** The definitions that came to its text. */
  readonly sources: NetModule[];
  /** Where it is first used. */
  firstUse?: { readonly instance: string; readonly parent: string };
}

/** A word for each variant, or nothing for one that it does not apply to. */
type Trait = readonly (string | undefined)[];

const longestWord = 32;
/** Where more options than this differ, a name has only those that it needs. */
const mostOptionsNamed = 2;
/** Keeps the work linear, where each of many variants has ports of its own. */
const mostTraits = 256;

export function optionsOf({ generatorOptions = {} }: NetModule): Map<string, unknown> {
  return new Map(Object.entries(generatorOptions).filter(([, value]) => value !== undefined));
}

/** The name wanted for each of the variants that share one, such as `Fifo_depth4`. Two may still be equal. */
export function variantNames(variants: readonly Variant[]): string[] {
  const modules = variants.map(({ sources }) => sources[0]);
  const names = modules.map(({ name }) => name);
  if (variants.length === 1) return names;
  const options = traitsOf(variants.map(optionWords));
  const apply = (trait: Trait, applies: (index: number) => boolean): void => {
    for (const [index, word] of trait.entries()) if (word !== undefined && applies(index)) names[index] += `_${word}`;
  };
  if (options.length <= mostOptionsNamed) for (const trait of options) apply(trait, () => true);
  const uses = variants.map(({ firstUse }) => new Map(Object.entries(firstUse ?? {})));
  for (const trait of [...options, ...traitsOf(modules.map(shapeWords)), ...traitsOf(uses)]) {
    const wordsByName = new Map<string, Set<string | undefined>>();
    for (const [index, name] of names.entries())
      wordsByName.set(name, (wordsByName.get(name) ?? new Set()).add(trait[index]));
    const isTelling = names.map((name) => wordsByName.get(name)?.size !== 1);
    apply(trait, (index) => isTelling[index]);
    if (new Set(names).size === names.length) break;
  }
  return names;
}

/** The traits on which the variants do not all agree. */
function traitsOf(words: readonly ReadonlyMap<string, string | undefined>[]): Trait[] {
  const keys = new Set(words.flatMap((each) => [...each.keys()]));
  const traits = [...keys].slice(0, mostTraits).map((key) => words.map((each) => each.get(key)));
  return traits.filter((trait) => new Set(trait).size > 1 && trait.every((word = "") => word.length <= longestWord));
}

/** An option that took several values for one text is no mark of it. */
function optionWords({ sources }: Variant): Map<string, string | undefined> {
  const [first, ...others] = sources.map(optionsOf);
  return new Map(
    Array.from(first, ([key, value]) => {
      const word = optionWord(key, value);
      return [key, others.every((each) => optionWord(key, each.get(key)) === word) ? word : undefined];
    }),
  );
}

function optionWord(key: string, value: unknown): string | undefined {
  const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
  if (typeof value === "boolean") return value ? key : `no${capital(key)}`;
  if (typeof value === "number" || typeof value === "bigint")
    return `${key}${value}`.replace("-", "Minus").replace(".", "p");
  if (isType(value) && ["struct", "vec", "enum"].includes(value.kind)) return `${key}${value.width}bits`;
  const text = describeValue(value).replace(/^(module|function) |^an? \w+$/, "");
  const words = text.replace(/(?<=\d), /g, "_").match(/\w+/g);
  return words && value !== undefined ? key + words.map(capital).join("") : undefined;
}

/** What a reader would notice first, where the options are not known. */
function shapeWords({ ports, signals, domains, memories }: NetModule): Map<string, string | undefined> {
  const resets = domains.filter(({ reset }) => reset !== undefined);
  const words = new Map<string, string | undefined>([
    ["reset kind", resets.some(({ resetKind }) => resetKind === "async") ? "asyncReset" : undefined],
    ["reset level", resets.some(({ activeLow }) => activeLow) ? "activeLow" : undefined],
    ["memory depth", memories.length > 0 ? `depth${memories[0].depth}` : undefined],
  ]);
  for (const { name, signal } of ports) {
    const { width, kind } = signals[signal];
    words.set(`port ${name}`, kind === "bool" || kind === "clock" ? name : `${name}${width}`);
  }
  return words;
}
