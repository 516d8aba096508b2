/** A variable that one block assigns on a clock's rising edge, and another on its falling edge, as in a DDR output. */
import { type Bit, initialDigits, parameter, type YosysCell } from "../yosys-json.js";
import type { Editor } from "./editor.js";

/** The variable becomes the XOR of two registers. Each takes what makes that the new value, while the other holds still. */
export function joinBothEdges(editor: Editor): void {
  const registers = editor.cellsOf(/^\$dff$/).filter(([, { connections }]) => !connections.TRIGGERS);
  const [rising, falling] = [1, 0].map((polarity) =>
    registers.filter(([, cell]) => parameter(cell, "CLK_POLARITY") === polarity),
  );
  const fallers = new Map(falling.flatMap(([name, { connections }]) => connections.Q.map((bit) => [bit, name])));
  let initial: ReadonlyMap<Bit, string> | undefined;
  for (const [name, { connections }] of rising) {
    for (const bit of connections.Q) {
      const names = [name, fallers.get(bit) ?? ""];
      const [first, second] = names.map((each) => editor.cells.get(each));
      if (!first || second?.connections.CLK[0] !== connections.CLK[0] || !second.connections.Q.includes(bit)) continue;
      const halves = editor.newBits(2);
      editor.cells.set(names[0], asHalf(editor, first, bit, halves[0], halves[1]));
      editor.cells.set(names[1], asHalf(editor, second, bit, halves[1], halves[0]));
      editor.add("$xor", { A: [halves[0]], B: [halves[1]], Y: [bit] }, first);
      initial ??= initialDigits([...editor.netnames.values()]);
      editor.powerUpAs(halves, [initial.get(bit) ?? "0", "0"]);
    }
  }
}

function asHalf(editor: Editor, register: YosysCell, bit: Bit, own: Bit, other: Bit): YosysCell {
  const { D, Q } = register.connections;
  const index = Q.indexOf(bit);
  const [next] = editor.gate("$xor", { A: [D[index]], B: [other] }, register);
  return { ...register, connections: { ...register.connections, D: D.with(index, next), Q: Q.with(index, own) } };
}
