/** Turns the cells that Yosys leaves into the fewer kinds that the model is built of. */
import { constantOf, type YosysCell, type YosysModule } from "./yosys-json.js";

export function lowerCells(module: YosysModule): YosysModule {
  const cells = Object.entries(module.cells).map(([name, cell]) => [name, withConstantLoadAsReset(cell)]);
  return { ...module, cells: Object.fromEntries(cells) };
}

function withConstantLoadAsReset(cell: YosysCell): YosysCell {
  const { AD, ALOAD, ...connections } = cell.connections;
  if (cell.type !== "$aldff" || constantOf(AD) === undefined) return cell;
  const { ALOAD_POLARITY, ...parameters } = cell.parameters;
  return {
    ...cell,
    type: "$adff",
    parameters: { ...parameters, ARST_POLARITY: ALOAD_POLARITY, ARST_VALUE: AD.toReversed().join("") },
    connections: { ...connections, ARST: ALOAD },
  };
}
