/**
 * Lets registers be stored in place. Where the code would read a slot after storing to it, it reads a copy taken just
 * before the first store instead.
 */
import type { Graph } from "../words/graph.js";
import type { Word } from "../words/word.js";
import { meet, type Place, type Region, sortByPosition } from "./statement.js";

export function takeSnapshots(graph: Graph, root: Region): void {
  /** The slots that may have been stored to on the way to the statement in hand. */
  const stored = new Set<number>();
  const firstStores = new Map<number, Place>();
  const snapshots = new Map<Word, Place>();

  /** Returns the slots that the region adds to `stored`. */
  const visit = (region: Region): number[] => {
    const added: number[] = [];
    const add = (slot: number): void => {
      if (!stored.has(slot)) added.push(slot);
      stored.add(slot);
    };
    for (const statement of region.statements) {
      statement.operands.forEach((word, index) => {
        if (word.op !== "state" || !stored.has(word.offset)) return;
        const beforeStores = meet(statement, firstStores.get(word.offset) as Place);
        snapshots.set(word, meet(beforeStores, snapshots.get(word) ?? statement));
        statement.operands = statement.operands.with(index, graph.unary("copy", word));
      });
      if (statement.kind === "act" && "slot" in statement.action) {
        const { slot } = statement.action;
        firstStores.set(slot, meet(statement, firstStores.get(slot) ?? statement));
        add(slot);
      } else if (statement.kind === "branch") {
        const first = visit(statement.arms[0]);
        for (const slot of first) stored.delete(slot);
        for (const slot of visit(statement.arms[1])) added.push(slot);
        first.forEach(add);
      }
    }
    return added;
  };
  visit(root);

  const changed = new Set<Region>();
  for (const [state, { region, position }] of snapshots) {
    const word = graph.unary("copy", state);
    region.statements.push({ kind: "compute", region, position: position + 0.5, operands: [state], word });
    changed.add(region);
  }
  changed.forEach(sortByPosition);
}
