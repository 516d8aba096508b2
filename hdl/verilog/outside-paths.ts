/** The paths within a cycle that the user's own Verilog is likely to close around the top. */
import type { NetModule, NetPort } from "../netlist/netlist.js";
import { forEachComponent } from "../passes/loops.js";
import { groupPads } from "./pads.js";

/**
 * Adds them to `sources`, whose first vertices are the top's signals. A pad reads what it drives, and a stream's `ready`
 * may follow its item. Any other input may answer a request or an address that comes from the state alone.
 */
export function joinOutside({ ports, signals }: NetModule, sources: number[][]): void {
  for (const pad of groupPads(ports, (index) => ports[index].signal).values()) {
    sources[pad.in].push(pad.out, pad.enable);
  }
  const inputs = ports.filter(({ signal, implicit }) => signals[signal].role === "input" && !implicit);
  const outputs = ports.filter(({ signal }) => signals[signal].role === "output");
  const readies = new Map(
    ports.filter(({ path }) => path.at(-1) === "ready").map(({ path, signal }) => [path.slice(0, -1).join(), signal]),
  );
  const readiesOf = ({ path }: NetPort): number[] =>
    path.flatMap((step, depth) =>
      step === "valid" || step === "bits" ? (readies.get(path.slice(0, depth).join()) ?? []) : [],
    );

  const paced = new Set<number>();
  for (const port of outputs) {
    for (const ready of readiesOf(port).filter((signal) => signals[signal].role === "input")) {
      sources[ready].push(port.signal);
      paced.add(ready);
    }
  }
  const answers = inputs.filter((port) => !paced.has(port.signal) && readiesOf(port).length === 0);
  const followsAnswer = followersOf(sources, answers);
  const requests = sources.push(outputs.map(({ signal }) => signal).filter((signal) => !followsAnswer[signal])) - 1;
  for (const { signal } of answers) sources[signal].push(requests);
}

/** For each vertex, whether it is one of `ports` or depends on one. */
function followersOf(sources: readonly (readonly number[])[], ports: readonly NetPort[]): Uint8Array {
  const follows = new Uint8Array(sources.length);
  for (const { signal } of ports) follows[signal] = 1;
  forEachComponent(sources, (members) => {
    if (members.some((vertex) => sources[vertex].some((source) => follows[source]))) {
      for (const vertex of members) follows[vertex] = 1;
    }
  });
  return follows;
}
