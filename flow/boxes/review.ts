import { InputError, type Netlist } from "../../hdl/backend.js";
import { noteInput } from "../../host/inputs.js";
import { arrange } from "./arrange.js";
import { findClashes } from "./clashes.js";
import { groupsOf, onDisk, usedBoxes } from "./groups.js";

/**
 * For Verilog that is emitted alone: a warning for each reason why the files of its black boxes cannot be compiled beside
 * it as they are. No command then writes over those files, or what they include or load.
 */
export function reviewBlackBoxes({ modules }: Netlist): string[] {
  const boxes = usedBoxes(modules);
  for (const { blackBox } of boxes) blackBox.files.forEach(noteInput);
  const wayOut = "`ferrite project` writes copies that fit.";
  try {
    const clashes = findClashes(groupsOf(boxes.map(onDisk)));
    const isWhole = boxes.every((box) => onDisk(box).blackBox.files.length === box.blackBox.files.length);
    const arranged = isWhole ? arrange(modules, { defines: {} }).modules : modules;
    const unpacked = modules.flatMap(({ name, ports }, index) =>
      ports
        .filter((port, position) => arranged[index].ports[position].name !== port.name)
        .map((port) => `${name}.${port.name}`),
    );
    return [
      ...Array.from(clashes.values(), (clash) => `${clash}, so no tool can read their files together. ${wayOut}`),
      ...Array.from(
        new Set(unpacked),
        (port) => `${port} is an unpacked array, but this Verilog connects a vector to it. ${wayOut}`,
      ),
    ];
  } catch (error) {
    if (error instanceof InputError) return [error.message];
    throw error;
  }
}
