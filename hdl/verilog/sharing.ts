/**
 * Decides which signals share an `always @*`. To a Verilog tool, all that a block sets depends on all that it reads, so
 * a block must never feed itself, by any way through the design. That takes the whole hierarchy to see.
 */
import type { NetModule, SignalId } from "../netlist/netlist.js";
import { forEachComponent } from "../passes/loops.js";
import { batchesOf } from "./batches.js";
import { familiesOf } from "./families.js";
import { groupBy } from "./group-by.js";
import { joinOutside } from "./outside-paths.js";
import type { PreparedModule } from "./prepare.js";

/** One instance of a module. Its vertices are its signals, from `first` on, and then its nodes. */
interface Instance {
  readonly index: number;
  readonly module: NetModule;
  readonly first: number;
  /** Off inside a black box, whose model only shows its paths. */
  readonly isPrinted: boolean;
}

/** What the whole design allows one module. */
export interface Sharing {
  /** The wires and outputs of each block. */
  readonly blocks: readonly (readonly SignalId[])[];
  /**
   * The signals that an asynchronous reset follows, and those on a loop of whole words. A block may set a signal twice:
   * a reset would act on that pulse, and a loop would pass it round for ever.
   */
  readonly steady: ReadonlySet<SignalId>;
}

/** For each module that is printed, by its index. */
export function sharingOf(
  modules: readonly NetModule[],
  printed: ReadonlyMap<number, PreparedModule>,
): Map<number, Sharing> {
  const { instances, sources, resets, onLoops } = designGraph(modules, printed);
  const makesReset = new Set(resets);
  for (const vertex of makesReset) for (const source of sources[vertex]) makesReset.add(source);

  const drafts = new Map(
    Array.from(printed, ([index, module]) => {
      const families = chosenSignals(module);
      return [index, { families, blocks: [[...families.keys()]], steady: new Set<SignalId>() }];
    }),
  );
  const groups = new Map<number, string>();
  for (const { index, first } of instances) {
    for (const [id, family] of drafts.get(index)?.families ?? []) groups.set(first + id, `${first} ${family}`);
  }
  const batchOf = new Int32Array(sources.length);
  for (const [number, batch] of (groups.size > 0 ? batchesOf(sources, groups) : []).entries()) {
    for (const vertex of batch) batchOf[vertex] = number;
  }
  // One text serves all instances of a module, so signals share a block only if they can in each.
  for (const { index, first, module } of instances) {
    const draft = drafts.get(index);
    if (!draft) continue;
    draft.blocks = draft.blocks.flatMap((block) => groupBy(block, (id) => batchOf[first + id]));
    for (const id of module.signals.keys()) {
      if (makesReset.has(first + id) || onLoops.has(first + id)) draft.steady.add(id);
    }
  }
  return drafts;
}

/** The family of each wire and output that a `when` or `match` drives. */
function chosenSignals({ module: { nodes, signals }, live, patterns }: PreparedModule): Map<SignalId, number> {
  const chosen = signals.flatMap(({ driver }, id) =>
    driver !== undefined && nodes[driver].statement && live.signals[id] ? [{ id, value: driver }] : [],
  );
  return new Map(familiesOf(nodes, patterns, chosen).map((family, position) => [chosen[position].id, family]));
}

interface DesignGraph {
  /** Those that are printed. */
  readonly instances: readonly Instance[];
  /** What each value in the design may follow within a cycle. */
  readonly sources: number[][];
  /** Those that may be asynchronous. */
  readonly resets: readonly number[];
  /** The values that follow themselves by paths that are known, though no bit does. */
  readonly onLoops: ReadonlySet<number>;
}

function designGraph(modules: readonly NetModule[], printed: ReadonlyMap<number, PreparedModule>): DesignGraph {
  const instances: Instance[] = [];
  const sources: number[][] = [];
  const resets: number[] = [];
  const enter = (index: number, isInPrinted: boolean): Instance => {
    const module = printed.get(index)?.module ?? modules[index];
    const instance = { index, module, first: sources.length, isPrinted: isInPrinted && !module.blackBox };
    const vertexOf = (node: number): number => instance.first + module.signals.length + node;
    for (const { driver } of module.signals) sources.push(driver === undefined ? [] : [vertexOf(driver)]);
    for (const { signal, args } of module.nodes)
      sources.push(signal === undefined ? args.map(vertexOf) : [instance.first + signal]);
    for (const { reset, resetKind } of module.domains) {
      if (reset !== undefined && resetKind === "async") resets.push(vertexOf(reset));
    }
    for (const { implicit, signal } of module.blackBox?.declares.reset ? module.ports : []) {
      if (implicit === "reset") resets.push(instance.first + signal);
    }
    instances.push(instance);
    return instance;
  };
  const top = enter(modules.length - 1, true);
  for (const { module, first, isPrinted } of instances) {
    for (const { module: index, connections } of module.instances) {
      const child = enter(index, isPrinted);
      for (const [position, { signal }] of child.module.ports.entries()) {
        const [inner, outer] = [child.first + signal, first + connections[position]];
        if (child.module.signals[signal].role === "input") sources[inner].push(outer);
        else sources[outer].push(inner);
      }
    }
  }
  const onLoops = new Set<number>();
  forEachComponent(sources, (members) => {
    if (members.length > 1) for (const vertex of members) onLoops.add(vertex);
  });
  for (const instance of instances) if (instance.module.blackBox?.hasModel === false) joinAllPorts(instance, sources);
  joinOutside(top.module, sources);
  return { instances: instances.filter(({ isPrinted }) => isPrinted), sources, resets, onLoops };
}

/** Any output of a black box with no model may follow any input. */
function joinAllPorts({ module: { ports, signals }, first }: Instance, sources: number[][]): void {
  const inside: number[] = [];
  const hub = sources.push(inside) - 1;
  for (const { signal } of ports) {
    if (signals[signal].role === "input") inside.push(first + signal);
    else sources[first + signal].push(hub);
  }
}
