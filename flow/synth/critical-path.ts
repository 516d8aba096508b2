import { innermost, type NodeId, type Origin, readSource, type SourceLocation } from "../../hdl/backend.js";
import { type ExportedDesign, placeInBox } from "../export-design.js";
import { type Cell, type Gates, netsOf } from "./gates.js";
import { deepestPath } from "./logic-path.js";
import { portOfCell } from "./out-of-context.js";
import type { RoutedPath } from "./route.js";
import type { SourceNames, State } from "./source-names.js";
import { holdsState, isRam } from "./targets.js";

/** One line of TypeScript, or of imported Verilog, on the critical path. */
export interface PathStep {
  /** When the signal gets here, from the clock edge. Absent where synthesis left no net of this line to measure. */
  readonly ns?: number;
  /** The Verilog name of the net that was measured. */
  readonly signal?: string;
  readonly location?: SourceLocation;
  /** The text of the line. */
  readonly source?: string;
}

interface Waypoint {
  readonly ns: number;
  readonly signal: string;
  readonly driver?: NodeId;
  readonly line?: string;
}

/**
 * The router names gates, and mapping to LUTs keeps few of the source's nets. So the two ends and the surviving nets
 * are measured, and the design's own deepest logic through them supplies the lines between.
 */
export function criticalPath(
  design: ExportedDesign,
  gates: Gates,
  names: SourceNames,
  { path }: RoutedPath,
): PathStep[] {
  const { flat } = names;
  let elapsed = 0;
  const arrivals = path.map(({ delay }) => {
    elapsed += delay;
    return Math.round(elapsed * 100) / 100;
  });
  const nets = path.flatMap(({ net }, index) =>
    net === undefined ? [] : [{ bit: gates.bitOf(net), ns: arrivals[index - 1] ?? 0 }],
  );
  const waypoints = nets.slice(1).flatMap(({ bit, ns }) =>
    (gates.names.get(bit ?? -1) ?? []).map((signal): Waypoint => {
      const driver = flat.signals[names.signals.get(signal) ?? -1]?.driver;
      const line = driver === undefined ? lineOf(declarationOf(design, gates, signal)) : undefined;
      return { ns, signal, driver, line };
    }),
  );
  const waypointAt = (node: NodeId): Waypoint | undefined =>
    waypoints.find(({ driver, line }) => driver === node || (line && line === lineOf(flat.nodes[node].origin)));

  const ends = [path[0], path[path.length - 1]].map((step) => step.to.cell);
  const [from, to] = ends.map((cell) => stateAt(gates, names, cell));
  const [innerFrom, innerTo] = ends.map((cell) => innerEnd(design, gates, names, cell));
  const isThroughImport = waypoints.some(({ signal }) => names.isImported(signal));
  const originOf = (state: State | undefined, isEnd: boolean): Origin | undefined => {
    if (!state || "memory" in state) return state && flat.memories[state.memory].origin;
    const { origin, assignedAt } = flat.signals[state.signal];
    return (isEnd && assignedAt) || origin;
  };
  const between: PathStep[] = [];
  let latest = 0;
  const nodes =
    from && to && !isThroughImport ? deepestPath(flat, from, to, (node) => waypointAt(node) !== undefined) : [];
  for (const node of nodes) {
    const { origin } = flat.nodes[node];
    const found = waypointAt(node);
    const waypoint = found && found.ns > latest ? found : undefined;
    if (!innermost(origin)) continue;
    latest = waypoint?.ns ?? latest;
    const last = between.at(-1)?.location;
    const step = stepAt(innermost(origin), waypoint?.signal, waypoint?.ns);
    if (last?.file !== step.location?.file || last?.line !== step.location?.line) between.push(step);
    else if (waypoint) between[between.length - 1] = step;
  }
  return [
    stepAt(
      from ? innermost(originOf(from, false)) : innerFrom?.location,
      (from ?? innerFrom)?.name ?? ends[0],
      arrivals[0],
    ),
    ...(nodes.length > 0 ? between : measuredOnly(design, gates, names, waypoints)),
    stepAt(to ? innermost(originOf(to, true)) : innerTo?.location, (to ?? innerTo)?.name ?? ends[1], arrivals.at(-1)),
  ];
}

