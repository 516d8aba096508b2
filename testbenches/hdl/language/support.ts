import { DesignError, defineModule } from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { onTestFinished, test } from "vitest";
import { elaborate } from "../../../hdl/backend.js";
import { needs } from "../../support/requirements.js";

/** Runs one test on the built-in simulator, and on the emitted Verilog under Icarus. */
export function onBothEngines(name: string, body: (start: typeof simulate) => void) {
  test(`${name} (built in)`, () => body(simulate));
  needs("iverilog")(`${name} (Icarus)`, () =>
    body((module, options) => {
      const sim = simulate(module, { ...options, engine: icarus });
      onTestFinished(() => sim.close());
      return sim;
    }),
  );
}

/** The faults of a module with this body, each as its code, its message and its way out. */
export function faultsOf(ports, body): string[] {
  try {
    elaborate(defineModule("Top", ports, body));
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return error.faults.map(({ code, message, hint }) => `[${code}] ${message} ${hint}`);
  }
  return [];
}
