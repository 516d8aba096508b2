import { oneOf, requireKnownOptions, requireLegal } from "../../hdl/backend.js";
import { InputError, type Module, type Ports, type WarningOptions } from "../../hdl/index.js";
import { type Board, defineBoard, type PinMap } from "../boards/board.js";
import { type ChipOptions, exportForChip } from "../boards/chip-design.js";
import { type BoardDevice, type Chip, chipOf, familyNames } from "../boards/chips.js";
import { clocksOf, withWarnings } from "../clock-speeds.js";
import { reportWarnings } from "../import/warnings/report.js";
import { type SynthesisTarget, synthesisTargets } from "../synth/targets.js";
import { misreadingsIn } from "../yosys-reading.js";
import { fusesocProject } from "./fusesoc.js";
import { interfacesOf } from "./interfaces.js";
import { boardNotes } from "./loading.js";
import { defaultParts } from "./parts.js";
import { quartusProject } from "./quartus.js";
import { type Subject, sourceFiles, type ToolFiles } from "./subject.js";
import { withoutStandInClocks } from "./timing/clock-boxes.js";
import { lateSamples, transfersOf } from "./timing/transfers.js";
import { vivadoPackage, vivadoProject } from "./vivado.js";
import { yosysProject } from "./yosys.js";
import { fitsZynq, zynqProject } from "./zynq.js";

/** The tools that `exportProject` writes for. */
export const projectTools = ["vivado", "quartus", "yosys", "fusesoc"] as const;

/** The options of `exportProject`. */
export interface ProjectOptions<P extends Ports = Ports, PinName extends string = string> extends WarningOptions {
  /** With a board, the default is the one that builds for it: Vivado or Yosys. */
  readonly tool?: (typeof projectTools)[number];
  /** The vendor's name for the chip. The defaults are a Zynq-7020 and a Cyclone V. */
  readonly part?: string;
  /**
   * The speed of each clock by its name, or of every clock input whose speed neither the source nor the board states.
   * The default for those is 100.
   */
  readonly mhz?: number | Readonly<Record<string, number>>;
  /** For Yosys: the FPGA family. The default is `"ice40"`. */
  readonly target?: SynthesisTarget;
  /** The board for which the project makes a bitstream. */
  readonly board?: Board<PinName, BoardDevice>;
  readonly pins?: NoInfer<PinMap<P, PinName>>;
}

/** A project's files, by their paths within its folder, and the command that builds it there. */
export interface Project {
  readonly files: Readonly<Record<string, string>>;
  readonly command: string;
  /** The tool that it is for. */
  readonly tool?: (typeof projectTools)[number];
  /** For a board: how to load the bitstream, and what has not been tried. */
  readonly notes?: readonly string[];
  /** What was guessed, or could not be constrained. */
  readonly warnings?: readonly string[];
}

type Tool = (typeof projectTools)[number];

const defaultMhz = 100;

function toolOf({ tool, part, target, board, pins }: ProjectOptions, chip: Chip | undefined): Tool {
  const builder = chip && (chip.target === "xilinx" ? "vivado" : "yosys");
  const chosen = tool ?? builder;
  if (chosen === undefined)
    throw new InputError(`Name a tool, which is one of ${projectTools.join(", ")}, or a board.`);
  requireLegal("The tool", chosen, oneOf(projectTools));
  requireLegal("The target", target ?? "ice40", oneOf(synthesisTargets));
  const refusals: [unknown, string][] = [
    [
      part !== undefined && !/^[\w-]+$/.test(part),
      `The part "${part}" is no vendor's name for a chip, such as ${defaultParts.vivado}.`,
    ],
    [part && chosen === "yosys", "Yosys takes a target or a board, and no part."],
    [target && (chosen !== "yosys" || board), "A target is only for Yosys without a board."],
    [
      chip && chosen !== builder && chosen !== "fusesoc",
      `${chosen} cannot build for the ${chip && familyNames[chip.target]} of ${board?.name}. Use ${builder} or fusesoc.`,
    ],
    [part && chip?.target === "xilinx", `${board?.name} has its own part. Leave the part out.`],
    [pins && !board, "Pins belong to a board. Name one."],
  ];
  for (const [applies, message] of refusals) if (applies) throw new InputError(message);
  return chosen;
}

function prepare(module: Module, options: ChipOptions): Subject & { warnings: readonly string[] } {
  const { board, pins, mhz } = options;
  const { design: modelled, pins: placed, warnings } = exportForChip(module, options);
  const design = withoutStandInClocks(modelled);
  // Nothing is known of the Yosys that will build it.
  reportWarnings(misreadingsIn(design, []), options);
  const clocks = clocksOf(design, { mhz, board, pins, otherwiseMhz: defaultMhz });
  const onBoard = board && { board, chip: chipOf(board), pins: placed };
  const late = lateSamples(design, clocks, transfersOf(design, clocks));
  return { design, clocks, onBoard, warnings: [...warnings, ...clocks.warnings, ...late] };
}

/** Without a board, the design is also packaged as IP, and put beside a Zynq's processor if it can be. */
function forVivado(module: Module, subject: Subject, options: ProjectOptions): ToolFiles {
  const chip = subject.onBoard?.chip;
  if (chip?.target === "xilinx") return vivadoProject(subject, chip.part);
  const { part = defaultParts.vivado, mhz } = options;
  const project = vivadoProject(subject, part);
  const interfaces = interfacesOf(subject, mhz);
  const [speed] = subject.clocks.inputs.values();
  // The design has had its warnings.
  const prepareWrapper = (wrapper: Module): Subject =>
    prepare(wrapper, { mhz: speed, synthesizer: "vendor", warn: () => {} });
  const zynq = fitsZynq(part, interfaces) ? zynqProject(module, subject, part, prepareWrapper) : undefined;
  return {
    ...project,
    files: { ...project.files, ...vivadoPackage(subject, part, interfaces), ...zynq?.files },
    warnings: [...project.warnings, ...(zynq?.warnings ?? [])],
  };
}

/** Sources, timing constraints and a build script for an FPGA tool. It writes no file, and needs no tool. */
export function exportProject<P extends Ports, PinName extends string = string>(
  module: Module<P>,
  options: ProjectOptions<P, PinName>,
): Project {
  requireKnownOptions("exportProject", options, ["tool", "part", "mhz", "target", "board", "pins", "strict", "warn"]);
  const settings = options as ProjectOptions;
  const { part, board, target = "ice40" } = settings;
  const chip = board && chipOf(defineBoard(board));
  const tool = toolOf(settings, chip);
  const family =
    chip?.target ?? ({ vivado: "xilinx", yosys: target, quartus: "intel", fusesoc: undefined } as const)[tool];
  const synthesizer = tool === "yosys" || family === "ice40" || family === "ecp5" ? "yosys" : "vendor";
  const subject = prepare(module, { ...settings, target: family, synthesizer });
  const { files, command, bitstream, warnings } = {
    vivado: () => forVivado(module, subject, settings),
    quartus: () => quartusProject(subject, part ?? defaultParts.quartus),
    yosys: () => yosysProject(subject, chip?.target ?? target),
    fusesoc: () => fusesocProject(subject, part),
  }[tool]();
  return {
    files: { ...sourceFiles(subject), ...files },
    command,
    tool,
    ...(board && { notes: boardNotes(subject, bitstream) }),
    ...withWarnings([...subject.warnings, ...warnings]),
  };
}
