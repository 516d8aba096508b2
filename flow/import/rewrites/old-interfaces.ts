/** `read_verilog` connects an interface only as `.port(instance)`. In any other form it leaves it loose. */
import type { Span } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Editable } from "../text/draft.js";
import { declaredBy, instancesIn, isModule, portsOf } from "../text/units.js";

export function connectInterfacesByName(draft: Editable): void {
  const { tokens, items } = draft;
  const interfaces = items.filter(({ kind, keyword }) => kind === "unit" && keyword === "interface");
  if (interfaces.length === 0) return;
  draft.warn(interfaces[0].at, {
    code: "partly-read",
    message: "Yosys's read_verilog, which read this design, knows only the plain uses of an interface.",
    hint: "Run ferrite import --check, or install a Yosys that has read_slang.",
  });
  const isInterface = ({ start }: Span): boolean => interfaces.some(({ name }) => name === nameIn(tokens[start]));
  const portLists = new Map(items.filter(isModule).map((unit) => [unit.name, portsOf(tokens, unit)]));
  for (const { module, connections } of instancesIn(tokens, items)) {
    const ports = portLists.get(module) ?? [];
    const buses = ports.filter(isInterface).map((port) => declaredBy(tokens, port));
    if (buses.length === 0) continue;
    const named = connections.map(({ start }) => tokens[start].text === "." && nameIn(tokens[start + 1]));
    for (const [index, connection] of connections.entries()) {
      const { start, end } = connection;
      const port = named[index] || (ports[index] && declaredBy(tokens, ports[index]));
      if (end === start || !port) continue;
      const value = named[index] ? { start: start + 3, end: end - 1 } : connection;
      const isBus = buses.includes(port);
      if (port === "*") {
        const loose = buses.filter((bus) => !named.includes(bus as string));
        draft.replace(connection, ...loose.map((bus) => `.\\${bus} (\\${bus} ),`), connection);
      } else if (isBus && value.end < value.start) {
        draft.replace(connection, `.\\${port} (\\${port} )`);
      } else if (isBus || !named[index]) {
        const hasModport = isBus && tokens[value.end - 2].text === ".";
        draft.replace(connection, `.\\${port} (`, hasModport ? { ...value, end: value.end - 2 } : value, ")");
      }
    }
  }
}
