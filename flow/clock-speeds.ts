import {
  type ClockNet,
  ClockTree,
  legalMhz,
  type NodeId,
  requireLegal,
  type SignalId,
  treeOf,
} from "../hdl/backend.js";
import { InputError } from "../hdl/index.js";
import type { AnyBoard, PinMap } from "./boards/board.js";
import { ClockNames } from "./clock-names.js";
import type { ExportedDesign } from "./export-design.js";

/** Two frequencies that differ by less than this share are one, written to fewer figures. */
const sameSpeed = 0.001;

/** In MHz: the speed of every clock input, or of each clock by its name. */
export type Speeds = number | Readonly<Record<string, number>>;

export interface SpeedOptions {
  readonly mhz?: Speeds;
  readonly board?: AnyBoard;
  readonly pins?: PinMap;
  /** Without a board, the frequency of a clock input that has no other. */
  readonly otherwiseMhz?: number;
  /** More names that `mhz` may use: those of clocks inside black boxes. */
  readonly otherNames?: readonly string[];
  /** The clock that a net of the gates is, since `mhz` may use those names too. */
  clockOfNet?(name: string): NodeId | undefined;
}

export interface DesignClocks {
  /** With the frequencies that the design must be timed at. */
  readonly tree: ClockTree;
  /** What that tree was given beyond the source's own. */
  readonly given: ReadonlyMap<SignalId, number>;
  /** As in the source, and as `mhz` takes it. */
  nameOf(clock: ClockNet): string;
  /** The frequency of each clock input that has one, by its name in Verilog. */
  readonly inputs: ReadonlyMap<string, number>;
  /** What `mhz` gives to `otherNames`. */
  readonly others: ReadonlyMap<string, number>;
  readonly warnings: readonly string[];
}

/**
 * A design's clocks, with the frequencies that its source, its board and `mhz` give them. Dividers were made for a
 * frequency that is already known, so `mhz` can only hold that clock to more, and gets a warning.
 */
export function clocksOf(design: ExportedDesign, options: SpeedOptions): DesignClocks {
  const { board, otherNames = [] } = options;
  const { flat } = design.netlist;
  const stated = treeOf(flat);
  const names = new ClockNames(design, stated, board !== undefined, otherNames);
  const given = new Map<SignalId, number>();
  const knownOf = (signal: SignalId, tree = new ClockTree(flat, given)): number | undefined => {
    const clock = tree.ofSignal(signal);
    if (!clock) return given.get(signal) ?? flat.signals[signal].mhz;
    return clock.isBound ? undefined : clock.mhz;
  };

  const ports = [...names.inputs];
  const open = ports.filter(([, { signal }]) => knownOf(signal, stated) === undefined);
  const asked = [
    ...askedSpeeds(
      options.mhz,
      (open.length > 0 ? open : ports).map(([name]) => name),
    ),
  ];
  const others = new Map(asked.filter(([name]) => otherNames.includes(name) && !names.inputs.has(name)));
  const signalOf = (name: string): SignalId => {
    const node = options.clockOfNet?.(name);
    const clock = stated.clocks.find((each) => each.node === node);
    return names.signalOf(clock && !names.has(name) ? names.of(clock) : name);
  };
  const own = asked.filter(([name]) => !others.has(name)).map(([name, mhz]) => ({ name, mhz, signal: signalOf(name) }));
  const placeOf = (signal: SignalId): number => stated.clocks.indexOf(stated.ofSignal(signal) as ClockNet);
  const warnings: string[] = [];
  // Parents come first, since their frequencies decide their children's.
  for (const { name, mhz, signal } of own.sort((a, b) => placeOf(a.signal) - placeOf(b.signal))) {
    const known = knownOf(signal) ?? mhz;
    given.set(signal, Math.max(mhz, known));
    const isOscillator = board && flat.ports.some((port) => port.implicit && port.signal === signal);
    const subject = isOscillator ? `The oscillator of ${board.name}` : `The clock ${name}`;
    if (Math.abs(mhz / known - 1) > sameSpeed) warnings.push(describeDifference(subject, known, mhz));
  }
  for (const [name, { signal, path }] of open.filter(([, { signal }]) => !given.has(signal))) {
    if (board) warnings.push(warnOfUnknown(name, board, Object.hasOwn(options.pins ?? {}, path[0])));
    const mhz = board?.clock.mhz ?? options.otherwiseMhz;
    if (mhz !== undefined) given.set(signal, mhz);
  }

  const tree = new ClockTree(flat, given);
  const inputs = new Map<string, number>();
  for (const [name, { signal }] of ports) {
    const mhz = knownOf(signal, tree);
    if (mhz !== undefined) inputs.set(name, mhz);
  }
  return { tree, given, nameOf: (clock) => names.of(clock), inputs, others, warnings };
}

/** One number is for each of these inputs. */
function askedSpeeds(mhz: Speeds | undefined, inputs: readonly string[]): Map<string, number> {
  if (mhz === undefined) return new Map();
  if (typeof mhz !== "object" || mhz === null) {
    requireLegal("The speed of the clocks", mhz, legalMhz);
    return new Map(inputs.map((name) => [name, mhz]));
  }
  for (const [name, speed] of Object.entries(mhz)) requireLegal(`The speed of ${name}`, speed, legalMhz);
  return new Map(Object.entries(mhz));
}

function describeDifference(subject: string, known: number, asked: number): string {
  const runs = `${subject} runs at ${Number(known.toPrecision(6))} MHz`;
  return asked < known
    ? `${runs}, so it is timed at that, not at ${asked}. To slow it, change the source or the board.`
    : `${runs}, and every divider and PLL in the design is made for that. It is only timed at ${asked} MHz, as a margin.`;
}

/** The first release took a clock whose pin was chosen by hand, so that must go on working. */
function warnOfUnknown(name: string, board: AnyBoard, isChosenByHand: boolean): string {
  const problem = `The clock ${name} has a pin of its own on ${board.name}, and its speed is not known.`;
  const wayOut = `State it as input(Clock, { mhz }), or give it as --mhz ${name}=MHZ.`;
  if (!isChosenByHand) throw new InputError(`${problem} ${wayOut}`);
  return `${problem} It is timed at the oscillator's ${board.clock.mhz} MHz. ${wayOut}`;
}

/** The lines of a PCF file from which nextpnr also works out the speeds of PLLs. */
export function frequencyConstraints(speeds: ReadonlyMap<string, number>): string {
  return Array.from(speeds, ([name, mhz]) => `set_frequency ${name} ${mhz}\n`).join("");
}

/** The part of a result that holds its warnings, which is left out if there are none. */
export function withWarnings(warnings: readonly string[]): { warnings?: readonly string[] } {
  return warnings.length > 0 ? { warnings } : {};
}
