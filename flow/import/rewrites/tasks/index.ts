/** Turns `$display`, `$finish`, assertions and their kin into probes, and takes out those that cannot run. */
import { holds, isProcedural, type Span, type Syntax, walk } from "../../../sources/outline.js";
import type { Draft, Piece } from "../../text/draft.js";
import type { YosysModule } from "../../yosys-json.js";
import { Expressions } from "./expressions.js";
import { SystemFunctions } from "./functions.js";
import { Occasions } from "./occasions.js";
import { Omissions } from "./omissions.js";
import { placeTasks } from "./placed.js";
import { markText, probeText } from "./probes.js";
import { type Site, Sites } from "./sites.js";
import { isTask, leftOutAs, madeOf } from "./statements.js";

export { ElaborationError } from "./placed.js";

type Placed = readonly [node: Syntax, around: readonly Syntax[]];

export function rewriteTasks(draft: Draft): (design: YosysModule) => YosysModule {
  const omissions = new Omissions(draft);
  const functions = new SystemFunctions(draft, omissions);
  const rewriter = new TaskRewriter(draft, omissions);
  for (const item of draft.items) {
    const hidden = rewriter.rewrite(item);
    functions.rewrite(item, (position) => !hidden.some((span) => holds(span, position)));
  }
  return (design) => {
    const module = functions.complete(placeTasks(design, rewriter.sites, draft, omissions));
    omissions.report();
    return module;
  };
}

class TaskRewriter {
  readonly sites: Site[] = [];
  private readonly describer: Sites;

  constructor(
    private readonly draft: Draft,
    private readonly omissions: Omissions,
  ) {
    this.describer = new Sites(draft);
  }

  /** Returns the spans in which no front end will see a call that asks for a simulator. */
  rewrite(item: Syntax): Span[] {
    const { draft } = this;
    const nodes = [...walk([item])];
    const leftOut = this.findLeftOut(nodes);
    const isGone = ([node, around]: Placed): boolean => [...around, node].some((each) => leftOut.has(each));
    const tasks = nodes.filter((each) => isTask(draft.tokens, each[0]) && !isGone(each));
    if (tasks.length + leftOut.size === 0) return [];
    const expressions = new Expressions(draft, item);
    const isWatching = (node: Syntax): boolean => leftOut.has(node) || isTask(draft.tokens, node);
    const running = this.findRunning(tasks, madeOf(nodes, isWatching), expressions);
    const idle = madeOf(nodes, (node) => isWatching(node) && !running.has(node));
    const marked = new Set<Syntax>();
    const hidden: Span[] = [];
    let removedEnd = 0;
    for (const [node, around] of nodes) {
      if (node.start < removedEnd || node.kind === "arm") continue;
      const site = running.get(node);
      if (leftOut.has(node) || (idle.has(node) && !site)) {
        draft.replace(node, ...(isListed(around) ? [] : ["begin end"]));
        hidden.push(node);
        removedEnd = node.end;
      } else if (isTask(draft.tokens, node)) {
        const holder = around.findLast(isProcedural) ?? around.find(({ kind }) => kind === "assertion") ?? node;
        const probe = site ? this.probe(site, holder, expressions) : [];
        const start = holder !== node ? [] : [node.kind === "assertion" ? "always @*" : "initial"];
        draft.replace(node, ...start, ...(node.kind === "assertion" ? asChoice(node, probe) : probe));
        if (node.kind !== "assertion") hidden.push(node);
        if (site && !marked.has(holder))
          this.mark(holder, holder === node ? around : around.slice(0, around.indexOf(holder)));
        if (site) marked.add(holder);
      }
    }
    return hidden;
  }

  private findLeftOut(nodes: readonly Placed[]): Set<Syntax> {
    const { tokens } = this.draft;
    const groups = new Set(nodes.flatMap(([{ keyword, at }]) => (keyword === "covergroup" ? tokens[at + 1].text : [])));
    const leftOut = new Set<Syntax>();
    for (const [node, around] of nodes) {
      const subject = node.kind === "simple" && groups.has(node.keyword) ? "" : leftOutAs(tokens, node);
      if (subject === undefined || around.some((each) => leftOut.has(each))) continue;
      leftOut.add(node);
      if (subject) this.omissions.add(node.at, `${subject} is left out, since this simulator cannot run it.`);
    }
    return leftOut;
  }

  /** `watching` has the nodes that hold nothing but tasks. */
  private findRunning(
    tasks: readonly Placed[],
    watching: ReadonlySet<Syntax>,
    expressions: Expressions,
  ): Map<Syntax, Site> {
    const running = new Map<Syntax, Site>();
    if (this.draft.options.checks === false) return running;
    const isBlind = (node: Syntax): boolean =>
      watching.has(node) && node.kind !== "timing" && node.head !== undefined && !expressions.isReadable(node.head);
    const occasions = new Occasions(this.draft.tokens, isBlind);
    for (const [node, around] of tasks) {
      // With an `else`, a failure does only what that says.
      if (node.kind === "assertion" && node.children.length > 1) continue;
      const occasion = occasions.of(node, around);
      if (typeof occasion === "string") {
        this.omissions.add(node.at, `${node.keyword} is left out, since it ${occasion}.`, occasion);
      } else if (occasion) running.set(node, this.describer.describe(node, around, occasion, expressions));
    }
    return running;
  }

  private probe(site: Site, holder: Syntax, expressions: Expressions): Piece[] {
    for (const { start } of site.lost) {
      this.omissions.add(start, "This argument is printed as ?, since its value cannot be had here.");
    }
    const values = site.values.map((expression) => ({
      expression,
      isString: expressions.parameterAt(expression) === "string",
    }));
    return probeText(this.draft.frontEnd, holder.at, this.sites.push(site) - 1, values);
  }

  private mark(holder: Syntax, around: readonly Syntax[]): void {
    const pieces = [markText(this.draft.frontEnd, holder.at), holder];
    this.draft.replace(holder, ...(isListed(around) ? pieces : ["begin", ...pieces, "end"]));
  }
}

/** Whether a node is one of a list, where any number may stand in its place. */
function isListed(around: readonly Syntax[]): boolean {
  return /^(unit|block|subroutine)$/.test(around.at(-1)?.kind ?? "unit");
}

function asChoice({ keyword, head, children: [pass, failure] }: Syntax, probe: readonly Piece[]): Piece[] {
  const [passed, failed] = keyword === "cover" ? [probe, []] : [[], failure ? [failure] : probe];
  const action = pass.end > pass.start && pass.keyword !== ";" ? [pass] : [];
  return ["begin if (", head as Span, ") begin", ...passed, ...action, "end else begin", ...failed, "end end"];
}
