/** The clocked `always` blocks of a module: its registers and its memories' ports. */
import type { NetDomain, NetMemory, NetReadPort, NetRegister, NetWritePort, NodeId } from "../netlist/netlist.js";
import type { NodePool } from "../passes/simplify/pool.js";
import type { Origin } from "../source/origin.js";
import type { ExpressionPrinter } from "./expressions.js";
import { fitAddress, type GuardedModule } from "./guards.js";
import { choiceKey, mergeInto } from "./merge.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import { assign, type Statement, type StatementBuilder } from "./statements.js";

/** The edges that a block waits on. */
export interface Timing {
  readonly clock: NodeId;
  readonly asyncReset?: { readonly node: NodeId; readonly activeLow: boolean };
}

export interface ClockedBlock extends Timing {
  readonly statements: Statement[];
  readonly origin?: Origin;
}

interface RegisterGroup {
  readonly domain: NetDomain;
  readonly resets: Statement[];
  readonly updates: Statement[];
  readonly origin?: Origin;
}

export function eventOf({ clock, asyncReset }: Timing, printer: ExpressionPrinter): string {
  const reset = asyncReset && ` or ${asyncReset.activeLow ? "negedge" : "posedge"} ${printer.value(asyncReset.node)}`;
  return `(posedge ${printer.value(clock)}${reset ?? ""})`;
}

/** Whether reset gives a register its `init`, as opposed to power-up alone. */
export function isReset({ module, pool }: GuardedModule, register: NetRegister): boolean {
  const { reset, activeLow } = module.domains[register.domain];
  return register.init !== undefined && reset !== undefined && pool.bitsOf(reset) !== (activeLow ? 1n : 0n);
}

/** Registers share a block when they change under the same conditions, or are parts of one declaration. */
export function registerBlocks(guarded: GuardedModule, names: ModuleNames, builder: StatementBuilder): ClockedBlock[] {
  const { module, pool } = guarded;
  const groups = new Map<string, RegisterGroup>();
  let previous: { group: RegisterGroup; timing: string; origin?: Origin } | undefined;
  for (const register of module.registers) {
    const { width, enumeration, origin } = module.signals[register.signal];
    const target = names.net(register.signal);
    const held = pool.add({ op: "signal", width, signal: register.signal, args: [] });
    const updates = builder.build(target, register.next, held);
    const hasReset = isReset(guarded, register);
    if (!hasReset && updates.length === 0) updates.push(assign(target, held));

    const timing = `${register.domain} ${hasReset}`;
    const key = `${timing} ${updates.map(choiceKey).join()}`;
    const sibling = origin && previous?.origin === origin && previous.timing === timing ? previous.group : undefined;
    const domain = module.domains[register.domain];
    const group = sibling ?? groups.get(key) ?? { domain, resets: [], updates: [], origin };
    if (!sibling) groups.set(key, group);
    previous = { group, timing, origin };

    mergeInto(group.updates, updates);
    if (!hasReset) continue;
    group.resets.push(assign(target, pool.add({ op: "constant", width, value: register.init, enumeration, args: [] })));
  }
  return Array.from(groups.values(), (group) => registerBlock(pool, group));
}

function registerBlock(pool: NodePool, { domain, resets, updates, origin }: RegisterGroup): ClockedBlock {
  const { clock, reset, resetKind, activeLow } = domain;
  if (reset === undefined || resets.length === 0) return { clock, statements: updates, origin };
  if (pool.bitsOf(reset) !== undefined) return { clock, statements: resets, origin };
  if (resetKind === "sync") {
    const subject = activeLow ? pool.make("not", 1, reset) : reset;
    return { clock, statements: [{ kind: "if", subject, high: resets, low: updates }], origin };
  }
  // Synthesis wants the very net of the sensitivity list in the test, so the `not` must not be simplified or shared.
  const subject = activeLow ? pool.addUnshared({ op: "not", width: 1, args: [reset] }) : reset;
  const statements: Statement[] = [{ kind: "if", subject, high: resets, low: updates }];
  return { clock, asyncReset: { node: reset, activeLow }, statements, origin };
}

/** One block for each clock that a memory uses, in the shapes from which synthesis infers block RAM. */
export function memoryBlocks({ module, pool }: GuardedModule, names: ModuleNames): ClockedBlock[] {
  return module.memories.flatMap((memory, memoryIndex) => {
    const blocks = new Map<NodeId, ClockedBlock>();
    const clockOf = (port: NetReadPort | NetWritePort): NodeId => module.domains[port.domain].clock;
    const add = (clock: NodeId, statements: Statement[]): void => {
      if (statements.length === 0) return;
      const block = blocks.get(clock) ?? { clock, statements: [], origin: memory.origin };
      blocks.set(clock, block);
      for (const statement of statements) block.statements.push(statement);
    };
    for (const port of memory.writes) {
      const { index, inRange } = fitAddress(pool, port.address, memory.depth);
      const lanes = laneWrites(pool, memory, port, names.memories[memoryIndex], index);
      add(clockOf(port), onlyIf(pool, pool.make("and", 1, port.enable, inRange), lanes));
    }
    for (const port of memory.reads) {
      const target = names.net(port.data);
      const { index, inRange } = fitAddress(pool, port.address, memory.depth);
      // A word that other logic also read could not be registered inside the RAM.
      const word = pool.addUnshared({ op: "memoryRead", width: memory.width, memory: memoryIndex, args: [index] });
      const zero = assign(target, pool.constant(memory.width, 0n));
      const seen = memory.writes.filter(
        (write) => memory.readDuringWrite === "new" && clockOf(write) === clockOf(port),
      );
      const bypasses = seen.flatMap((write) => {
        const written = fitAddress(pool, write.address, memory.depth);
        const writes = pool.make("and", 1, write.enable, written.inRange);
        const collides = pool.make("and", 1, writes, pool.make("eq", 1, written.index, index));
        if (!write.mask) return onlyIf(pool, collides, laneWrites(pool, memory, write, target));
        // Each lane needs one flat condition: Yosys sees no block RAM behind nested ones.
        const mask = write.mask.map((lane) => pool.make("and", 1, collides, lane));
        return laneWrites(pool, memory, { ...write, mask }, target);
      });
      // The range comes last, where synthesis takes it for the reset of the RAM's output.
      const outOfRange = onlyIf(pool, pool.make("not", 1, inRange), [zero]);
      const reading = pool.bitsOf(inRange) === 0n ? [] : [assign(target, word), ...bypasses, ...outOfRange];
      const statements = onlyIf(pool, port.enable, reading);
      add(clockOf(port), statements.length > 0 ? statements : [zero]);
    }
    return [...blocks.values()];
  });
}

/** One assignment for each run of lanes that share a mask bit. */
function laneWrites(pool: NodePool, memory: NetMemory, port: NetWritePort, target: Net, index?: NodeId): Statement[] {
  const { mask, data } = port;
  if (!mask) return [assign(target, data, 0, index)];
  let low = 0;
  return memory.lanes.flatMap((lane, position) => {
    if (mask[position + 1] === mask[position]) return [];
    const end = lane.low + lane.width;
    const write = end > low ? [assign(target, pool.slice(data, low, end - low), low, index)] : [];
    low = end;
    return onlyIf(pool, mask[position], write);
  });
}

function onlyIf(pool: NodePool, subject: NodeId, high: Statement[]): Statement[] {
  const bits = pool.bitsOf(subject);
  if (bits === 0n || high.length === 0) return [];
  return bits === 1n ? high : [{ kind: "if", subject, high, low: [] }];
}
