/** The blocks that `rewrites/edges.ts` gave one marked event in place of several edges. */

import { portBits } from "../memories.js";
import type { Draft } from "../text/draft.js";
import { markers } from "../text/markers.js";
import { type Bit, type Bits, constantOf, driversOf, isMemory, type YosysCell } from "../yosys-json.js";
import { Assuming } from "./assuming.js";
import type { Editor } from "./editor.js";
import { withReset } from "./loads.js";

/** An edge other than the clock's. */
interface Trigger {
  readonly bit: Bit;
  readonly active: "0" | "1";
}

interface Block {
  readonly position: number;
  readonly triggers: readonly Trigger[];
  /** One for each way in which some of them can be active. */
  readonly cases: readonly Assuming[];
  /** Each of them, as a net that is high while it is active. */
  readonly levels: Bits;
  /** High while any is active. */
  any?: Bits;
}

/** With more, there are too many cases to look for a plain reset. */
const mostTriggers = 5;

export function lowerEdges(editor: Editor, draft: Draft): void {
  const marked = editor.cellsOf(markers.edges.type);
  if (marked.length === 0) return;
  const drivers = driversOf(editor.cells.values());
  const joins = new Map(
    editor.cellsOf(/^\$reduce_xor$/).map((entry) => [drivers.get(entry[1].connections.A[0])?.cell, entry]),
  );
  const blocks = new Map<Bit, Block>();
  for (const [name, marker] of marked) {
    const [joinName, join] = joins.get(marker) ?? [];
    editor.cells.delete(name);
    if (!joinName || !join) continue;
    editor.cells.delete(joinName);
    editor.alias(join.connections.Y[0], marker.connections.B[0]);
    const triggers = triggersOf(marker, draft);
    const levels = triggers.map(({ bit, active }) =>
      active === "1" ? bit : editor.gate("$not", { A: [bit] }, marker)[0],
    );
    const cases = casesOf(triggers).map((known) => new Assuming(drivers, known));
    const position = marker.positions[0] ?? draft.top.at;
    if (triggers.length > 0) blocks.set(join.connections.Y[0], { position, triggers, cases, levels });
  }
  for (const [name, cell] of editor.cellsOf(/^\$dff$/)) {
    const block = blocks.get(cell.connections.CLK[0]);
    if (block) editor.cells.set(name, registerOf(cell, block, editor));
  }
  for (const cell of [...editor.cells.values()].filter(isMemory)) requireClockedWrites(cell, blocks, draft);
}

function requireClockedWrites(memory: YosysCell, blocks: ReadonlyMap<Bit, Block>, draft: Draft): void {
  const { WR_CLK, WR_EN } = memory.connections;
  for (const [port, clock] of WR_CLK.entries()) {
    const block = blocks.get(clock);
    const enables = block && settled(portBits(WR_EN, port, WR_CLK.length), block);
    if (!block || (enables && constantOf(enables) === 0n)) continue;
    const advice = "Write it only on the clock, or give the block one asynchronous reset, tested first.";
    draft.refuse(block.position, `This block writes a memory asynchronously. ${advice}`);
  }
}

/** Leaves out those that are tied off. */
function triggersOf({ connections: { A, B }, positions }: YosysCell, draft: Draft): Trigger[] {
  // The top bit of `A` is a 1 that counts the edges.
  if (A.at(-1) !== "1" || B.at(-1) !== "0") {
    draft.refuse(positions[0] ?? draft.top.at, "This block waits for an edge of several bits. Name one bit.");
  }
  const all = B.slice(1, -1).map((bit, index) => ({ bit, active: A[index + 1] as Trigger["active"] }));
  return all.filter(({ bit, active }) => typeof bit === "number" || bit === active);
}

function casesOf(triggers: readonly Trigger[]): Map<Bit, Bit>[] {
  const count = triggers.length > mostTriggers ? 0 : 2 ** triggers.length - 1;
  return Array.from({ length: count }, (_, index) => {
    const levelOf = ({ active }: Trigger, place: number): Bit => {
      const isActive = ((index + 1) >> place) % 2 === 1;
      return isActive === (active === "1") ? "1" : "0";
    };
    return new Map(triggers.map((trigger, place) => [trigger.bit, levelOf(trigger, place)]));
  });
}

/** What some nets are while any trigger is active, if that is the same for all of them. */
function settled(bits: Bits, { cases }: Block): Bits | undefined {
  const values = cases.map((each) => bits.map((bit) => each.valueOf(bit)));
  return values.every((value) => value.join() === values[0].join()) ? values[0] : undefined;
}

/** The plainest register that does the same. */
function registerOf(cell: YosysCell, block: Block, editor: Editor): YosysCell {
  const { triggers, levels } = block;
  const value = settled(cell.connections.D, block);
  if (value?.join() === cell.connections.Q.join()) return cell;
  if (!value || constantOf(value) === undefined) {
    return { ...cell, connections: { ...cell.connections, TRIGGERS: levels } };
  }
  if (triggers.length === 1) return withReset(cell, [triggers[0].bit], triggers[0].active === "1", value);
  block.any ??= editor.gate("$reduce_or", { A: levels }, cell, 1);
  return withReset(cell, block.any, true, value);
}
