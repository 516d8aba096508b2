/** Orders nodes across wires. Words that depend on each other are split into bits, which shows if a loop is real. */
import type { NetBody, NetNode, NodeId } from "../netlist/netlist.js";
import { withNodes } from "../netlist/rewrite.js";
import { verified } from "../netlist/verify.js";
import { type Hop, splitComponent } from "./split-bits.js";

export type { Hop };

/** The same logic with no word-level cycle, which Verilog tools would take for a loop. */
export function splitFalseLoops<Body extends NetBody>(body: Body): Body {
  return sortNodes(body, "keep").body;
}

/** Puts every node after all that it depends on. Each real loop is returned, and its nodes become 0. */
export function sortNodes<Body extends NetBody>(
  body: Body,
  wires: "keep" | "dissolve",
): { body: Body; loops: Hop[][] } {
  const sources = body.nodes.map((node) => {
    const driver = node.signal === undefined ? undefined : body.signals[node.signal].driver;
    return driver === undefined ? node.args : [driver];
  });
  const nodes: NetNode[] = [];
  const moved = new Int32Array(body.nodes.length).fill(-1);
  const loops: Hop[][] = [];
  forEachComponent(sources, (members) => {
    const [id] = members;
    const node = body.nodes[id];
    if (members.length > 1 || sources[id].includes(id)) {
      const loop = splitComponent(body, members, nodes, moved);
      if (loop) loops.push(loop);
    } else if (wires === "dissolve" && sources[id] !== node.args) {
      moved[id] = moved[sources[id][0]];
    } else {
      const prior = moved[node.statement?.prior ?? -1] ?? -1;
      const statement = node.statement && { prior: prior < 0 ? undefined : prior };
      moved[id] = nodes.push({ ...node, args: node.args.map((arg) => moved[arg]), statement }) - 1;
    }
  });
  const sorted = withNodes(body, nodes, (id) => moved[id]);
  return { body: verified(sorted, wires === "keep" ? "splitting loops" : "flattening"), loops };
}

/** Tarjan's strongly connected components, without recursion. Each is visited after all that it depends on. */
export function forEachComponent(sources: readonly (readonly NodeId[])[], visit: (members: NodeId[]) => void): void {
  const finished = 2 ** 31 - 1;
  const order = new Int32Array(sources.length);
  const lowest = new Int32Array(sources.length);
  const cursor = new Int32Array(sources.length);
  const open: NodeId[] = [];
  const path: NodeId[] = [];
  let count = 0;
  const enter = (id: NodeId): void => {
    order[id] = lowest[id] = ++count;
    open.push(id);
    path.push(id);
  };
  for (let root = 0; root < sources.length; root++) {
    if (order[root] === 0) enter(root);
    while (path.length > 0) {
      const id = path[path.length - 1];
      if (cursor[id] < sources[id].length) {
        const source = sources[id][cursor[id]];
        if (order[source] === 0) {
          enter(source);
        } else {
          lowest[id] = Math.min(lowest[id], lowest[source]);
          cursor[id]++;
        }
        continue;
      }
      path.pop();
      if (lowest[id] !== order[id]) continue;
      const members = open.splice(open.lastIndexOf(id));
      for (const member of members) lowest[member] = finished;
      visit(members);
    }
  }
}
