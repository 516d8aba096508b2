/** Keeps things that belong together in as few batches as their dependences allow. */
import { forEachComponent } from "../passes/loops.js";

type Graph = readonly (readonly number[])[];

/**
 * `sources` lists what each vertex needs, and `groups` gives some vertices a group. Each of those is put in a batch with
 * others of its group, so that no vertex needs one in its own batch, however indirectly, and no batches need each other.
 * A group is split only if it lies on a cycle of groups. Batches come after those that they need.
 */
export function batchesOf(sources: Graph, groups: ReadonlyMap<number, unknown>): number[][] {
  const { needs, onCycles } = withoutCycles(sources);
  const batches = [...groups.keys()].filter((vertex) => onCycles.has(vertex)).map((vertex) => [vertex]);

  const members = new Map<unknown, number[]>();
  const groupOf = new Map<number, number[]>();
  for (const [vertex, key] of groups) {
    if (onCycles.has(vertex)) continue;
    const group = members.get(key) ?? [];
    members.set(key, group);
    groupOf.set(vertex, group);
    group.push(vertex);
  }

  // Each group becomes one vertex, its first.
  const leaderOf = (vertex: number): number => groupOf.get(vertex)?.[0] ?? vertex;
  const verticesOf = (leader: number): number[] => groupOf.get(leader) ?? [leader];
  const joined = needs.map((_, vertex) =>
    leaderOf(vertex) === vertex ? verticesOf(vertex).flatMap((each) => needs[each].map(leaderOf)) : [],
  );
  forEachComponent(joined, (leaders) => {
    const [first] = leaders;
    if (isCycle(joined, leaders)) untangle(leaders.flatMap(verticesOf), needs, groupOf, batches);
    else if (groupOf.get(first)?.[0] === first) batches.push(verticesOf(first));
  });
  return batches;
}

function isCycle(sources: Graph, component: readonly number[]): boolean {
  return component.length > 1 || sources[component[0]].includes(component[0]);
}

/** The graph with each cycle drawn into one of its vertices. Whole words and black boxes can seem to form them. */
function withoutCycles(sources: Graph): { needs: Graph; onCycles: ReadonlySet<number> } {
  const heads = new Int32Array(sources.length);
  const needs: (readonly number[])[] = sources.map(() => []);
  const onCycles = new Set<number>();
  forEachComponent(sources, (component) => {
    const [head] = component;
    for (const vertex of component) heads[vertex] = head;
    if (isCycle(sources, component)) for (const vertex of component) onCycles.add(vertex);
    const all = component.length > 1 ? component.flatMap((vertex) => sources[vertex]) : sources[head];
    needs[head] = all.map((source) => heads[source]).filter((source) => source !== head);
  });
  return { needs, onCycles };
}

/** What is left of a group. Of the vertices that are ready, `wanted` are those that others wait for. */
interface Progress {
  left: number;
  wanted: number[];
  readonly unwanted: number[];
}

/** Batches groups that need each other. When none is wholly ready, one gives up just the vertices that others wait for. */
function untangle(
  vertices: readonly number[],
  needs: Graph,
  groupOf: ReadonlyMap<number, readonly number[]>,
  batches: number[][],
): void {
  const tangle = new Map(vertices.map((vertex) => [vertex, { waits: 0, readers: [] as number[] }]));
  for (const [vertex, state] of tangle) {
    for (const source of needs[vertex]) if (tangle.get(source)?.readers.push(vertex)) state.waits++;
  }
  const progress = new Map<readonly number[], Progress>();
  const [whole, partial, finished]: [Progress[], Progress[], number[]] = [[], [], []];
  const becomeReady = (vertex: number): void => {
    const group = groupOf.get(vertex);
    if (!group) return void finished.push(vertex);
    const rest = progress.get(group) ?? { left: group.length, wanted: [], unwanted: [] };
    progress.set(group, rest);
    if (tangle.get(vertex)?.readers.length === 0) rest.unwanted.push(vertex);
    else if (rest.wanted.push(vertex) === 1) partial.push(rest);
    if (--rest.left === 0) whole.push(rest);
  };

  for (const [vertex, { waits }] of tangle) if (waits === 0) becomeReady(vertex);
  for (let turn = 0; ; ) {
    for (let vertex = finished.pop(); vertex !== undefined; vertex = finished.pop()) {
      for (const reader of tangle.get(vertex)?.readers ?? []) {
        const state = tangle.get(reader);
        if (state && --state.waits === 0) becomeReady(reader);
      }
    }
    const rest: Progress | undefined = whole.pop() ?? partial[turn++];
    if (!rest) return;
    const batch = rest.left === 0 ? [...rest.wanted, ...rest.unwanted.splice(0)] : rest.wanted;
    rest.wanted = [];
    if (batch.length > 0) batches.push(batch.sort((a, b) => a - b));
    for (const vertex of batch) finished.push(vertex);
  }
}
