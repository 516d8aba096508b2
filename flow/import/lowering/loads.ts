import { type Bits, constantOf, parameter, type YosysCell } from "../yosys-json.js";
import type { Editor } from "./editor.js";

/** An asynchronous load of a constant is a reset. Any other takes its value at an edge of the load, as the text says. */
export function lowerLoads(editor: Editor): void {
  for (const [name, cell] of editor.cellsOf(/^\$aldff$/)) {
    const { AD, ALOAD, ...connections } = cell.connections;
    const isActiveHigh = parameter(cell, "ALOAD_POLARITY") === 1;
    const plain: YosysCell = { ...cell, type: "$dff", connections };
    if (constantOf(AD) !== undefined) {
      editor.cells.set(name, withReset(plain, ALOAD, isActiveHigh, AD));
      continue;
    }
    const load = isActiveHigh ? ALOAD : editor.gate("$not", { A: ALOAD }, cell);
    const D = editor.gate("$mux", { A: connections.D, B: AD, S: load }, cell);
    editor.cells.set(name, { ...plain, connections: { ...connections, D, TRIGGERS: load } });
  }
}

export function withReset(register: YosysCell, reset: Bits, isActiveHigh: boolean, value: Bits): YosysCell {
  return {
    ...register,
    type: "$adff",
    parameters: {
      ...register.parameters,
      ARST_POLARITY: isActiveHigh ? "1" : "0",
      ARST_VALUE: value.toReversed().join(""),
    },
    connections: { ...register.connections, ARST: reset },
  };
}
