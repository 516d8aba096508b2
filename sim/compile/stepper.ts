import type { SignalId } from "../../hdl/backend.js";
import type { Stepper } from "../engine.js";
import type { Design } from "./design.js";
import { domainsOf, edgeEffects } from "./effects/edge.js";
import { control } from "./layout.js";
import { compilePhases, compileUntilSettled } from "./program.js";
import { Code } from "./wasm/code.js";

const [wanted, made] = [0, 1];

/** Compiles the loop that makes edges. Its body is in other functions, since V8 cannot optimise one that is running. */
export function compileStepper(design: Design, clocks: readonly SignalId[], until?: SignalId): Stepper {
  const { lowering, graph, layout } = design;
  const assembly = design.newAssembly();
  const edge = compilePhases(assembly, graph, edgeEffects(lowering, design.checks, domainsOf(lowering, clocks)));
  const resets = design.asyncResets.length > 0 ? compileUntilSettled(assembly, graph, design.asyncResets) : undefined;

  const code = new Code().int(0).int(0).store(4, control.failed);
  if (resets !== undefined) code.op("call", resets);
  code.open("block").open("loop");
  code.get(made).get(wanted).typed("ltSigned").typed("isZero").op("branchIf", 1);
  if (until !== undefined) {
    const refresh = design.refresh([until]);
    if (refresh.length > 0) code.op("call", compilePhases(assembly, graph, [refresh]));
    code.loadFrom(4, layout.addressOf(until)).op("branchIf", 1);
  }
  code.int(0).get(made).store(4, control.edges).op("call", edge);
  if (resets !== undefined) code.op("call", resets);
  code.get(made).int(1).typed("add").set(made);
  code.loadFrom(4, control.failed).typed("isZero").op("branchIf", 0);
  code.op("end").op("end").get(made);
  return assembly.link(assembly.add({ code, parameters: 1, returns: true, locals: [false] }));
}
