/** The Verilog around a circuit that says which runs count. Each of the solver's steps ends with a clock's edge or with none. */
import type { FlatNetlist, NetPort, NetSignal } from "../../hdl/backend.js";
import { resetInputs } from "../../sim/power-up.js";
import type { Circuit } from "./circuit.js";

export const harnessName = "FerriteProof";

/**
 * Every run starts from power-up, with all resets held until each clock has had an edge.
 * - `any`: from there anything goes. Each clock rises when it likes, and each reset comes when it likes.
 * - `simulated`: only what `simulate` and `step` do. Inputs are 0 in the first reset, and clocks rise together.
 * - `calm`: clocks rise together, and no reset comes again.
 */
export type Runs = "any" | "simulated" | "calm";

/** An input that the solver chooses, as a part of the harness's one `stimulus`. */
export interface FreeInput {
  readonly port: NetPort;
  readonly signal: NetSignal;
  readonly low: number;
  /** For a reset, the level that asserts it. Its bit of `stimulus` is high while it is asserted. */
  readonly resetLevel?: 0 | 1;
}

export interface Harness {
  readonly text: string;
  readonly inputs: readonly FreeInput[];
  /** The most steps that it takes to give every clock one edge. With more than one, the clocks act as enables. */
  readonly stride: number;
  /** The fewest steps before cycle 0. */
  readonly resetSteps: number;
}

/** The implicit reset, if it is declared synchronous. It then lasts until an edge, wherever else it goes. */
function synchronousReset({ ports, domains, nodes }: FlatNetlist): NetPort | undefined {
  const port = ports.find(({ implicit }) => implicit === "reset");
  const obeys = domains.some(
    ({ reset, resetKind }) => resetKind === "sync" && nodes[reset ?? -1]?.signal === port?.signal,
  );
  return obeys ? port : undefined;
}

/** Only an asynchronous reset changes state between two edges, and a second pulse of the same one changes nothing. */
function mostIdleSteps({ design: { netlist, verilog }, cells, asyncResets }: Circuit): number {
  const port = synchronousReset(netlist.flat);
  const bit = port && cells.ports[verilog.ports[netlist.flat.ports.indexOf(port)]].bits[0];
  return [...asyncResets].filter((each) => each !== bit).length;
}

export function proofHarness(circuit: Circuit, runs: Runs): Harness {
  const { clocks, design } = circuit;
  const { flat } = design.netlist;
  const resets = resetInputs(flat);
  const idleSteps = mostIdleSteps(circuit);
  const stride = runs === "any" ? Math.max(1, clocks.length) * (1 + idleSteps) : 1;
  const synchronous = stride > 1 ? synchronousReset(flat) : undefined;
  const inputs: FreeInput[] = [];
  const body: string[] = [];
  let low = 0;

  const drive = (port: NetPort, name: string): string => {
    const signal = flat.signals[port.signal];
    if (signal.kind === "clock")
      return stride > 1 && clocks.includes(name) ? `edges[${clocks.indexOf(name)}]` : "clock";
    const resetLevel = resets.get(port.signal);
    const input = { port, signal, low, resetLevel };
    const bits = `stimulus[${low + signal.width - 1}:${low}]`;
    inputs.push(input);
    low += signal.width;
    if (resetLevel === undefined) {
      body.push(...namedValuesOnly(input, bits));
      return runs === "simulated" ? `running ? ${bits} : ${signal.width}'d0` : bits;
    }
    const causes = ["!running", ...(runs === "calm" ? [] : [bits]), ...(port === synchronous ? ["unsampled"] : [])];
    const asserted = `(${causes.join(" || ")})`;
    if (port === synchronous) body.push(...register("unsampled", 1, `${asserted} && edges == 0`));
    return resetLevel === 1 ? asserted : `!${asserted}`;
  };
  const connections = flat.ports.flatMap((port, index) => {
    const name = design.verilog.ports[index];
    return flat.signals[port.signal].role === "input" && name !== "" ? [`.${name} (${drive(port, name)})`] : [];
  });

  const edgeBits = stride > 1 ? clocks.length : 1;
  const lines = [
    `module ${harnessName} (input clock, input [${low + edgeBits - 1}:0] stimulus);`,
    ...(stride > 1 ? chosenEdges(low, edgeBits, idleSteps) : ["wire edges = 1;"]),
    ...register("started", edgeBits, "started | edges"),
    `wire running = ${resets.size > 0 ? "&started" : "1"};`,
    ...body,
    `${design.verilog.top} top (\n  ${connections.join(",\n  ")}\n);`,
    "endmodule\n",
  ];
  return { text: lines.join("\n"), inputs, stride, resetSteps: resets.size > 0 ? 1 : 0 };
}

function register(name: string, width: number, next: string): string[] {
  return [`reg [${width - 1}:0] ${name} = 0;`, `always @(posedge clock) ${name} <= ${next};`];
}

/** A bit of `stimulus` holds each clock back. Induction could not close over endless steps with no edge. */
function chosenEdges(low: number, clocks: number, idleSteps: number): string[] {
  const heldBack = `stimulus[${low + clocks - 1}:${low}]`;
  return [
    `wire [${clocks - 1}:0] edges;`,
    ...register("idle", idleSteps.toString(2).length, "edges == 0 ? idle + 1 : 0"),
    `assign edges = &${heldBack} && idle >= ${idleSteps} ? ${heldBack} : ~${heldBack};`,
  ];
}

/** An enum's input has one of its names. But in the first reset it may be 0, named or not, as it is in the simulator. */
function namedValuesOnly({ signal: { enumeration, width } }: FreeInput, bits: string): string[] {
  if (!enumeration) return [];
  const named = [...enumeration.encodings.values()].map((value) => `${bits} == ${width}'d${value}`);
  return [`always @* assume (${named.join(" || ")} || !running && ${bits} == 0);`];
}
