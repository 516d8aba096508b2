import { type FlatNetlist, type Named, type Netlist, nameOf, type SignalId } from "../hdl/backend.js";
import { InputError } from "../hdl/index.js";
import { spellPath } from "./leaf.js";

type Path = readonly (string | number)[];

/** A signal, with its way down from the declaration that it is part of. */
export interface NamedSignal {
  readonly signal: SignalId;
  /** Starts with the declaration's name, which is unique in its scope. */
  readonly path: Path;
}

interface Members {
  readonly signals: SignalId[];
  readonly memories: number[];
  readonly children: number[];
}

/**
 * The names of a design's instances, signals and memories. Things that share a name get `_1`, `_2` and so on.
 * Names from the source cost a parse, so a lookup tries the names that were given outright first.
 */
export class Hierarchy {
  private readonly members: Members[];
  private readonly flat: FlatNetlist;
  private readonly modules: Netlist["modules"];

  constructor({ flat, modules }: Netlist) {
    this.flat = flat;
    this.modules = modules;
    this.members = flat.scopes.map(() => ({ signals: [], memories: [], children: [] }));
    flat.signals.forEach(({ role, scope = 0 }, id) => {
      // The child's own ports stand for these.
      if (role !== "childInput" && role !== "childOutput") this.members[scope].signals.push(id);
    });
    for (const [index, { scope = 0 }] of flat.memories.entries()) this.members[scope].memories.push(index);
    for (const [index, { parent }] of flat.scopes.entries()) {
      if (parent !== undefined) this.members[parent].children.push(index);
    }
  }

  childrenOf(scope: number, spell: Speller = sourceName): Map<string, number> {
    return uniquely(this.members[scope].children, (child) => {
      const { instance = {}, module } = this.flat.scopes[child];
      return spell(instance, this.modules[module].name);
    });
  }

  signalsOf(scope: number, spell: Speller = sourceName): NamedSignal[] {
    const declarations: { name: string; leaves: Map<string, NamedSignal> }[] = [];
    for (const signal of this.members[scope].signals) {
      const { path = [], role } = this.flat.signals[signal];
      const name = spell(this.flat.signals[signal], role);
      const key = spellPath(path);
      const last = declarations.at(-1);
      const continues = last?.name === name && path.length > 0 && !last.leaves.has(key) && !last.leaves.has("");
      if (continues) last.leaves.set(key, { signal, path });
      else declarations.push({ name, leaves: new Map([[key, { signal, path }]]) });
    }
    return [...uniquely(declarations, ({ name }) => name)].flatMap(([name, { leaves }]) =>
      [...leaves.values()].map(({ signal, path }) => ({ signal, path: [name, ...path] })),
    );
  }

  /** The instances from the top down to this scope, joined with dots. */
  scopeName(scope: number): string {
    const { parent } = this.flat.scopes[scope];
    if (parent === undefined) return "";
    const [name] = [...this.childrenOf(parent)].find(([, child]) => child === scope) ?? [];
    return [this.scopeName(parent), name].filter(Boolean).join(".");
  }

  /** The leaves at or under a path such as `cache.request.bits`, each with the rest of its way down. */
  findSignals(path: string): NamedSignal[] {
    return this.find(path, "signal", (scope, rest, spell) => {
      // Imported Verilog is flat, with its instances' names inside those of its signals.
      const all = this.signalsOf(scope, spell).map(({ signal, path: [name, ...below] }) => ({
        signal,
        path: [...splitPath(`${name}`), ...below],
      }));
      const found = all.filter((each) => rest.every((part, index) => part === `${each.path[index]}`));
      const leaves = found.map(({ signal, path: whole }) => ({ signal, path: whole.slice(rest.length) }));
      return { found: leaves.length > 0 ? leaves : undefined, known: all.map((each) => spellPath(each.path)) };
    });
  }

  findMemory(path: string): number {
    return this.find(path, "memory", (scope, rest, spell) => {
      const all = uniquely(this.members[scope].memories, (index) => spell(this.flat.memories[index], "memory"));
      const [, found] = [...all].find(([name]) => splitPath(name).join() === rest.join()) ?? [];
      return { found, known: [...all.keys()] };
    });
  }

  private find<Found>(
    path: string,
    what: "signal" | "memory",
    search: (scope: number, rest: string[], spell: Speller) => { found: Found | undefined; known: string[] },
  ): Found {
    for (let spell = givenName; ; spell = sourceName) {
      const rest = splitPath(String(path));
      let scope = 0;
      while (rest.length > 1) {
        const child = this.childrenOf(scope, spell).get(rest[0]);
        if (child === undefined) break;
        scope = child;
        rest.shift();
      }
      const { found, known } = search(scope, rest, spell);
      if (found !== undefined) return found;
      if (spell === sourceName) throw this.missing(path, what, scope, known);
    }
  }

  private missing(path: string, what: "signal" | "memory", scope: number, known: string[]): InputError {
    const place = this.scopeName(scope) || "The top";
    const list = (names: string[]): string => names.slice(0, 40).join(", ") + (names.length > 40 ? ", …" : "");
    const plural = what === "signal" ? "signals" : "memories";
    const children = [...this.childrenOf(scope).keys()];
    return new InputError(
      `${this.flat.name} has no ${what} "${path}". ` +
        (known.length > 0 ? `${place} has the ${plural} ${list(known)}.` : `${place} has no ${plural}.`) +
        (children.length > 0 ? ` Its instances are ${list(children)}.` : ""),
    );
  }
}

function splitPath(path: string): string[] {
  return path.replaceAll("]", "").split(/[.[]/);
}

type Speller = (named: Named, fallback: string) => string;

const sourceName: Speller = ({ name, origin }, fallback) => nameOf({ name, origin }) ?? fallback;
/** No path can spell the placeholder, since paths are split at dots. */
const givenName: Speller = ({ name }) => name ?? ".";

function uniquely<Item>(items: readonly Item[], nameOfItem: (item: Item) => string): Map<string, Item> {
  const names = items.map(nameOfItem);
  const wanted = new Set(names);
  const suffixes = new Map<string, number>();
  const named = new Map<string, Item>();
  for (const [index, name] of names.entries()) {
    let unique = name;
    let suffix = suffixes.get(name) ?? 0;
    while (named.has(unique) || (unique !== name && wanted.has(unique))) unique = `${name}_${++suffix}`;
    suffixes.set(name, suffix);
    named.set(unique, items[index]);
  }
  return named;
}
