/** Where a module reads and writes its arrays. */
import { ownSpan, type Syntax, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { isArray, type Mention, type Variable, variablesOf } from "./variables.js";
import { assigningIn } from "./writes.js";

export interface Use {
  readonly mention: Mention;
  /** The statement, after the nodes around it. */
  readonly nodes: readonly Syntax[];
  /** Where its operator stands, if it is assigned. */
  readonly operator?: number;
}

export function procedureOf({ nodes }: Use): Syntax | undefined {
  return nodes.find(({ kind }) => kind === "procedure");
}

export function usesOfArrays(tokens: readonly Token[], unit: Syntax): Map<Variable, Use[]> {
  const variables = variablesOf(tokens, unit);
  const arrays = new Map<Variable, Use[]>(
    variables.all.filter((each) => isArray(each) && each.type).map((each) => [each, []]),
  );
  for (const [node, around] of arrays.size > 0 ? walk([unit]) : []) {
    const nodes = [...around, node];
    const isStatement = node.kind === "simple" && node.end > node.at;
    const write = isStatement
      ? assigningIn(tokens, variables, { start: node.at, end: node.end - 1 }, around)
      : undefined;
    for (const mention of variables.mentionsIn(ownSpan(node), nodes)) {
      const isAssigned = mention.start === write?.target.start;
      const use = { mention, nodes, operator: isAssigned ? write.selects.end : undefined };
      if (mention.start !== mention.variable.position) arrays.get(mention.variable)?.push(use);
    }
  }
  return arrays;
}
