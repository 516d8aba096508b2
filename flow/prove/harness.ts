import type { NetPort, NetSignal } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { resetInputs } from "../../sim/power-up.js";
import type { ExportedDesign } from "../export-design.js";

export const harnessName = "FerriteProof";

/** An input that the solver chooses, as a part of the harness's one `stimulus`. */
export interface FreeInput {
  readonly port: NetPort;
  readonly signal: NetSignal;
  readonly low: number;
}

export interface Harness {
  readonly text: string;
  readonly inputs: readonly FreeInput[];
  readonly freeClocks: boolean;
  /** The solver's steps before cycle 0. */
  readonly resetSteps: number;
}

/**
 * Starts the design as `simulate` does: one cycle of reset with all inputs 0, and all clocks in step. With
 * `freeClocks` the solver makes each edge, and the design starts from power-up, where registers hold their `init`.
 */
export function proofHarness({ netlist: { flat }, verilog }: ExportedDesign, freeClocks: boolean): Harness {
  const pad = flat.ports.find((port) => port.pad)?.pad;
  if (pad) {
    throw new InputError(
      `A proof cannot drive the pad ${pad.name}. Put ${flat.name} in a module that sets its \`in\`.`,
    );
  }
  const resets = resetInputs(flat);
  const resetSteps = resets.size > 0 && !freeClocks ? 1 : 0;
  const inputs: FreeInput[] = [];
  const assumptions: string[] = [];
  let low = 0;
  const connections = flat.ports.flatMap((port, index) => {
    const signal = flat.signals[port.signal];
    const { role, kind, width, enumeration } = signal;
    const name = verilog.ports[index];
    if (role !== "input" || name === "") return [];
    if (kind === "clock" && !freeClocks) return [`.${name} (clock)`];
    if (resets.has(port.signal)) return [`.${name} (${resets.get(port.signal) ? "!" : ""}running)`];
    const bits = `stimulus[${low + width - 1}:${low}]`;
    inputs.push({ port, signal, low });
    low += width;
    const legal = [...(enumeration?.encodings.values() ?? [])].map((value) => `${bits} == ${width}'d${value}`);
    if (legal.length > 0) assumptions.push(`  always @* assume (${legal.join(" || ")});`);
    return [`.${name} (running ? ${bits} : ${width}'d0)`];
  });
  const lines = [
    `module ${harnessName} (input clock, input [${low}:0] stimulus);`,
    resetSteps > 0 ? "  reg running = 0;\n  always @(posedge clock) running <= 1;" : "  wire running = 1;",
    ...assumptions,
    `  ${verilog.top} top (\n    ${connections.join(",\n    ")}\n  );`,
    "endmodule\n",
  ];
  return { text: lines.join("\n"), inputs, freeClocks, resetSteps };
}
