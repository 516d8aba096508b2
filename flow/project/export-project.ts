import { oneOf, requireKnownOptions, requireLegal } from "../../hdl/backend.js";
import { InputError, type Module, type Ports, type WarningOptions } from "../../hdl/index.js";
import type { Board, PinMap } from "../boards/board.js";
import { boardTop } from "../boards/board-top.js";
import { frequencyConstraints, inputSpeeds, namedSpeeds, withWarnings } from "../clock-speeds.js";
import { clockInputs, exportDesign, plainName } from "../export-design.js";
import { type SynthesisTarget, synthesisCommand, synthesisTargets } from "../synth/targets.js";
import { render, tclWord } from "../templates.js";
import { interfacesOf } from "./interfaces.js";
import { type Register, type Timing, timingOf } from "./timing.js";

/** The tools that `exportProject` writes for. */
export const projectTools = ["vivado", "quartus", "yosys", "fusesoc"] as const;

/** The options of `exportProject`. */
export interface ProjectOptions<P extends Ports = Ports, PinName extends string = string> extends WarningOptions {
  readonly tool: (typeof projectTools)[number];
  /** The vendor's name for the chip. The defaults are a Zynq-7020 and a Cyclone V. */
  readonly part?: string;
  /**
   * The speed of every clock, or of each by its port's name. The default is 100. A board knows only its oscillator's, so
   * there one number is for the other clocks, if there are any.
   */
  readonly mhz?: number | Readonly<Record<string, number>>;
  /** For Yosys: the FPGA family. The default is `"ice40"`. */
  readonly target?: SynthesisTarget;
  /** For Yosys and FuseSoC: an iCE40 board, for which the project makes a bitstream. */
  readonly board?: Board<PinName>;
  readonly pins?: NoInfer<PinMap<P, PinName>>;
}

/** A project's files, by their paths within its folder, and the command that builds it there. */
export interface Project {
  readonly files: Readonly<Record<string, string>>;
  readonly command: string;
  /** What was guessed about a board's clocks, if anything was. */
  readonly warnings?: readonly string[];
}

const defaultMhz = 100;
const defaultParts = { vivado: "xc7z020clg400-1", quartus: "5CSEMA5F31C6" };

/** Each vendor spells a register's name in its own way. */
const spellings = {
  vivado: ({ path, isBus }: Register): string => `${path.join("/")}_reg${isBus ? "[*]" : ""}`,
  quartus: ({ path, isBus }: Register): string => `${path.join("|")}${isBus ? "[*]" : ""}`,
};

function crossingsFor(tool: keyof typeof spellings, { crossings }: Timing): object[] {
  const list = (registers: readonly Register[]): string => registers.map(spellings[tool]).join(" ");
  return crossings.map(({ sources, target, isGray }) => ({
    from: sources.length > 0 && tclWord(list(sources)),
    to: tclWord(list([target])),
    isGray,
  }));
}

function check({ tool, part, target, board, pins }: ProjectOptions): void {
  requireLegal("The tool", tool, oneOf(projectTools));
  requireLegal("The target", target ?? "ice40", oneOf(synthesisTargets));
  const refusals: [unknown, string][] = [
    [
      part !== undefined && !/^[\w-]+$/.test(part),
      `The part "${part}" is no vendor's name for a chip, such as ${defaultParts.vivado}.`,
    ],
    [part && tool === "yosys", "Yosys takes a target or a board, and no part."],
    [target && (tool !== "yosys" || board), "A target is only for Yosys without a board."],
    [
      board && (tool === "vivado" || tool === "quartus"),
      `Boards are iCE40 ones, which ${tool} cannot build for. Give it a part.`,
    ],
    [pins && !board, "Pins belong to a board. Name one."],
  ];
  for (const [applies, message] of refusals) if (applies) throw new InputError(message);
}

/** Sources, timing constraints and a build script for an FPGA tool. It writes no file, and needs no tool. */
export function exportProject<P extends Ports, PinName extends string = string>(
  module: Module<P>,
  options: ProjectOptions<P, PinName>,
): Project {
  requireKnownOptions("exportProject", options, ["tool", "part", "mhz", "target", "board", "pins", "strict", "warn"]);
  check(options as ProjectOptions);
  const { tool, part, board, target = "ice40", mhz } = options;
  const onBoard = board && boardTop(module, board, options.pins as PinMap);
  const design = exportDesign(onBoard?.module ?? module, options);
  const clockNames = clockInputs(design);
  namedSpeeds(module.name, mhz, clockNames);
  const { speeds, warnings } = inputSpeeds(design, mhz, board, options.pins as PinMap);
  const timing = timingOf(design, (clock) => speeds.get(clock) ?? defaultMhz);

  const { top } = design.verilog;
  const interfaces = interfacesOf(design);
  const isQuartusPart = part !== undefined && !/^x[acq]/i.test(part);
  const data = {
    ...timing,
    ...interfaces,
    top,
    name: plainName(top),
    board,
    sources: design.sources,
    extras: Object.keys(design.files).filter((file) => !design.sources.includes(file)),
    vivadoPart: (tool === "vivado" || !isQuartusPart ? part : undefined) ?? defaultParts.vivado,
    quartusPart: (tool === "quartus" || isQuartusPart ? part : undefined) ?? defaultParts.quartus,
    vivadoCrossings: crossingsFor("vivado", timing),
    quartusCrossings: crossingsFor("quartus", timing),
    clockPairs: clockNames.flatMap((from) => clockNames.filter((to) => to !== from).map((to) => ({ from, to }))),
    dataPorts: [...new Set(design.verilog.ports)].filter((port) => port !== "" && !clockNames.includes(port)),
    memoryBuses: interfaces.buses.filter(({ kind }) => kind === "aximm"),
    synthesis: synthesisCommand(target, board?.device ?? "hx8k", top),
  };
  const fitsZynq = data.memoryBuses.length > 0 && interfaces.clock && /^xc7z/i.test(data.vivadoPart);
  const { templates, command } = {
    vivado: {
      templates: ["vivado.tcl", "clocks.xdc", "crossings.xdc", "package-ip.tcl", ...(fitsZynq ? ["zynq.tcl"] : [])],
      command: "vivado -mode batch -source vivado.tcl",
    },
    quartus: { templates: ["quartus.tcl", "timing.sdc"], command: "quartus_sh -t quartus.tcl" },
    yosys: { templates: ["build.sh", "synthesis.ys"], command: "sh build.sh" },
    fusesoc: {
      templates: ["design.core", "clocks.xdc", "crossings.xdc", "timing.sdc"],
      command: `fusesoc --cores-root . run --target ${board ? "icestorm" : "lint"} ${data.name}`,
    },
  }[tool];
  const pins =
    (onBoard?.constraints(design) ?? "# Generated by Ferrite.\n") +
    frequencyConstraints(new Map(timing.clocks.map(({ name, mhz }) => [name, mhz])));
  const files = [
    ...Object.entries(design.files).map(([name, text]) => [`rtl/${name}`, text]),
    ...templates.map((name) => [name, render(name, data)]),
    ...(onBoard || (tool === "yosys" && target === "ice40") ? [["pins.pcf", pins]] : []),
  ];
  return { files: Object.fromEntries(files), command, ...withWarnings([...(onBoard?.warnings ?? []), ...warnings]) };
}
