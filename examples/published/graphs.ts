/** The 64-byte lines that two kernels read in a random graph. A vertex has a line to itself, and eight edges share one. */
import { seededRandom } from "ferrite-hdl/sim";

const vertices = 2 ** 16;
const mostEdges = 16;

/** Each vertex's neighbours. Half are close to it, as within a community, and the others are anywhere. */
function randomGraph(): number[][] {
  const random = seededRandom(4);
  const neighbourOf = (vertex: number): number =>
    (vertex + random.below(random.chance(0.5) ? 1024 : vertices)) % vertices;
  return Array.from({ length: vertices }, (_, vertex) =>
    Array.from({ length: 1 + random.below(mostEdges) }, () => neighbourOf(vertex)),
  );
}

/** The vertex, and then each neighbour, after the line of edges that names it. */
function visit(vertex: number, neighbours: readonly number[]): number[] {
  const lineOfEdge = (edge: number): number => vertices + (vertex * mostEdges + edge) / 8;
  return [vertex, ...neighbours.flatMap((next, edge) => (edge % 8 === 0 ? [lineOfEdge(edge), next] : next))];
}

/** The first `count` lines of a search from vertex 0. */
export function breadthFirstSearch(count: number): number[] {
  const graph = randomGraph();
  const lines: number[] = [];
  const found = new Set([0]);
  for (const vertex of found) {
    if (lines.length >= count) break;
    lines.push(...visit(vertex, graph[vertex]));
    for (const next of graph[vertex]) found.add(next);
  }
  return lines.slice(0, count);
}

/** The first `count` lines of a pass over the vertices in order. */
export function pageRank(count: number): number[] {
  return randomGraph()
    .slice(0, count)
    .flatMap((neighbours, vertex) => visit(vertex, neighbours))
    .slice(0, count);
}
