/** The instances, ports and registers inside imported modules, as Yosys has them before it flattens the design. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { ExportedDesign } from "../export-design.js";

/** A module of the Verilog's, with one set of parameters. */
export interface InnerModule {
  /** As the source has it. */
  readonly name: string;
  readonly instances: ReadonlyMap<string, InnerModule>;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly registers: readonly string[];
}

/** An import has `defines`, if only none. Any other box is one row of the costs. */
export function followedBoxes({ parts }: ExportedDesign): Set<number> {
  return new Set(parts.flatMap(({ part, boxes }) => (part.isSealed ? boxes : [])));
}

export function listInsides(design: ExportedDesign): string[] {
  if (followedBoxes(design).size === 0) return [];
  return [
    `hierarchy -top ${design.verilog.top}`,
    "proc",
    "select -set instances t:* t:$* %d t:$paramod* %u",
    "tee -q -o instances.txt dump -m @instances",
    // Otherwise an older Yosys mixes an instance's line into those of all that is inside it.
    "setattr -unset src @instances",
    "tee -q -o inputs.txt select -list i:*",
    "tee -q -o outputs.txt select -list o:*",
    "tee -q -o registers.txt select -list t:$*dff* @instances %d %co:+[Q] w:* %i",
  ];
}

/** The top module, if `listInsides` listed any. */
export function readInsides(design: ExportedDesign, folder: string): InnerModule | undefined {
  if (followedBoxes(design).size === 0) return undefined;
  const read = (file: string): string => readFileSync(join(folder, file), "utf8");
  const modules = new Map<string, Draft>();
  const moduleOf = (id: string): Draft => {
    const module = modules.get(id) ?? {
      name: sourceName(id),
      instances: new Map(),
      inputs: [],
      outputs: [],
      registers: [],
    };
    modules.set(id, module);
    return module;
  };
  for (const list of ["inputs", "outputs", "registers"] as const) {
    for (const [, id, name] of read(`${list}.txt`).matchAll(/^(\S+)\/([^$\s]\S*)$/gm)) moduleOf(id)[list].push(name);
  }
  const defined = new Set(modules.keys());
  let parent: Draft | undefined;
  for (const [, keyword, id, name] of read("instances.txt").matchAll(/^ *(module|cell) \\?(\S+)(?: \\?(\S+))?$/gm)) {
    if (keyword === "module") parent = moduleOf(id);
    // A vendor's primitive is a cost of the module that has it.
    else if (defined.has(id)) parent?.instances.set(name, moduleOf(id));
  }
  return moduleOf(design.verilog.top.replace(/^\\| $/g, ""));
}

interface Draft extends InnerModule {
  readonly instances: Map<string, Draft>;
  readonly inputs: string[];
  readonly outputs: string[];
  readonly registers: string[];
}

/** `read_verilog` makes `$paramod\fifo\DEPTH=4` or `$paramod$HASH\fifo` of a name, and `read_slang` makes `fifo$PATH`. */
function sourceName(id: string): string {
  return id.startsWith("$paramod") ? id.split("\\")[1] : id.replace(/\$FerriteBoxes\d+\..*/, "");
}
