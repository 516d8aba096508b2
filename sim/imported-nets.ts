/** The nets of imported Verilog, by the paths that the Verilog gives them. */
import type { NetModule, NetName } from "../hdl/backend.js";

const indices = new WeakMap<readonly NetName[], Map<string, NetName>>();

/** `lane[1].sum` and `lane.1.sum` are one path. */
export function splitPath(path: string): string[] {
  return path.replaceAll("]", "").split(/[.[]/);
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
  return index.get(steps.join("."));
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
