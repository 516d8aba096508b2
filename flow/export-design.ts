import { basename, relative, resolve } from "node:path";
import { elaborate, emitDesign, type Netlist, reviewDesign, type VerilogDesign } from "../hdl/backend.js";
import type { Module, WarningOptions } from "../hdl/index.js";
import { noteMemoryFiles } from "../host/inputs.js";
import { includeFolders, readSources } from "./verilog-sources.js";

/** A design as files that can be put in any folder, under names that no tool misreads. */
export interface ExportedDesign {
  readonly netlist: Netlist;
  readonly verilog: VerilogDesign;
  /** The files to compile. The first is the emitted Verilog; the rest are black boxes'. */
  readonly sources: readonly string[];
  /** The text of the sources, and of what they include or load. */
  readonly files: Readonly<Record<string, string>>;
}

export function exportDesign(module: Module, options: WarningOptions = {}): ExportedDesign {
  const netlist = elaborate(module, { valueOrigins: true });
  reviewDesign(netlist, options);
  return exportNetlist(netlist);
}

export function exportNetlist(netlist: Netlist): ExportedDesign {
  noteMemoryFiles(netlist.flat.memories);
  const verilog = emitDesign(netlist);
  const files: Record<string, string> = { [plainName(`${verilog.top}.v`)]: verilog.text };
  const sources = Object.keys(files);
  const listed = verilog.files.map((file) => resolve(file));
  const folders = [...includeFolders(listed), process.cwd()];
  for (const [file, marked] of readSources(listed)) {
    // Yosys takes a byte order mark for the end of the file.
    const text = marked.replace(/^\uFEFF/, "");
    if (listed.includes(file)) {
      let name = plainName(basename(file));
      while (name in files) name = `_${name}`;
      sources.push(name);
      files[name] = text;
    } else {
      const inside = folders.map((folder) => relative(folder, file)).find((path) => !path.startsWith(".."));
      files[inside ?? basename(file)] = text;
    }
  }
  return { netlist, verilog, sources, files };
}

/** A name that needs no quoting in any script. */
export function plainName(name: string): string {
  return name.replace(/[^\w.]/g, "_");
}

/** The Verilog names of the top's clock inputs. */
export function clockInputs({ netlist: { flat }, verilog }: ExportedDesign): string[] {
  return verilog.ports.filter((name, index) => {
    const { kind, role } = flat.signals[flat.ports[index].signal];
    return name !== "" && kind === "clock" && role === "input";
  });
}
