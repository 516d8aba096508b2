/** Which of the model's signals are which of the Verilog's. */
import { type FlatNetlist, groupBy, groupPads, type Netlist, type NodeId, type SignalId } from "../../hdl/backend.js";
import { harnessName } from "../engines/harness.js";
import { liveNodes } from "./cone.js";
import type { Variable } from "./dump.js";
import { wireOf } from "./player.js";

/** The bits of a node from `low`, which are those of a signal from `at`. */
export interface Piece {
  readonly node: NodeId;
  readonly low: number;
  readonly at: number;
  readonly width: number;
}

export interface Pair {
  readonly name: string;
  readonly signal: SignalId;
  readonly width: number;
  /** Its identifier in the dump. */
  readonly code: string;
  /** A `register` has nothing but bits of state, and perhaps constants, and can change an output. */
  readonly role: "register" | "output" | "wire";
  /** What it is wired from. */
  readonly pieces: readonly Piece[];
  /** For a pad, whose `out` is the `signal`. */
  readonly pad?: { readonly in: SignalId; readonly enable: SignalId };
}

export function pairUp({ flat, modules }: Netlist, variables: readonly Variable[]): Pair[] {
  const inHarness = new RegExp(`^(?:FerriteDriver\\.harness|(?:[^.]*\\.)?${harnessName})\\.`);
  const theirs = byName(variables, ({ path }) => path.replace(inHarness, ""));
  const readers = nodesOfSignals(flat);
  const pads = groupPads(flat.ports, (index) => flat.ports[index].signal);
  const pair = (name: string, signal: SignalId, variable: Variable | undefined, role: Pair["role"]): Pair[] => {
    const { width, driver = readers.get(signal) } = flat.signals[signal];
    if (variable?.width !== width) return [];
    const pieces = driver === undefined ? [] : piecesOf(flat, driver);
    const varying = pieces.map(({ node }) => flat.nodes[node]).filter(({ op }) => op !== "constant");
    const isState = (id: SignalId | undefined): boolean => id !== undefined && flat.signals[id].role === "register";
    const isRegister = isState(signal) || (varying.length > 0 && varying.every((node) => isState(node.signal)));
    return [{ name, signal, width, code: variable.code, role: isRegister ? "register" : role, pieces }];
  };

  const ports = flat.ports.flatMap(({ name, signal, pad }): Pair[] => {
    if (flat.signals[signal].role === "input" || pad?.part === "enable") return [];
    const found = pair(pad?.name ?? name, signal, theirs.get(wireOf(signal)), "output");
    if (!pad) return found;
    const parts = pads.get(pad.name);
    const pieces = [signal, parts?.enable as SignalId].flatMap((each) =>
      piecesOf(flat, flat.signals[each].driver as NodeId),
    );
    return found.map((each) => ({ ...each, role: "output", pieces, pad: parts }));
  });
  // The top's signals come first in the flat netlist. A model that was written by hand has only its ports in common.
  const nets = (modules.at(-1)?.netNames ?? []).flatMap(({ name, signal, isAlias }) =>
    signal === undefined || isAlias ? [] : [{ name, signal }],
  );
  const inner = [...byName(nets, ({ name }) => `dut.${name}`)]
    .filter(([, { signal }]) => flat.signals[signal].role !== "input")
    .flatMap(([key, { name, signal }]) => pair(name, signal, theirs.get(key), "wire"));
  // A module with no outputs has only its insides to show.
  if (ports.length === 0) return inner.map((each) => (each.role === "wire" ? { ...each, role: "output" } : each));
  // Simulators keep what they like in a loop's index, or in another variable that is never read.
  const live = liveNodes(flat);
  const integers = new Set(variables.filter(({ isInteger }) => isInteger).map(({ code }) => code));
  const judged = inner.flatMap((each): Pair[] => {
    if (each.pieces.some(({ node }) => live.has(node) && flat.nodes[node].op !== "constant")) return [each];
    // Verilator 5.006 dumps an integer as a wire.
    const isIndex = each.width === 32 && each.pieces.every(({ node }) => flat.nodes[node].op === "constant");
    return integers.has(each.code) || isIndex ? [] : [{ ...each, role: "wire" }];
  });
  return [...ports, ...judged];
}

/** Tools number unnamed generate blocks differently, so those numbers are left out, and then any name that is in doubt. */
function byName<Item>(items: readonly Item[], nameOf: (item: Item) => string): Map<string, Item> {
  const keyOf = (item: Item): string => nameOf(item).replace(/\.genblk\d+(?=[.[])/g, "");
  return new Map(groupBy(items, keyOf).flatMap(([item, twin]) => (twin ? [] : [[keyOf(item), item] as const])));
}

function nodesOfSignals({ nodes }: FlatNetlist): Map<SignalId, NodeId> {
  return new Map(nodes.flatMap(({ signal }, node) => (signal === undefined ? [] : [[signal, node] as const])));
}

function piecesOf({ nodes }: FlatNetlist, root: NodeId): Piece[] {
  const pieces: Piece[] = [];
  const waiting: Piece[] = [{ node: root, low: 0, at: 0, width: nodes[root].width }];
  for (const piece of waiting) {
    const { op, args, low = 0 } = nodes[piece.node];
    if (op === "slice") waiting.push({ ...piece, node: args[0], low: piece.low + low });
    else if (op !== "concat" && op !== "zeroExtend") pieces.push(piece);
    else {
      let base = 0;
      for (const node of args.toReversed()) {
        const from = Math.max(base, piece.low);
        const to = Math.min(base + nodes[node].width, piece.low + piece.width);
        if (from < to) waiting.push({ node, low: from - base, at: piece.at + from - piece.low, width: to - from });
        base += nodes[node].width;
      }
    }
  }
  return pieces;
}
