/** Yosys takes a memory's addresses for unsigned, and read_verilog gives one that starts below 0 too few bits. */
import { ownSpan, type Span, walk } from "../../sources/outline.js";
import type { Draft, Piece } from "../text/draft.js";
import { asNumber, boundsOf, isArray, isSlice, type Variable, variablesOf } from "../text/variables.js";
import type { YosysModule } from "../yosys-json.js";

/** For read_slang, each index is made a signed integer. For read_verilog, the array is moved to start at 0. */
export function spareNegativeIndices(draft: Draft): (design: YosysModule) => YosysModule {
  const { tokens } = draft;
  const spared = new Set<string>();
  const withBrackets = ({ start, end }: Span): Span => ({ start: start - 1, end: end + 1 });
  for (const unit of draft.items) {
    const variables = variablesOf(tokens, unit);
    if (!variables.all.some((variable) => lowBoundOf(draft, variable))) continue;
    for (const [node, around] of walk([unit])) {
      for (const { variable, indices, start } of variables.mentionsIn(ownSpan(node), [...around, node])) {
        const [low, [index]] = [lowBoundOf(draft, variable), indices];
        const isDeclaration = start === variable.position;
        if (!low || !index || node.keyword === "foreach" || (!isDeclaration && isSlice(tokens, index))) continue;
        spared.add(variable.name);
        const shift: Piece[] = isMoved(draft, variable) ? ["- (", low, ")"] : ["+ 0"];
        if (!isDeclaration) draft.replace(withBrackets(index), "[", ...asNumber([index]), ...shift, "]");
        else if (isMoved(draft, variable)) {
          const [left, right] = boundsOf(tokens, index);
          draft.replace(withBrackets(index), "[(", ...left, ")", ...shift, ": (", ...right, ")", ...shift, "]");
        }
      }
    }
  }
  return (design) => {
    for (const [path, { start_offset: offset, positions }] of Object.entries(design.memories ?? {})) {
      const name = path.slice(path.lastIndexOf(".") + 1);
      if (offset >= 0 || spared.has(name)) continue;
      spared.add(name);
      draft.warn(positions[0] ?? draft.top.at, {
        code: "negative-index",
        message: `${name} starts at ${offset}, and Yosys may mix up the addresses of such an array.`,
        hint: "Let it start at 0, or write the low bound with its minus sign, as in [-N:N].",
      });
    }
    return design;
  };
}

export function isMoved(draft: Draft, variable: Variable): boolean {
  return (
    draft.frontEnd.name === "verilog" && variable.dimensions.length === 1 && lowBoundOf(draft, variable) !== undefined
  );
}

/** The one bound of the first dimension that is written with a minus sign. */
function lowBoundOf({ tokens }: Draft, variable: Variable): Span | undefined {
  if (!isArray(variable) || !variable.type) return undefined;
  const bounds = boundsOf(tokens, variable.dimensions[0]).map(([piece]) => piece);
  const negative = bounds.filter(
    (bound): bound is Span => typeof bound !== "string" && tokens[bound.start].text === "-",
  );
  return negative.length === 1 ? negative[0] : undefined;
}
