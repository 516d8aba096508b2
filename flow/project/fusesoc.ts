/** A FuseSoC core, with a target for each tool. */
import { emptyBoxes } from "./empty-boxes.js";
import { defaultParts, intelFamilyOf, isXilinxPart } from "./parts.js";
import { quartusProject } from "./quartus.js";
import { nameOf, renderAll, type Subject, type ToolFiles } from "./subject.js";
import { vivadoConstraints } from "./vivado.js";
import { checkForNextpnr, nextpnrConstraints, synthesisOf } from "./yosys.js";

/** For each family of board: Edalize's flow, which is also the target's name, and what it writes. */
const flows = {
  ice40: { flow: "icestorm", extension: "bin" },
  ecp5: { flow: "trellis", extension: "bit" },
  xilinx: { flow: "vivado", extension: "bit" },
} as const;

export function fusesocProject(subject: Subject, part: string | undefined): ToolFiles {
  const chip = subject.onBoard?.chip;
  const isForQuartus = part !== undefined && !isXilinxPart(part);
  const quartusPart = isForQuartus ? part : defaultParts.quartus;
  const vivado = vivadoConstraints(subject);
  const quartus = quartusProject(subject, quartusPart);
  const pins = chip ? nextpnrConstraints(subject, chip.target) : {};
  const [pinFile] = Object.keys(pins);
  const { flow, extension } = chip ? flows[chip.target] : { flow: "lint", extension: "" };
  const boxes = emptyBoxes(subject.design);
  const quartusFamily = intelFamilyOf(quartusPart);
  const data = {
    hasOnlyVerilog: [...subject.design.copies.values()].some(({ language }) => language === "verilog"),
    hasEmptyBoxes: boxes !== undefined,
    vivadoPart: chip?.target === "xilinx" ? chip.part : ((isForQuartus ? undefined : part) ?? defaultParts.vivado),
    isVivadoBoard: chip?.target === "xilinx",
    quartusPart,
    quartusFamily,
    nextpnr: chip &&
      chip.target !== "xilinx" && {
        flow,
        pinFile,
        pinType: pinFile.slice(-3).toUpperCase(),
        flags: JSON.stringify(chip.nextpnrFlags),
        // Edalize adds the command and the top.
        synthesisFlags: JSON.stringify(synthesisOf(subject, chip.target).split(" ").slice(1, -2)),
      },
  };
  const templates = ["design.core", ...(data.isVivadoBoard ? ["require-timing.tcl", "timing-hook.tcl"] : [])];
  const core = `ferrite_user_${nameOf(subject)}_1.0.0`;
  const vendor = isForQuartus ? quartus : vivado;
  const isOnlyLattice = data.nextpnr && part === undefined;
  return {
    files: {
      ...renderAll(subject, templates, data),
      ...vivado.files,
      "timing.sdc": quartus.files["timing.sdc"],
      ...pins,
      ...(boxes && { "empty-boxes.v": boxes }),
    },
    command: `fusesoc --cores-root . run --target ${flow} ${nameOf(subject)}`,
    bitstream: `build/${core}/${flow}/${core}.${extension}`,
    warnings: [
      ...(chip ? checkForNextpnr(subject, chip.target) : []),
      ...(isOnlyLattice ? [] : vendor.warnings),
      ...(quartusFamily ? [] : [describeUnknown(quartusPart)]),
    ],
  };
}

function describeUnknown(part: string): string {
  return (
    `The core has no target for the part "${part}", which is no Xilinx or Intel part whose family Ferrite knows. ` +
    "Check its name, or use --tool quartus, which asks Quartus."
  );
}
