/** From a difference in an output or a register, back to where it began. */
import { coneOf, type FlatNetlist, locate, type NodeId, type SourceLocation } from "../../hdl/backend.js";
import type { Pair } from "./pairs.js";
import type { Sample } from "./samples.js";

/** The first signal that is not the same in the model and in the Verilog. */
export interface SignalDifference {
  /** Its path, as `sim.signal` takes it. */
  readonly signal: string;
  /** Counted from 0, at power-up. */
  readonly cycle: number;
  /** As a Verilog literal, such as `8'h3c`. */
  readonly model: string;
  readonly verilog: string;
  readonly location?: SourceLocation;
  /** The output or register that it reached first, which may be itself. */
  readonly reached: string;
}

/** A sample, with the pairs that differ in it for no good reason. */
export interface Moment {
  readonly cycle: number;
  readonly sample: Sample;
  readonly wrong: readonly Pair[];
}

export function firstDifference(flat: FlatNetlist, now: Moment, before: Moment = now): SignalDifference | undefined {
  const register = now.wrong.find(({ role }) => role === "register");
  const reached = register ?? now.wrong.find(({ role }) => role === "output");
  if (!reached) return undefined;
  const held = new Set([reached.signal, ...reached.pieces.map(({ node }) => flat.nodes[node].signal)]);
  const state = flat.registers.filter(({ signal }) => held.has(signal));
  const moment = register ? before : now;
  const roots = register ? state.map(({ next }) => next) : reached.pieces.map(({ node }) => node);
  const source = earliest(flat, roots, moment);
  const found = source ? moment : now;
  const { pair, location } = homeOf(flat, source ?? reached, found);
  return {
    signal: pair.name,
    cycle: found.cycle,
    model: literal(pair.width, found.sample.model(pair), 0n),
    verilog: literal(pair.width, found.sample.verilog(pair), found.sample.unknownBits(pair)),
    location,
    reached: homeOf(flat, reached, now).pair.name,
  };
}

/** Of the wrong signals that these nodes are computed from, one that is computed from no other. */
function earliest(flat: FlatNetlist, roots: readonly NodeId[], { wrong, sample }: Moment): Pair | undefined {
  const cone = coneOf(flat, roots);
  const ranked = wrong.flatMap((pair) =>
    wrongPieces(pair, sample).flatMap(({ node }) => (cone.has(node) ? [{ pair, node }] : [])),
  );
  return ranked.sort((a, b) => a.node - b.node)[0]?.pair;
}

/** Where a wrong value is made, and of its names in the modules that it passes through, the one nearest to there. */
function homeOf(flat: FlatNetlist, pair: Pair, { wrong, sample }: Moment): { pair: Pair; location?: SourceLocation } {
  const { nodes, signals } = flat;
  const [piece] = wrongPieces(pair, sample);
  const node = piece && nodes[piece.node];
  const { assignedAt, origin } = signals[node?.signal ?? pair.signal];
  const made = locate((node?.op === "signal" ? undefined : node?.origin) ?? assignedAt ?? origin);
  const namesakes = wrong.filter((each) => wrongPieces(each, sample).some((other) => other.node === piece?.node));
  const distance = ({ signal, name }: Pair): number => {
    const declared = locate(signals[signal].origin);
    const lines =
      made && declared?.file === made.file ? Math.abs(made.line - declared.line) : Number.MAX_SAFE_INTEGER / 4;
    return 2 * lines + Number(signals[signal].name !== name);
  };
  return { pair: namesakes.sort((a, b) => distance(a) - distance(b))[0] ?? pair, location: made };
}

function wrongPieces(pair: Pair, sample: Sample): Pair["pieces"] {
  const differing = sample.differingBits(pair);
  return pair.pieces.filter(({ at, width }) => BigInt.asUintN(width, differing >> BigInt(at)) !== 0n);
}

function literal(width: number, value: bigint, unknown: bigint): string {
  if (unknown === 0n) return `${width}'h${value.toString(16).padStart(Math.ceil(width / 4), "0")}`;
  const digits = [...value.toString(2).padStart(width, "0")];
  const isUnknown = (index: number): boolean => ((unknown >> BigInt(width - 1 - index)) & 1n) === 1n;
  return `${width}'b${digits.map((digit, index) => (isUnknown(index) ? "x" : digit)).join("")}`;
}
