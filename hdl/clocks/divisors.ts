/** Holds stated divisors to what their dividers do. Only one that runs by itself can be judged. */
import type { Fault } from "../design-error.js";
import { coneOf } from "../netlist/cones.js";
import type { FlatNetlist, NetRegister, NodeId, SignalId } from "../netlist/netlist.js";
import { evaluate } from "../netlist/operators.js";
import { locate, type Origin } from "../source/origin.js";
import { isDeclaredInLibrary } from "../warnings/finding.js";

/** The fewest cycles between two rises; `slow` if there are too many to run; `steered` if they depend on other things. */
type Period = number | "slow" | "steered";

export interface StatedDivisor {
  readonly divisor: number;
  readonly period: Period;
  readonly origin: Origin | undefined;
}

type Registers = ReadonlyMap<SignalId | undefined, NetRegister>;

/** For each divider: a few milliseconds. */
const mostEvaluations = 50_000;
const mostNodes = 500;
const mostRises = 16;

/** The user's own: the library's are tested. */
export function statedDivisors(flat: FlatNetlist): StatedDivisor[] {
  const stated = flat.signals.filter(({ divisor, origin }) => divisor !== undefined && !isDeclaredInLibrary(origin));
  if (stated.length === 0) return [];
  const registers: Registers = new Map(flat.registers.map((register) => [register.signal, register]));
  return stated.map(({ divisor = 0, driver, origin }) => ({
    divisor,
    origin,
    period: periodOf(flat, registers, driver as NodeId),
  }));
}

/** A clock that is faster than it says would pass a check of timing that the hardware fails. */
export function divisorFaults(flat: FlatNetlist): Fault[] {
  return statedDivisors(flat)
    .filter(({ divisor, period }) => typeof period === "number" && period < divisor)
    .map((stated) => ({ code: "bad-argument", location: locate(stated.origin), ...explainDivisor(stated) }));
}

export function explainDivisor({ divisor, period }: StatedDivisor): Pick<Fault, "message" | "hint"> {
  return {
    message: `This clock is stated to divide by ${divisor}, but it rises again after ${period} cycles.`,
    hint: `State { divide: ${period} }, or change the divider. Timing is checked at the stated frequency.`,
  };
}

function periodOf(flat: FlatNetlist, registers: Registers, root: NodeId): Period {
  const { nodes, domains } = flat;
  const cone = pastOf(flat, registers, [root]);
  const state = cone.flatMap((node) => registers.get(nodes[node].signal) ?? []);
  const isKnown = (node: NodeId): boolean =>
    nodes[node].op !== "memoryRead" && (nodes[node].op !== "signal" || registers.has(nodes[node].signal));
  const homes = state.map(({ domain }) => domains[domain]);
  if (cone.length > mostNodes || !cone.every(isKnown)) return "steered";
  if (homes.some(({ clock, transparent }) => transparent || clock !== homes[0].clock)) return "steered";
  const resets = new Set(
    pastOf(
      flat,
      registers,
      homes.flatMap(({ reset }) => reset ?? []),
    ),
  );
  if (cone.some((node) => nodes[node].op === "signal" && resets.has(node))) return "steered";
  return periodOfCounterBit(flat, registers, root) ?? measuredPeriod(flat, cone, state, root);
}

/** All that decides these nodes in any cycle, in the order of evaluation. It stops once it is past `mostNodes`. */
function pastOf(flat: FlatNetlist, registers: Registers, roots: readonly NodeId[]): NodeId[] {
  const nextOf = (signal: SignalId): NodeId[] => [registers.get(signal)?.next ?? []].flat();
  return [...coneOf(flat, roots, nextOf, mostNodes)].sort((first, second) => first - second);
}

/** A long counter would take too long to run. */
function periodOfCounterBit({ nodes }: FlatNetlist, registers: Registers, root: NodeId): number | undefined {
  const { op, args, low = 0 } = nodes[root];
  const register = op === "slice" ? registers.get(nodes[args[0]].signal) : undefined;
  const sum = register && nodes[register.next];
  const isCounter =
    sum?.op === "add" && nodes[sum.args[0]].signal === register?.signal && nodes[sum.args[1]].value === 1n;
  return isCounter ? 2 ** (low + 1) : undefined;
}

function measuredPeriod(
  { nodes }: FlatNetlist,
  cone: readonly NodeId[],
  state: readonly NetRegister[],
  root: NodeId,
): Period {
  const widths = cone.map((node) => nodes[node].args.map((arg) => nodes[arg].width));
  const held = new Map<SignalId | undefined, bigint>(
    state.map(({ signal, init = 0n, powerUp = init }) => [signal, powerUp]),
  );
  const values = new Map<NodeId, bigint>();
  const read = (node: NodeId): bigint => values.get(node) as bigint;
  const rises: number[] = [];
  for (let cycle = 0; cycle * cone.length < mostEvaluations && rises.length < mostRises; cycle++) {
    const before = read(root);
    for (const [place, id] of cone.entries()) {
      const node = nodes[id];
      values.set(id, held.get(node.signal) ?? evaluate(node, node.args.map(read), widths[place]));
    }
    if (before === 0n && read(root) === 1n) rises.push(cycle);
    for (const { signal, next } of state) held.set(signal, read(next));
  }
  return rises.length < 2 ? "slow" : Math.min(...rises.slice(1).map((cycle, index) => cycle - rises[index]));
}
