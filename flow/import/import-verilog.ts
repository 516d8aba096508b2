import { DesignError, elaborate, requireKnownOptions, type WarningOptions, withChecks } from "../../hdl/backend.js";
import { blackBox, InputError, type Module, type Ports } from "../../hdl/index.js";
import { isVhdl } from "../sources/file-list.js";
import { expandLists, resolveSources, type SourceOptions } from "../sources/sources.js";
import { findClockPorts } from "./clock-ports.js";
import { Cones } from "./cones.js";
import { hardwareOf } from "./hardware.js";
import { type ControlOptions, checkPorts, type Interface, interfaceOf, statedClocks } from "./interface.js";
import { buildModel } from "./model.js";
import { orderGates } from "./order.js";
import { withLatchesAsRegisters } from "./plain-latches.js";
import { readDesign } from "./read-design.js";
import { refuseLoop } from "./refusals.js";
import type { ReadOptions } from "./text/draft.js";
import { findWarnings, reportWarnings } from "./warnings/report.js";

/** The options of `importVerilog`. */
export interface ImportOptions<P extends Ports = Ports> extends ReadOptions, ControlOptions, WarningOptions {
  /** The sources and `.f` lists, in the order that their macros need. A relative path starts at the working folder. */
  readonly files: readonly string[];
  /** Macros, each as Verilog text. `true` is `1`, and `false` leaves one undefined. */
  readonly defines?: SourceOptions["defines"];
  /** Where to look for an `include` that is not beside one of the sources. */
  readonly includeFolders?: readonly string[];
  /** Gives the result its TypeScript type, and is checked against the Verilog. `ferrite import` writes it. A port
   * of one bit is a clock if it is a `Clock` here, and else is not. */
  readonly ports?: P;
}

/**
 * Makes a module of existing Verilog, with Yosys's help. It simulates in-process, alone or as an instance, and is
 * emitted as an instance of the same files.
 */
export function importVerilog<P extends Ports = Ports>(options: ImportOptions<P>): Module<P> {
  return importModule(options).module as Module<P>;
}

export function importModule(given: ImportOptions): { module: Module; face: Interface } {
  requireKnownOptions("importVerilog", given, [
    "files",
    "defines",
    "includeFolders",
    "top",
    "parameters",
    "checks",
    "ports",
    "clock",
    "reset",
    "activeLow",
    "strict",
    "warn",
  ]);
  if (!Array.isArray(given.files) || given.files.length === 0) {
    throw new InputError('importVerilog needs a list of files, as in { files: ["counter.v"] }.');
  }
  const options = expandLists(given);
  const vhdl = options.files.find(isVhdl);
  if (vhdl) throw new InputError(`${vhdl} is VHDL, which Ferrite cannot read.`);
  const read = readDesign(resolveSources(options), options);
  const { draft, design } = read;
  const top = draft.top.name as string;
  const cones = new Cones(design);
  const hardware = hardwareOf(read, cones);
  const clockPorts = findClockPorts(design, hardware, cones, statedClocks(options));
  const face = interfaceOf(top, hardware, clockPorts, options);
  if (options.ports) checkPorts(top, options.ports, face.ports);
  const logic = withLatchesAsRegisters(design, cones);
  const order = orderGates(logic);
  const { ports, ...controls } = face;
  const box = blackBox(top, options.ports ?? ports, {
    ...controls,
    ...draft.sources,
    parameters: options.parameters,
    dataFiles: Object.fromEntries(draft.dataFiles),
    model: (io) => buildModel(logic, order, face, io),
  });
  const module = withChecks(box, options.checks ?? true);
  try {
    // Only elaboration can tell whether words that feed each other are a real loop.
    if (order.early.length > 0) elaborate(module);
  } catch (error) {
    const loops = error instanceof DesignError ? error.faults.filter(({ code }) => code === "combinational-loop") : [];
    if (loops.length === 0) throw error;
    refuseLoop(top, design, order.early, loops);
  }
  reportWarnings(findWarnings(read, cones, clockPorts), options);
  return { module, face };
}