/** For a path that touches a black box, or ends in a register that synthesis made up for no memory. */
function measuredOnly(
  design: ExportedDesign,
  gates: Gates,
  names: SourceNames,
  waypoints: readonly Waypoint[],
): PathStep[] {
  const steps = waypoints.flatMap(({ signal, ns }) => {
    if (!names.isImported(signal)) {
      const location = innermost(declarationOf(design, gates, signal));
      return location ? [stepAt(location, signal, ns)] : [];
    }
    const aliases = waypoints.filter((other) => other.ns === ns).map((other) => other.signal);
    const isMaker = names.scopeOf(signal) === (names.makerOf(aliases) ?? names.scopeOf(signal));
    return isMaker ? [stepAt(placeInBox(design, gates.module.netnames[signal].attributes?.src), signal, ns)] : [];
  });
  return [...new Map(steps.map((step) => [step.ns, step])).values()];
}

/** The register, memory or port of an imported module's that a path starts or ends at. */
function innerEnd(
  design: ExportedDesign,
  gates: Gates,
  names: SourceNames,
  placed: string,
): { name: string; location?: SourceLocation } | undefined {
  const { name: cellName, cell, port } = endAt(gates, placed);
  const aliases = cell ? gates.outputNames(cell) : [];
  const memory = cell && isRam(cell.type) ? cellName.replace(/(\.\d+)+$/, "") : undefined;
  const name = port ?? memory ?? names.innerRegisterOf(aliases) ?? aliases.find((each) => names.isImported(each));
  if (name === undefined || !names.isImported(name)) return undefined;
  const declared = placeInBox(design, gates.module.netnames[name]?.attributes?.src);
  return { name, location: placeInBox(design, cell?.attributes?.src) ?? declared };
}

function stepAt(location: SourceLocation | undefined, signal: string | undefined, ns: number | undefined): PathStep {
  return {
    ns,
    signal,
    location,
    source: location && readSource(location.file)?.split("\n")[location.line - 1]?.trim(),
  };
}

function lineOf(origin: Origin | undefined): string | undefined {
  const location = innermost(origin);
  return location && `${location.file}:${location.line}`;
}

/** A wire's `src` lists its declaration, on one line, and each instance above it, on several. */
function declarationOf({ sources, verilog }: ExportedDesign, gates: Gates, name: string): Origin | undefined {
  for (const place of gates.module.netnames[name].attributes?.src?.split("|") ?? []) {
    const [, file, line] = /^(.*):(\d+)\.\d+-\2\.\d+$/.exec(place) ?? [];
    if (file === sources[0]) return verilog.origins[Number(line) - 1];
  }
  return undefined;
}

/** nextpnr names a logic cell after its LUT, and packs into it the flip-flop that the LUT feeds. */
function endAt(gates: Gates, placed: string): { name: string; cell?: Cell; port?: string } {
  const name = placed.replace(/_(LC|DFFLC|RAM|DSP)$/, "");
  let cell: Cell | undefined = gates.module.cells[name];
  let port = portOfCell(name);
  if (cell?.type === "SB_LUT4") {
    const [output] = netsOf(cell, "output");
    cell = gates.readers.get(output)?.find(({ type }) => holdsState(type));
    if (!cell) port = Object.entries(gates.module.ports).find(([, { bits }]) => bits.includes(output))?.[0];
  }
  return { name, cell, port };
}

function stateAt(gates: Gates, names: SourceNames, placed: string): State | undefined {
  const { name, cell, port } = endAt(gates, placed);
  const signal = port === undefined ? undefined : names.signals.get(port);
  if (port !== undefined && signal !== undefined) return { name: port, signal };
  return (
    names.memoryOf(name) ?? (cell && (names.stateOf(gates.outputNames(cell)) ?? memoryServedBy(gates, names, cell)))
  );
}

/**
 * To settle a read that meets a write, synthesis puts flip-flops with no name beside a RAM. A gate or two later, they
 * meet its output.
 */
function memoryServedBy(gates: Gates, names: SourceNames, flipFlop: Cell): State | undefined {
  if (!holdsState(flipFlop.type) || gates.outputNames(flipFlop).length > 0) return undefined;
  const gatesAfter = (cell: Cell): Cell[] =>
    netsOf(cell, "output").flatMap((bit) => gates.readers.get(bit)?.filter(({ type }) => !holdsState(type)) ?? []);
  const nearest = gatesAfter(flipFlop);
  const ram = [...nearest, ...nearest.flatMap(gatesAfter)]
    .flatMap((cell) => netsOf(cell, "input").map((bit) => gates.drivers.get(bit)))
    .find((driver) => driver && isRam(driver.type));
  const [name] = Object.entries(gates.module.cells).find(([, cell]) => cell === ram) ?? [];
  return name === undefined ? undefined : names.memoryOf(name);
}
