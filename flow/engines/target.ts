import { existsSync, readdirSync, statSync } from "node:fs";
import { parse } from "node:path";
import {
  emitDesign,
  type ModelChoice,
  type Netlist,
  type SignalId,
  type VerilogDesign,
  withModelsFor,
} from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { arrange, type Part } from "../boxes/arrange.js";
import { groupsOf, onDisk } from "../boxes/groups.js";
import { parameterList } from "../verilog-sources.js";
import { withDomainWires } from "./domain-wires.js";
import { poweredPath } from "./harness.js";
import type { Layout } from "./layout.js";

/** How an outside simulator is run, and on what. */
export interface OutsideOptions {
  /**
   * Verilog to run in place of the emitted text, such as a gate-level netlist with its cell library. Its ports must be
   * named as `emitVerilog` names them. A test then sees only ports.
   */
  readonly files?: readonly string[];
  /** The top module of `files`. The default is the design's own name. */
  readonly top?: string;
  /** Macros, as `-DNAME=VALUE` would set them. */
  readonly defines?: Readonly<Record<string, string | number>>;
  /** More arguments for `iverilog` or `verilator`. */
  readonly args?: readonly string[];
  /** Read X and Z as 0. By default they fail the test, except in reset and before the first clock edge. */
  readonly allowUnknown?: boolean;
}

/** The Verilog under test, and the way from the netlist into it. */
export interface Target extends Omit<VerilogDesign, "origins" | "boxInstances"> {
  /** The Verilog that is not in the text. */
  readonly parts: readonly Part[];
  /** The top's parameters, ready for an instantiation. */
  readonly parameters: string;
  /** For each register with an asynchronous reset, the harness's test of whether that is active. */
  readonly activeResets: ReadonlyMap<SignalId, string>;
  /** Where levels matter: the path of each domain's clock. */
  readonly domainClocks: readonly (string | undefined)[];
}

export function definesOf({ defines = {} }: OutsideOptions): Record<string, string> {
  return Object.fromEntries(Object.entries(defines).map(([macro, value]) => [macro, `${value}`]));
}

export function targetOf(given: Netlist, options: OutsideOptions, { levelsMatter }: Layout): Target {
  if (options.files) return otherVerilog(given, options.files, options.top);
  const { netlist, wires } = withDomainWires(given, levelsMatter);
  const { flat } = netlist;
  const modelled = withModelsFor(netlist.modules, lacksVerilog(netlist, options));
  const { modules, parts, units } = arrange(modelled, { defines: definesOf(options) });
  const design = emitDesign({ modules, flat }, { probes: true, powered: poweredPath, reserved: units });
  const activeResets = new Map<SignalId, string>();
  for (const { signal, domain, init } of flat.registers) {
    const path = design.signals[wires[domain].reset ?? -1];
    if (path && init !== undefined) activeResets.set(signal, `${flat.domains[domain].activeLow ? "!" : ""}dut.${path}`);
  }
  return {
    ...design,
    signals: design.signals.slice(0, given.flat.signals.length),
    parts,
    parameters: parameterList(modules[modules.length - 1].blackBox?.parameters ?? {}),
    activeResets,
    domainClocks: wires.map(({ clock }) => design.signals[clock ?? -1]),
  };
}

/**
 * A box that generates a clock always runs as its model, since only the scheduler knows the time. Any other does if its
 * Verilog is nowhere: not in its own files or another box's, nor perhaps in a file or folder that `args` names.
 */
function lacksVerilog({ modules }: Netlist, { args = [] }: OutsideOptions): ModelChoice {
  // Verilator looks for modules in the folders of includes too.
  const paths = args.flatMap((arg) => (arg.startsWith("+incdir+") ? arg.split("+") : arg.replace(/^-[cfIly]/, "")));
  const isInLibrary = (name: string): boolean => paths.some((path) => mayHold(path, name));
  let declared: ReadonlySet<string> | undefined;
  const isDeclared = (name: string): boolean => {
    declared ??= new Set(
      groupsOf(modules.flatMap(({ name, blackBox }) => (blackBox ? [onDisk({ name, blackBox })] : []))).flatMap(
        ({ texts }) => [...texts.values()].flatMap(({ units }) => units),
      ),
    );
    return declared.has(name);
  };
  return ({ name, files, generatesClock }) =>
    generatesClock || !(files.length > 0 || isInLibrary(name) || isDeclared(name));
}

/** Any file may be a source or a list of them. A folder has a file for each module. */
function mayHold(path: string, module: string): boolean {
  if (!existsSync(path)) return false;
  return !statSync(path).isDirectory() || readdirSync(path).some((file) => parse(file).name === module);
}

function otherVerilog(netlist: Netlist, files: readonly string[], top: string | undefined): Target {
  const { name, generatedClocks = [] } = netlist.flat;
  if (generatedClocks.length > 0) {
    throw new InputError(
      `${name} has a PLL or an oscillator, whose clocks a test cannot drive inside other Verilog. ` +
        "Leave out `files`, or test the module below it, which has those clocks as inputs.",
    );
  }
  const design = emitDesign(netlist);
  return {
    text: "",
    top: top ?? design.top,
    parts: groupsOf([{ name, blackBox: { files, parameters: {} } }]),
    ports: design.ports,
    parameters: "",
    activeResets: new Map(),
    domainClocks: [],
    instances: [],
    signals: [],
    memories: [],
    checks: [],
  };
}
