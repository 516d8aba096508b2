import type { NetNode, NodeId } from "../netlist/netlist.js";

/** Some bits of a value, which are a copy of those of `node` from `low` up. */
export interface Run {
  readonly at: number;
  readonly width: number;
  /** None for the zeros that extend a value. */
  readonly node?: NodeId;
  readonly low: number;
}

/** Where a node's bits come from, through slices, joins and extensions. A bit that is repeated is in several runs. */
export function runsOf(nodes: readonly NetNode[], root: NodeId): Run[] {
  const runs: Run[] = [];
  const pending: Required<Run>[] = [{ at: 0, width: nodes[root].width, node: root, low: 0 }];
  for (const run of pending) {
    const { op, args, low: lowest = 0 } = nodes[run.node];
    const end = run.low + run.width;
    /** Follows what the run has of the part of its node that begins at `start`. */
    const follow = (part: NodeId, start: number): number => {
      const [from, to] = [Math.max(run.low, start), Math.min(end, start + nodes[part].width)];
      if (from < to) pending.push({ at: run.at + from - run.low, width: to - from, node: part, low: from - start });
      return start + nodes[part].width;
    };
    if (op === "slice") pending.push({ ...run, node: args[0], low: run.low + lowest });
    else if (op === "concat") args.reduceRight((start, part) => follow(part, start), 0);
    else if (op === "zeroExtend" || op === "signExtend") {
      const inner = follow(args[0], 0);
      for (let bit = Math.max(run.low, inner); bit < end; bit++) {
        const at = run.at + bit - run.low;
        if (op === "zeroExtend") runs.push({ at, width: 1, low: 0 });
        else pending.push({ at, width: 1, node: args[0], low: inner - 1 });
      }
    } else runs.push(run);
  }
  return runs;
}
