/** The names by which a test knows what a module declares. Things that share a name get `_1`, `_2` and so on. */
import type { Named, NetModule, SignalId } from "../netlist/netlist.js";
import { formerNameOf, nameOf } from "../source/names.js";

export type Path = readonly (string | number)[];

/** A signal, with its way down from the declaration that it is part of. */
export interface NamedSignal {
  readonly signal: SignalId;
  /** Starts with the declaration's name, which is unique in its module. */
  readonly path: Path;
}

/** Numbers are the module's own. */
export interface DeclaredNames {
  readonly signals: readonly NamedSignal[];
  readonly instances: readonly string[];
  readonly memories: readonly string[];
}

/**
 * `"given"` has only the names that were given outright, and so costs no parse of the source. `"former"` has those of
 * the first release, which stay valid. No `"current"` name is the former one of something else.
 */
export type Naming = "given" | "former" | "current";

type Speller = (named: Named) => string | undefined;

const spellers: Readonly<Record<Naming, Speller>> = {
  // No path can spell the placeholder, since paths are split at dots.
  given: ({ name }) => name ?? ".",
  former: ({ name, origin }) => formerNameOf({ name, origin }),
  current: ({ name, origin }) => nameOf({ name, origin }),
};

const known = new WeakMap<NetModule, Partial<Record<Naming, DeclaredNames>>>();

export function declaredNames(module: NetModule, modules: readonly NetModule[], naming: Naming): DeclaredNames {
  const names = known.get(module) ?? {};
  known.set(module, names);
  names[naming] ??= naming === "current" ? renamed(module, modules) : named(module, modules, spellers[naming]);
  return names[naming];
}

/** The first of `wanted`, `wanted_1`, `wanted_2` and so on that is free. A numbered one is never what another wants. */
export class Numberer {
  private readonly suffixes = new Map<string, number>();
  private readonly wanted: ReadonlySet<string>;

  constructor(wanted: readonly string[]) {
    this.wanted = new Set(wanted);
  }

  first(name: string, isTaken: (name: string) => boolean): string {
    let unique = name;
    let suffix = this.suffixes.get(name) ?? 0;
    while (isTaken(unique) || (unique !== name && this.wanted.has(unique))) unique = `${name}_${++suffix}`;
    this.suffixes.set(name, suffix);
    return unique;
  }
}

interface Declaration {
  readonly name: string;
  readonly leaves: NamedSignal[];
}

function named(module: NetModule, modules: readonly NetModule[], spell: Speller): DeclaredNames {
  const declarations: Declaration[] = [];
  const keys = new Set<string>();
  for (const [signal, each] of module.signals.entries()) {
    const { path = [], role } = each;
    // The child's own ports stand for these.
    if (role === "childInput" || role === "childOutput") continue;
    const name = spell(each) ?? role;
    const key = path.join(".");
    const continues = declarations.at(-1)?.name === name && path.length > 0 && !keys.has(key) && !keys.has("");
    if (!continues) {
      declarations.push({ name, leaves: [] });
      keys.clear();
    }
    keys.add(key);
    declarations[declarations.length - 1].leaves.push({ signal, path });
  }
  return {
    signals: spread(declarations, uniquely(declarations.map(({ name }) => name))),
    instances: uniquely(module.instances.map((each) => spell(each) ?? modules[each.module].name)),
    memories: uniquely(module.memories.map((each) => spell(each) ?? "memory")),
  };
}

function renamed(module: NetModule, modules: readonly NetModule[]): DeclaredNames {
  const former = declaredNames(module, modules, "former");
  const formerNames = new Set([...former.signals.map(({ path }) => `${path[0]}`), ...former.instances]);
  const newName = (each: Named, reserved: ReadonlySet<string>): string | undefined => {
    const name = spellers.current(each);
    return name === undefined || name === spellers.former(each) || reserved.has(name) ? undefined : name;
  };
  const rename = (list: readonly Named[], before: readonly string[], reserved: ReadonlySet<string>): string[] => {
    const names = list.map((each) => newName(each, reserved));
    const changed = uniquely(
      names.filter((name) => name !== undefined),
      reserved,
    ).values();
    return names.map((name, index) => (name === undefined ? before[index] : (changed.next().value as string)));
  };

  const declarations: (Declaration & { readonly first: Named })[] = [];
  for (const { signal, path } of former.signals) {
    const [first, last, name] = [module.signals[signal], declarations.at(-1), `${path[0]}`];
    const leaf = { signal, path: path.slice(1) };
    if (last?.name === name && spellers.current(last.first) === spellers.current(first)) last.leaves.push(leaf);
    else declarations.push({ name, first, leaves: [leaf] });
  }
  const firsts = declarations.map(({ first }) => first);
  const before = declarations.map(({ name }) => name);
  return {
    signals: spread(declarations, rename(firsts, before, formerNames)),
    instances: rename(module.instances, former.instances, formerNames),
    memories: rename(module.memories, former.memories, new Set(former.memories)),
  };
}

function spread(declarations: readonly Declaration[], names: readonly string[]): NamedSignal[] {
  return declarations.flatMap(({ leaves }, index) =>
    leaves.map(({ signal, path }) => ({ signal, path: [names[index], ...path] })),
  );
}

function uniquely(names: readonly string[], reserved: Iterable<string> = []): string[] {
  const numberer = new Numberer(names);
  const taken = new Set(reserved);
  return names.map((name) => {
    const unique = numberer.first(name, (each) => taken.has(each));
    taken.add(unique);
    return unique;
  });
}
