import { groupBy } from "../../../hdl/backend.js";
import { isVariable } from "../names/marks.js";
import { type Bit, parameter, type YosysCell } from "../yosys-json.js";
import type { Editor } from "./editor.js";

/** Makes wires of the latches that never close, and words of those that `read_slang` writes bit by bit. */
export function gatherLatches(editor: Editor): void {
  const single: [string, YosysCell][] = [];
  for (const [name, cell] of editor.cellsOf(/^\$dlatch$/)) {
    const { EN, D, Q } = cell.connections;
    if (EN[0] === String(parameter(cell, "EN_POLARITY"))) {
      editor.cells.delete(name);
      for (const [index, bit] of Q.entries()) editor.alias(bit, D[index]);
    } else if (Q.length === 1) single.push([name, cell]);
  }
  if (single.length < 2) return;
  const places = new Map<Bit, { readonly net: string; readonly index: number }>();
  for (const [net, { bits }] of [...editor.netnames].filter(([, each]) => isVariable(each))) {
    for (const [index, bit] of bits.entries()) places.set(bit, { net, index });
  }
  const placeOf = ({ connections }: YosysCell) => places.get(connections.Q[0]);
  const keyOf = ([name, cell]: [string, YosysCell]): string =>
    [placeOf(cell)?.net ?? name, cell.connections.EN, parameter(cell, "EN_POLARITY"), cell.positions].join();
  for (const group of groupBy(single, keyOf)) {
    const bits = group.map(([, cell]) => cell).sort((a, b) => (placeOf(a)?.index ?? 0) - (placeOf(b)?.index ?? 0));
    const [D, Q] = ["D", "Q"].map((pin) => bits.map(({ connections }) => connections[pin][0]));
    for (const [name] of group.slice(1)) editor.cells.delete(name);
    editor.cells.set(group[0][0], { ...bits[0], connections: { ...bits[0].connections, D, Q } });
  }
}
