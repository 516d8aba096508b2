/** Finds the `when`, `match` and `set` behind each statement. The netlist has only the logic that they came to. */
import type { Block, Cell } from "../elaboration/builder.js";
import type { Expression } from "../elaboration/expression.js";
import { type ModuleRecord, recordOf } from "../elaboration/record.js";
import { originalOf } from "../elaboration/stand-in.js";
import type { NetModule, NetSignal, NodeId, SignalId } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";

/** A level of a condition, or a key of a `match`. */
export type Branch = boolean | bigint | "otherwise";

/** What the source has under some conditions. */
export class Place {
  /** The statement that tests each node. */
  readonly tests = new Map<NodeId, Origin | undefined>();
  private readonly arms = new Map<string, Place>();
  private readonly sets = new Map<string, Origin>();

  constructor(private readonly origin?: Origin) {}

  /** The place in an arm. All the arms of an `elseWhen` chain lie side by side, so between two it is this one. */
  within(subject: NodeId, branch: Branch): Place {
    return this.arms.get(`${subject} ${branch}`) ?? this;
  }

  /** The `set` that gives a signal this value, or else the statement around it. */
  setter(signal: SignalId, value: NodeId): Origin | undefined {
    return this.sets.get(`${signal} ${value}`) ?? this.origin;
  }

  addArm(subject: NodeId, branch: Branch, origin: Origin | undefined): Place {
    if (!this.tests.has(subject)) this.tests.set(subject, origin);
    if (!this.arms.has(`${subject} ${branch}`)) this.arms.set(`${subject} ${branch}`, new Place(origin));
    return this.within(subject, branch);
  }

  addSet(signal: SignalId, value: NodeId, origin: Origin): void {
    this.sets.set(`${signal} ${value}`, origin);
  }
}

/**
 * Passes renumber nodes, so the module is given a wire, which nothing reads, for each node that a statement mentions.
 * `placesIn` takes what the passes made of it, and gives the place where each signal is declared.
 */
export function trackStatements(source: NetModule): {
  module: NetModule;
  placesIn(result: NetModule): Map<SignalId, Place>;
} {
  const record = recordOf(source);
  if (!record) return { module: source, placesIn: () => new Map() };
  const nodeIds = nodeIdsOf(source, record);
  const wires = new Map<NodeId | undefined, SignalId>();
  const signals: NetSignal[] = [...source.signals];
  walkBlocks(record, (expression) => {
    const driver = nodeIds.get(originalOf(expression));
    if (driver === undefined || wires.has(driver)) return undefined;
    wires.set(driver, signals.push({ role: "wire", kind: "uint", width: expression.width, driver }) - 1);
    return undefined;
  });
  return {
    module: { ...source, signals },
    placesIn: (result) =>
      walkBlocks(record, (expression, isTest) => {
        const id = result.signals[wires.get(nodeIds.get(originalOf(expression))) ?? -1]?.driver;
        return isTest && result.nodes[id ?? -1]?.op === "constant" ? undefined : id;
      }),
  };
}

/** The node of each expression that some signal depends on. */
function nodeIdsOf({ nodes, signals, registers }: NetModule, record: ModuleRecord): Map<Expression, NodeId> {
  const nexts = new Map(registers.map(({ signal, next }) => [signal, next]));
  const ids = new Map<Expression, NodeId>();
  for (const [cell, driver] of record.drivers) {
    const signal = record.signalIds.get(cell) ?? -1;
    const id = nexts.get(signal) ?? signals[signal]?.driver;
    if (id !== undefined) ids.set(originalOf(driver), id);
  }
  for (const [{ args }, id] of ids) {
    for (const [position, arg] of args.entries()) ids.set(originalOf(arg), nodes[id].args[position]);
  }
  return ids;
}

/** Builds the places. `nodeOf` is asked for each value and test; an arm whose test has no node lies in the place around it. */
function walkBlocks(
  { builder, signalIds }: ModuleRecord,
  nodeOf: (expression: Expression, isTest: boolean) => NodeId | undefined,
): Map<SignalId, Place> {
  const places = new Map<Block, Place>([[builder.root, new Place()]]);
  const signalOf = (cell: Cell): SignalId => signalIds.get(cell) ?? -1;
  for (const [{ statements }, place] of places) {
    const enter = (block: Block | undefined, test: Expression, branch: Branch, origin: Origin | undefined): void => {
      if (!block || places.has(block)) return;
      const subject = nodeOf(test, true);
      places.set(block, subject === undefined ? place : place.addArm(subject, branch, origin));
    };
    for (const statement of statements) {
      if (statement.kind === "assign") {
        place.addSet(signalOf(statement.cell), nodeOf(statement.value, false) ?? -1, statement.origin);
      } else if (statement.kind === "match") {
        for (const [key, block] of statement.arms) enter(block, statement.subject, key, statement.origin);
        enter(statement.otherwise, statement.subject, "otherwise", statement.origin);
      } else {
        for (const { block, condition, origin } of statement.arms) enter(block, condition, true, origin);
        const last = statement.arms.at(-1);
        if (last) enter(statement.otherwise, last.condition, false, last.origin);
      }
    }
  }
  return new Map(builder.cells.map((cell) => [signalOf(cell), places.get(cell.block) ?? new Place()]));
}
