/** Puts pieces side by side in one machine word, with as few shifts and choices as it can. */
import { groupBy } from "../../../hdl/backend.js";
import type { Graph } from "./graph.js";
import { constantIn } from "./peepholes.js";
import { ones, type Word } from "./word.js";

/** A word of either type, and where its lowest bit goes. */
export interface Piece {
  readonly word: Word;
  readonly position: number;
}

/** Choices among pieces are merged to this depth. Each level may double the code. */
const deepestMerge = 6;

/** Pieces that one condition chooses become one choice between whole values. A register's own value then shows. */
function mergeChoices(graph: Graph, pieces: readonly Piece[], long: boolean, depth: number): Piece[] {
  return groupBy(pieces, (piece) => (piece.word.op === "mux" ? piece.word.args[0] : piece)).map((group) => {
    if (group.length === 1) return group[0];
    const arm = (side: number): Word => {
      const chosen = group.map(({ word, position }) => ({ word: word.args[side], position }));
      return join(graph, chosen, long, depth + 1);
    };
    return { word: graph.mux(group[0].word.args[0], arm(1), arm(2)), position: 0 };
  });
}

/** A piece as `source`, moved up by `distance`, under `mask`. */
function originOf({ word, position }: Piece): { source: Word; distance: number; mask: bigint } {
  const kept = constantIn("and", word);
  const masked = kept === undefined ? word : word.args[0];
  const whole = masked.op === "wrap" ? masked.args[0] : masked;
  const dropped = constantIn("shr", whole);
  const mask = (ones(word.bits) & (kept ?? -1n)) << BigInt(position);
  return { source: dropped === undefined ? whole : whole.args[0], distance: position - Number(dropped ?? 0n), mask };
}

function placed(graph: Graph, { word, position }: Piece, long: boolean): Word {
  return graph.binary("shl", graph.convert(word, long), position);
}

/** Pieces of one word that all move equally far move together. */
function mergeMoves(graph: Graph, pieces: readonly Piece[], long: boolean): Word[] {
  const moves = pieces.map((piece) => ({ piece, ...originOf(piece) }));
  return groupBy(moves, ({ source, distance }) => 256 * source.id + distance).map((group) => {
    const { piece, source, distance } = group[0];
    if (group.length === 1 && (distance !== 0 || source === piece.word)) return placed(graph, piece, long);
    const moved =
      distance < 0
        ? graph.convert(graph.binary("shr", source, -distance), long)
        : graph.binary("shl", graph.convert(source, long), distance);
    return graph.binary(
      "and",
      moved,
      group.reduce((all, { mask }) => all | mask, 0n),
    );
  });
}

/** The pieces must fit, and have no set bit in common. */
export function join(graph: Graph, pieces: readonly Piece[], long: boolean, depth = 0): Word {
  const fewer = graph.optimize && depth < deepestMerge ? mergeChoices(graph, pieces, long, depth) : pieces;
  const words = graph.optimize ? mergeMoves(graph, fewer, long) : fewer.map((piece) => placed(graph, piece, long));
  return words.reduce((all, word) => graph.binary("or", all, word));
}
