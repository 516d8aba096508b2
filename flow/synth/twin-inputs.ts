import type { Bit, Cell, GateModule } from "./gates.js";

/** The two inputs that a carry cell shares with its LUT. */
const adderInputs: Readonly<Record<string, readonly [string, string]>> = {
  SB_CARRY: ["I0", "I1"],
  SB_LUT4: ["I1", "I2"],
};

/** nextpnr's router can loop for ever on an adder bit with one net on both inputs, so one of them gets a buffer. */
export function separateTwinInputs(module: GateModule): GateModule {
  const cells: Record<string, Cell> = { ...module.cells };
  const nets = Object.values(cells).flatMap(({ connections }) => Object.values(connections).flat());
  let lastNet = [...nets, ...Object.values(module.netnames).flatMap(({ bits }) => bits)].reduce<number>(
    (last, bit) => (typeof bit === "number" ? Math.max(last, bit) : last),
    1,
  );
  const copies = new Map<Bit, number>();
  for (const [name, cell] of Object.entries(module.cells)) {
    const [first, second] = adderInputs[cell.type] ?? [];
    const [net] = cell.connections[first] ?? [];
    if (typeof net !== "number" || net !== cell.connections[second]?.[0]) continue;
    const copy = copies.get(net) ?? ++lastNet;
    copies.set(net, copy);
    cells[name] = { ...cell, connections: { ...cell.connections, [second]: [copy] } };
    cells[`$copy$${net}`] = {
      type: "SB_LUT4",
      parameters: { LUT_INIT: "1010101010101010" },
      port_directions: { I0: "input", I1: "input", I2: "input", I3: "input", O: "output" },
      connections: { I0: [net], I1: ["0"], I2: ["0"], I3: ["0"], O: [copy] },
    };
  }
  return { ...module, cells };
}
