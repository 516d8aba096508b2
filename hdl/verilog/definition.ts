import type { NetModule } from "../netlist/netlist.js";
import type { Namespace } from "./identifiers.js";

/** A check as Verilog names it. */
export interface VerilogCheck {
  /** The label of its `assert`, `assume` or `cover` statement under `FORMAL`. */
  readonly label: string;
  /** With `probes`: a wire that is high when an assertion fails, a point is covered or a line prints. */
  readonly fires?: string;
  /** With `probes`: a wire for each value in its message. */
  readonly values?: readonly string[];
}

/** What a parent, or a tool, must know of a module's Verilog. Lists are numbered as the module's own are. */
export interface Definition {
  readonly source: NetModule;
  readonly name: string;
  /** Absent for an implicit port that a black box did not declare. */
  readonly ports: readonly (string | undefined)[];
  readonly realPads: ReadonlySet<string>;
  /** Absent for a black box. */
  readonly inside?: {
    readonly namespace: Namespace;
    readonly signals: readonly (string | undefined)[];
    readonly memories: readonly string[];
    readonly instances: readonly string[];
    readonly checks: readonly VerilogCheck[];
  };
}

/** How `emitVerilog` writes a design. */
export interface VerilogOptions {
  /**
   * `false` leaves state unknown at power-up, as on an ASIC. A memory's `init`, and that of a register with no reset,
   * are kept, since nothing else would set them. The default is `true`.
   */
  readonly initial?: boolean;
}

export interface DesignOptions extends VerilogOptions {
  /** Keeps every signal, and gives each check wires for a harness to sample, in place of its own statements. */
  readonly probes?: boolean;
}
