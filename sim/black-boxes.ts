import { DesignError, locate, type Netlist } from "../hdl/backend.js";

/** Refuses the black boxes that only an outside simulator could run. */
export function requireModels({ modules }: Netlist): void {
  const faults = modules
    .filter(({ blackBox }) => blackBox?.hasModel === false)
    .map(({ name, origin }) => ({
      code: "no-model",
      message: `The black box ${name} has no model, so the built-in simulator cannot run it.`,
      location: locate(origin),
      hint: "Give it a `model`, read its Verilog with importVerilog, or simulate with the engine icarus or verilator.",
    }));
  if (faults.length > 0) throw new DesignError(faults);
}
