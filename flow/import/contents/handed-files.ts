/** A `$readmemh` that we cannot run ourselves, as in a task or an `always` block, is left to Yosys, with the file's path. */
import { createHash } from "node:crypto";
import { type Span, type Syntax, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft, Piece } from "../text/draft.js";
import { namesIn } from "../text/signals.js";
import { variablesOf } from "../text/variables.js";
import { type Loading, loadingIn, writesIn } from "../text/writes.js";
import { constantOf } from "../yosys-json.js";
import { type DataFiles, textOf } from "./data-files.js";
import { isInitial, type Plan, startOf } from "./plan.js";
import type { Probes } from "./probes.js";
import type { Probe } from "./program.js";
import type { Wiring } from "./wiring.js";

interface Call {
  readonly node: Syntax;
  readonly loading: Loading;
}

export class HandedFiles {
  /** Calls whose files' names only Yosys can work out. They are left out of its first run. */
  private readonly waiting: (Call & { readonly name: Probe })[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly probes: Probes,
    private readonly files: DataFiles,
  ) {}

  findIn(unit: Syntax, { effects }: Plan): void {
    const { draft } = this;
    const variables = variablesOf(draft.tokens, unit);
    const lifted = new Set(effects.map(({ write }) => startOf(write)));
    for (const [node, around] of walk([unit])) {
      const loading = loadingIn(draft.tokens, variables, node, around);
      if (!loading || lifted.has(startOf(loading)) || variables.mentionsIn(loading.file, around).length > 0) continue;
      const name = this.probes.text(loading.file, around);
      if (typeof name === "bigint") draft.replace(node, ...this.withPath({ node, loading }, name));
      else {
        draft.replace(node, "begin end");
        this.waiting.push({ node, loading, name });
      }
      if (draft.frontEnd.name === "verilog" && this.followsAssignment(loading, around))
        this.warnOfOrder({ node, loading });
    }
  }

  /** Puts the waiting calls back, and says whether any is in a part that was built, so that Yosys must run again. */
  restore(wiring: Wiring): boolean {
    for (const call of this.waiting) {
      const { output } = call.name;
      const names = new Set(
        wiring.scopesOf(output).flatMap((scope) => constantOf(wiring.bitsOf(scope + output) ?? []) ?? []),
      );
      const choices = (bits: readonly Piece[]): Piece[] =>
        [...names]
          .filter((name) => name !== 0n)
          .flatMap((name) => {
            const digits = name.toString(16);
            return ["if (", ...bits, `== ${4 * digits.length}'h${digits})`, ...this.withPath(call, name)];
          });
      this.draft.replace(call.node, ...this.probes.withBits([call.loading.file], choices));
    }
    return this.waiting.some(({ name }) => wiring.scopesOf(name.output).length > 0);
  }

  /** A file that is not there keeps its name: only Yosys knows whether the call is reached. */
  private withPath({ node, loading }: Call, name: bigint): Piece[] {
    const request = { position: node.at, file: textOf(name) };
    const rest: Span = { start: loading.file.end, end: node.end };
    if (!this.files.locate(request)) return [`${node.keyword}(${JSON.stringify(request.file)}`, rest];
    const path = this.files.find(request);
    // With this in the text, a changed file is a new run.
    const digest = createHash("sha256").update(this.files.read(path, node.at)).digest("hex");
    return [`/* ${digest} */ ${node.keyword}(${JSON.stringify(path)}`, rest];
  }

  /** A task runs where an `initial` block first names it. */
  private followsAssignment({ target, file }: Loading, around: readonly Syntax[]): boolean {
    const { tokens } = this.draft;
    const [unit] = around;
    const initials = Array.from(walk([unit]), ([node]) => node).filter(isInitial);
    const named = initials.flatMap((initial) => namesIn(tokens, initial));
    const turnOf = (position: number, nodes: readonly Syntax[]): number | undefined => {
      const task = nodes.find(({ keyword }) => keyword === "task");
      if (task) return named.find((each) => nameIn(tokens[each]) === task.name);
      return nodes.some(isInitial) ? position : undefined;
    };
    const turn = turnOf(file.start, around);
    if (!target || turn === undefined) return false;
    return Array.from(writesIn(tokens, [unit])).some(([{ left }, , nodes]) => {
      if (variablesOf(tokens, unit).mentionAt(left.start, nodes)?.variable !== target.variable) return false;
      const own = turnOf(left.start, nodes) ?? Number.POSITIVE_INFINITY;
      return own < turn || (own === turn && left.start < file.start);
    });
  }

  private warnOfOrder({ node, loading }: Call): void {
    this.draft.warn(node.at, {
      code: "initial-order",
      message: `Yosys may load this file before the assignments to ${this.draft.textOf(loading.memory)} above it, which then win.`,
      hint: "Fill the array with plain loops and whole numbers, outside any task, or put all of its words in the file.",
    });
  }
}
