/** The nets of imported Verilog, by the paths that the Verilog gives them. */
import type { NetModule, NetName } from "../../hdl/backend.js";

const mostSpellings = 4096;
const indices = new WeakMap<readonly NetName[], Map<string, NetName>>();

/** `lane[1].sum` and `lane.1.sum` are one path. */
export function splitPath(path: string): string[] {
  return path.replaceAll("]", "").split(/[.[]/);
}

/**
 * A path as it is given, and then as the standard would have it if it is `read_verilog`'s. That reader makes a scope for
 * each `else if` of a generate construct: `genblk2.genblk1.x` is `genblk2.x`, and `genblk2.genblk1.fast.x` is `fast.x`.
 */
export function spellingsOf(steps: readonly string[]): string[] {
  const runs = steps.join(".").split(/(?<=^|\.)((?:genblk\d+\.)+)/);
  let spellings = [""];
  for (const [index, run] of runs.entries()) {
    const isBeforeScope = index + 2 < runs.length || runs[index + 1]?.includes(".");
    const choices = index % 2 === 0 ? [run] : shorterRuns(run, isBeforeScope);
    spellings = spellings.flatMap((start) => choices.map((choice) => start + choice)).slice(0, mostSpellings);
  }
  return spellings;
}

/** Any `genblk1` after the first scope may be a link of a chain, and so may the last scope if a named block follows. */
function shorterRuns(run: string, isBeforeScope: boolean): string[] {
  const [first, ...others] = run.split(/(?<=\.)/);
  let kept = [first];
  for (const scope of others) {
    kept = [...new Set([...kept.map((start) => start + scope), ...(scope === "genblk1." ? kept : [])])];
  }
  return [...new Set([...kept, ...(isBeforeScope ? kept.map((each) => each.replace(/[^.]+\.$/, "")) : [])])];
}

/** The net at a path below a module, if that is the model of imported Verilog. */
export function netAt({ netNames }: NetModule, steps: readonly string[]): NetName | undefined {
  if (!netNames) return undefined;
  let index = indices.get(netNames);
  if (!index) {
    // An alias never takes the place of a net.
    const ordered = [...netNames.filter(({ isAlias }) => isAlias), ...netNames.filter(({ isAlias }) => !isAlias)];
    index = new Map(ordered.map((net) => [net.name.includes("[") ? splitPath(net.name).join(".") : net.name, net]));
    indices.set(netNames, index);
  }
  return spellingsOf(steps)
    .map((spelling) => index.get(spelling))
    .find(Boolean);
}

/** The innermost scope that a path enters, with what it holds. `names` are full ones. */
export function innerScope(
  names: readonly string[],
  steps: readonly string[],
): { prefix: string; known: string[]; children: string[] } {
  const wanted = `${steps.join(".")}.`;
  const entered: string[] = [];
  for (let inside = names; ; ) {
    const known = inside.filter((name) => !name.includes("."));
    const children = [...new Set(inside.filter((name) => name.includes(".")).map((name) => name.split(".", 1)[0]))];
    const next = children.find((child) => wanted.startsWith(`${[...entered, child].flatMap(splitPath).join(".")}.`));
    if (next === undefined) return { prefix: entered.join("."), known, children };
    entered.push(next);
    inside = inside.filter((name) => name.startsWith(`${next}.`)).map((name) => name.slice(next.length + 1));
  }
}
