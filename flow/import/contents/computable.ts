/** Which expressions Yosys can turn into logic when the variables in them have no values yet. */
import { afterBrackets, ownSpan, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { digitsOf } from "../text/literals.js";
import { namesWord, queries, type Variable, variablesOf } from "../text/variables.js";

const logicalTasks = /^\$(signed|unsigned|(test|value)\$plusargs)$/;
const constantTasks = /^\$(clog2|sformatf|countones|rtoi|itor|ln|log10|exp|sqrt|pow|floor|ceil|a?(sin|cos|tan)h?)$/;
const onlyOfConstants = /^(\w*real(time)?|string|while|repeat|forever|do|disable|break|continue)$/;

export class Computability {
  private readonly subroutines = new Map<string, [Syntax, readonly Syntax[]][]>();
  private readonly realParameters = new Set<string>();
  private readonly verdicts = new Map<Syntax, boolean>();

  constructor(
    private readonly tokens: readonly Token[],
    items: readonly Syntax[],
  ) {
    for (const [node, around] of walk(items)) {
      const { kind, keyword, name = "", head } = node;
      if (kind === "subroutine") this.subroutines.set(name, [...(this.subroutines.get(name) ?? []), [node, around]]);
      if (kind === "unit" && head) this.noteReals(head);
      if (keyword === "parameter" || keyword === "localparam") this.noteReals(node);
    }
  }

  accepts(span: Span, around: readonly Syntax[]): boolean {
    const { tokens } = this;
    const variables = variablesOf(this.tokens, around[0]);
    const mentions = variables.mentionsIn(span, around);
    if (!mentions.every(namesWord) || this.reachedBy(span).length > 0) return false;
    for (let position = span.start; position < span.end; position++) {
      const token = tokens[position];
      if (needsFourStates(token)) return false;
      const isCall = tokens[position + 1]?.text === "(";
      const operands = isCall ? { start: position + 1, end: afterBrackets(tokens, position + 1) } : span;
      const isConstant = (): boolean => variables.mentionsIn(operands, around).length === 0;
      if (token.kind === "system" && !isLogicalTask(token) && !(constantTasks.test(token.text) && isConstant())) {
        return false;
      }
      // A real result makes the whole expression real.
      if (mentions.length > 0 && (this.isReal(token) || /^\$(?!clog2|sformatf)/.test(constantTask(token))))
        return false;
      if (isCall && token.kind === "word" && !this.isLogic(nameIn(token)) && !isConstant()) return false;
    }
    return true;
  }

  /** The variables from outside themselves that the functions and tasks which a span calls use. */
  reachedBy(span: Span): Variable[] {
    const reached: Variable[] = [];
    const called = new Set(this.calledBy(span));
    for (const [subroutine, outside] of called) {
      for (const callee of this.calledBy(subroutine)) called.add(callee);
      for (const [node, inside] of walk([subroutine])) {
        const around = [...outside, ...inside, node];
        const mentions = variablesOf(this.tokens, around[0]).mentionsIn(ownSpan(node), around);
        reached.push(...mentions.map(({ variable }) => variable).filter((each) => !each.around.includes(subroutine)));
      }
    }
    return reached;
  }

  private calledBy({ start, end }: Span): [Syntax, readonly Syntax[]][] {
    return this.tokens.slice(start, end).flatMap((token) => this.subroutines.get(nameIn(token)) ?? []);
  }

  /** Whether a function's loops have fixed bounds, and it needs nothing else that only constants allow. */
  private isLogic(name: string): boolean {
    return (this.subroutines.get(name) ?? []).every(([subroutine, outside]) => {
      if (this.verdicts.has(subroutine)) return this.verdicts.get(subroutine);
      // One that calls itself meets this verdict.
      this.verdicts.set(subroutine, false);
      const { start, end, head } = subroutine;
      const isLogic = this.tokens.slice(start, end).every((token, offset) => {
        const isCall = start + offset >= (head as Span).end && this.tokens[start + offset + 1]?.text === "(";
        if (token.kind === "system") return isLogicalTask(token);
        return !this.isReal(token) && !onlyOfConstants.test(token.text) && (!isCall || this.isLogic(nameIn(token)));
      });
      this.verdicts.set(subroutine, isLogic && this.hasFixedLoops(subroutine, outside));
      return this.verdicts.get(subroutine);
    });
  }

  private hasFixedLoops(subroutine: Syntax, outside: readonly Syntax[]): boolean {
    const counterOf = ({ head }: Syntax): string => {
      const [left] = split(this.tokens, head as Span, "=");
      return nameIn(this.tokens[left.end - 1]);
    };
    return Array.from(walk([subroutine])).every(([node, inside]) => {
      if (node.keyword !== "for") return true;
      const around = [...outside, ...inside, node];
      const counters = around.filter(({ keyword }) => keyword === "for").map(counterOf);
      const mentions = variablesOf(this.tokens, around[0]).mentionsIn(node.head as Span, around);
      return mentions.every(({ variable }) => counters.includes(variable.name));
    });
  }

  private isReal(token: Token): boolean {
    return token.kind === "number" ? /^[\d_]+[.eE]/.test(token.text) : this.realParameters.has(nameIn(token));
  }

  private noteReals({ start, end }: Span): void {
    const { tokens } = this;
    let [name, isDeclaredReal] = ["", false];
    for (let position = start; position < end; position++) {
      const token = tokens[position];
      if (/^(parameter|localparam)$/.test(token.text)) isDeclaredReal = /real/.test(tokens[position + 1].text);
      if (tokens[position + 1]?.text === "=") name = nameIn(token);
      if (name !== "" && (isDeclaredReal || this.isReal(token))) this.realParameters.add(name);
    }
  }
}

/** Later steps of the import lower these, and probes are gone by then. */
function needsFourStates(token: Token): boolean {
  return /^[=!]==$/.test(token.text) || /z/i.test(digitsOf(token));
}

function isLogicalTask({ text }: Token): boolean {
  return logicalTasks.test(text) || queries.test(text);
}

function constantTask({ text }: Token): string {
  return constantTasks.test(text) ? text : "";
}
