/** Rebuilds a group of words that depend on each other, one bit at a time. */
import type { NetBody, NetNode, NodeId, SignalId } from "../netlist/netlist.js";
import { type NarrowNode, narrow } from "../netlist/operators.js";

/** One signal on a loop. Each depends on the next. */
export interface Hop {
  readonly signal: SignalId;
  readonly bit: number;
}

/** One bit of a node, or the node's whole word. */
type Piece = readonly [node: NodeId, bit: number];
const wholeWord = -1;

/** The pieces that another is made from, and how. Without `make`, it is simply the first of them. */
interface Recipe {
  readonly needs: readonly Piece[];
  readonly make?: Omit<NetNode, "args">;
}

const zeroBit: Recipe = { needs: [], make: { op: "constant", width: 1, value: 0n } };

/** How one bit follows from single bits of the arguments. Nothing for arithmetic, where it may depend on them all. */
function bitRecipe(body: NetBody, node: NarrowNode, bit: number): Recipe | undefined {
  const { op, args, width } = node;
  const widthOf = (id: NodeId): number => body.nodes[id].width;
  const from = (position: number, signed: boolean): Recipe => {
    const top = widthOf(args[0]) - 1;
    return position < 0 || (position > top && !signed) ? zeroBit : { needs: [[args[0], Math.min(position, top)]] };
  };
  switch (op) {
    case "signal":
      return { needs: [[body.signals[node.signal].driver as NodeId, bit]] };
    case "not":
    case "and":
    case "or":
    case "xor":
      return { needs: args.map((arg) => [arg, bit]), make: { op, width: 1 } };
    case "mux":
    case "select":
      return {
        needs: args.map((arg, position) => [arg, position === 0 ? wholeWord : bit]),
        make: { op, width: 1, keys: node.keys, enumeration: node.enumeration },
      };
    case "slice":
      return from(bit + node.low, false);
    case "zeroExtend":
    case "signExtend":
      return from(bit, op === "signExtend");
    case "shl":
    case "shr":
    case "shrSigned": {
      const amount = body.nodes[args[1]].value;
      return amount === undefined ? undefined : from(bit + Number(op === "shl" ? -amount : amount), op === "shrSigned");
    }
    case "concat": {
      let low = width;
      const part = args.find((arg) => {
        low -= widthOf(arg);
        return bit >= low;
      });
      return { needs: [[part ?? 0, bit - low]] };
    }
    case "constant":
    case "memoryRead":
    case "add":
    case "sub":
    case "mul":
    case "mulSigned":
    case "div":
    case "divSigned":
    case "rem":
    case "remSigned":
    case "eq":
    case "lt":
    case "ltSigned":
    case "andReduce":
    case "orReduce":
    case "xorReduce":
      return undefined;
    default:
      return op satisfies never;
  }
}

/** Appends the group's logic to `nodes` and fills in `moved`. If a bit depends on itself, returns the way round. */
export function splitComponent(
  body: NetBody,
  members: readonly NodeId[],
  nodes: NetNode[],
  moved: Int32Array,
): Hop[] | undefined {
  const inside = new Set(members);
  const made = new Map<number, NodeId | "open">();
  const keyOf = ([id, bit]: Piece): number => id * 2 ** 17 + bit + 1;
  const known = (piece: Piece): NodeId | "open" | undefined =>
    piece[1] === wholeWord && !inside.has(piece[0]) ? moved[piece[0]] : made.get(keyOf(piece));

  const recipeFor = ([id, bit]: Piece): Recipe => {
    const node = body.nodes[id];
    const { width } = node;
    const byBit = inside.has(id) ? bitRecipe(body, narrow(node), Math.max(bit, 0)) : undefined;
    if (bit !== wholeWord)
      return byBit ?? { needs: [[id, wholeWord]], make: width > 1 ? { op: "slice", width: 1, low: bit } : undefined };
    if (!byBit) return { needs: node.args.map((arg) => [arg, wholeWord]), make: node };
    return {
      needs: Array.from({ length: width }, (_, position) => [id, width - 1 - position]),
      make: width > 1 ? { op: "concat", width } : undefined,
    };
  };

  const path: { piece: Piece; recipe: Recipe; args: NodeId[] }[] = [];
  const enter = (piece: Piece): void => {
    made.set(keyOf(piece), "open");
    path.push({ piece, recipe: recipeFor(piece), args: [] });
  };
  for (const member of members) {
    if (known([member, wholeWord]) === undefined) enter([member, wholeWord]);
    while (path.length > 0) {
      const { piece, recipe, args } = path[path.length - 1];
      if (args.length === recipe.needs.length) {
        made.set(keyOf(piece), recipe.make ? nodes.push({ ...recipe.make, args }) - 1 : args[0]);
        path.pop();
        continue;
      }
      const needed = recipe.needs[args.length];
      const found = known(needed);
      if (found === undefined) enter(needed);
      else if (found !== "open") args.push(found);
      else {
        for (const id of members)
          moved[id] = nodes.push({ op: "constant", width: body.nodes[id].width, args: [], value: 0n }) - 1;
        const around = path.slice(path.findIndex((step) => keyOf(step.piece) === keyOf(needed)));
        return around.flatMap(({ piece: [id, bit] }) => {
          const { signal } = body.nodes[id];
          return signal === undefined || bit === wholeWord ? [] : [{ signal, bit }];
        });
      }
    }
    moved[member] = known([member, wholeWord]) as NodeId;
  }
  return undefined;
}
