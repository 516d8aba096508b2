import { join } from "node:path";
import type { Netlist } from "../../hdl/backend.js";
import { requireKnownOptions } from "../../hdl/backend.js";
import { writeWhole } from "../../host/files.js";
import type { Engine } from "../../sim/engine.js";
import type { Part } from "../boxes/arrange.js";
import { toolIdentity, trackedBuild } from "../build-cache.js";
import { ToolError } from "../tools.js";
import { type BoxSources, boxSources } from "./box-sources.js";
import { Channel } from "./channel.js";
import { type ImportedFiles, importedFiles, importsIn } from "./endings.js";
import { harnessText } from "./harness.js";
import { type Layout, layOut } from "./layout.js";
import { type Launched, OutsideMachine } from "./outside-machine.js";
import { ReachingMachine } from "./reaching-machine.js";
import { definesOf, type OutsideOptions, type Target, targetOf } from "./target.js";

/** An engine for `simulate` that runs the design's Verilog in another simulator. */
export interface OutsideEngine extends Engine {
  /** The same engine with other settings, or on other Verilog. */
  using(options: OutsideOptions): OutsideEngine;
}

/** What differs from one simulator to the next. */
export interface Simulator {
  readonly name: string;
  /** The program that builds. */
  readonly compiler: string;
  /** Whether it can tell a weak driver from a strong one. */
  readonly hasStrengths: boolean;
  /** Its settings that bear on results. They lead `args`, so that no build made without them is used again. */
  flags?(layout: Layout): readonly string[];
  /** Verilog or C++ that drives the harness's `tick`. */
  readonly driver: { readonly file: string; readonly text: string };
  /** Builds in `folder`. `args` hold the user's settings, and end with the sources. Returns the files that it opened. */
  build(folder: string, args: readonly string[], boxes: BoxSources): readonly string[];
  /** What makes imported Verilog report its failures and endings: more settings, or a change to a finished build. */
  readonly reporting: { readonly flags?: readonly string[]; adapt?(folder: string, imported: ImportedFiles): void };
  /** The command line that runs a build. */
  command(folder: string): [program: string, args: string[]];
}

export function outsideEngine(simulator: Simulator, settings: OutsideOptions = {}): OutsideEngine {
  const { name } = simulator;
  return {
    name,
    using(options) {
      requireKnownOptions(`${name}.using`, options, ["files", "top", "defines", "args", "allowUnknown"]);
      return outsideEngine(simulator, { ...settings, ...options });
    },
    start(netlist, options) {
      const layout = layOut(netlist.flat);
      const design = { tool: name, layout, watched: netlist.flat, allowUnknown: settings.allowUnknown ?? false };
      const launch = (variant: Netlist, complete = (target: Target): Target => target): Launched =>
        launchOn(simulator, settings, variant, layout, complete);
      if (settings.files) return new OutsideMachine(launch(netlist), design, options);
      return ReachingMachine.start(options.lean ?? netlist, launch, design, options);
    },
  };
}

function launchOn(
  simulator: Simulator,
  settings: OutsideOptions,
  netlist: Netlist,
  layout: Layout,
  complete: (target: Target) => Target,
): Launched {
  const { driver, reporting } = simulator;
  const { flat } = netlist;
  const target = complete(targetOf(netlist, settings, layout));
  const own = {
    "harness.v": harnessText(flat, target, layout, simulator.hasStrengths),
    "design.v": target.text,
    [driver.file]: driver.text,
  };
  const flags = simulator.flags?.(layout) ?? [];
  const imports = importsIn(target.parts);
  if (imports.size === 0) {
    const folder = buildOn(simulator, target.parts, own, flags, settings);
    return { channel: new Channel(...simulator.command(folder)), flat, target };
  }
  const imported = importedFiles(imports, boxSources(target.parts, definesOf(settings)).originals);
  const build: Simulator["build"] = (draft, ...rest) => {
    const opened = simulator.build(draft, ...rest);
    reporting.adapt?.(draft, imported);
    return opened;
  };
  // A build is known by its files, so one of them tells what was adapted.
  const files = { ...own, "imports.v": `// ${JSON.stringify([...imports])}\n` };
  const folder = buildOn(
    { ...simulator, build },
    target.parts,
    files,
    [...flags, ...(reporting.flags ?? [])],
    settings,
  );
  return { channel: new Channel(...simulator.command(folder)), flat, target, imported };
}

/** Builds our `own` files, by name, and then the boxes' Verilog. Returns the folder. Start it from the working one. */
export function buildOn(
  simulator: Simulator,
  parts: readonly Part[],
  own: Readonly<Record<string, string>>,
  flags: readonly string[],
  settings: OutsideOptions = {},
): string {
  const defines = definesOf(settings);
  const boxes = boxSources(parts, defines);
  const args = [
    ...flags,
    ...Object.entries(defines).map(([macro, value]) => `-D${macro}=${value}`),
    ...boxes.includeFolders.map((folder) => `-I${folder}`),
    ...(settings.args ?? []),
    ...Object.keys(own),
    ...boxes.files,
  ];
  const written = { ...own, ...boxes.written };
  const texts = parts.map((part) => Array.from(part.texts, ([file, { text }]) => [file, text]));
  return trackedBuild([toolIdentity(simulator.compiler), args, written, texts], (draft) => {
    for (const [file, text] of Object.entries(written)) writeWhole(join(draft, file), text);
    try {
      return simulator.build(draft, args, boxes);
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      throw new ToolError(
        error.message.replace(/(?:\.\/)?(copy\d+\/[\w.]+)/g, (all, copy) => boxes.originals.get(copy) ?? all),
      );
    }
  });
}
