/** Names for the wires that the source did not name. Each says what it computes, never what it feeds. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import { indexedPart, lastArm } from "./idioms.js";
import { appearances } from "./opcodes.js";

const longestName = 40;

/** `nameOf` gives the name of a node that has one already. The result is like `_count_plus_1`, `_count_sum` or `_sum`. */
export function temporaryName(
  nodes: readonly NetNode[],
  id: NodeId,
  nameOf: (id: NodeId) => string | undefined,
): string {
  const operand = (arg: NodeId): string | undefined => {
    const { op, args } = nodes[arg];
    const isWidened = op === "zeroExtend" || op === "signExtend";
    return nameOf(arg)?.replace(/^_/, "") ?? (isWidened ? operand(args[0]) : phrase(nodes[arg]));
  };
  const joined = (...parts: (string | undefined)[]): string | undefined =>
    parts.includes(undefined) ? undefined : parts.join("_");

  // A node with no name is a small expression, which bounds this recursion.
  function phrase(node: NetNode): string | undefined {
    const { op, args, low = 0, width, value, enumeration } = node;
    const { word } = appearances[op];
    const [arm, part] = [lastArm(nodes, node), indexedPart(nodes, node)];
    if (arm) return joined(operand(arm.subject), "is", arm.name);
    if (part) return joined(operand(part.word), "at", operand(part.offset));
    if (value !== undefined)
      return [...(enumeration?.encodings ?? [])].find(([, bits]) => bits === value)?.[0] ?? `${value}`;
    if (op === "slice") return joined(operand(args[0]), width === 1 ? `bit${low}` : `${low + width - 1}to${low}`);
    if (op === "concat" && args.length === 2 && nodes[args[1]].value === 0n)
      return joined(operand(args[0]), "shl", `${nodes[args[1]].width}`);
    if (op === "mux" || op === "select")
      return joined(commonStem(args.slice(1).map(nameOf)) ?? "choice", "by", operand(args[0]));
    if (op === "not" && nodes[args[0]].op === "eq" && !nameOf(args[0])) {
      const [left, right] = nodes[args[0]].args;
      return joined(operand(left), "is_not", operand(right));
    }
    if (word === undefined) return undefined;
    return args.length === 1 ? joined(word, operand(args[0])) : joined(operand(args[0]), word, operand(args[1]));
  }

  const { op, width, args } = nodes[id];
  const { noun, word } = appearances[op];
  const isCondition = width === 1 && ["not", "and", "or"].includes(op);
  const whole = op === "constant" ? undefined : phrase(nodes[id]);
  // A made-up name is not built on, or a chain of them would repeat its noun.
  const subject = word === undefined || isCondition ? undefined : nameOf(args[0]);
  const partial = subject?.startsWith("_") ? undefined : joined(subject, noun);
  const fitting = [whole, partial].find((name) => name !== undefined && name.length <= longestName);
  return `_${fitting ?? (isCondition ? "condition" : noun)}`;
}

/** `tags`, for `tags_0` and `tags_1`. */
function commonStem(names: readonly (string | undefined)[]): string | undefined {
  const stems = new Set(names.map((name) => name?.replace(/_?\d+(?=_|$)/g, "").replace(/^_/, "")));
  return stems.size === 1 ? [...stems][0] : undefined;
}
