/** Parameters decide which modules and generate blocks are built. A marked wire in each that we ask about tells. */
import { isProcedural, nodesAround, type Syntax } from "../../sources/outline.js";
import type { YosysModule } from "../yosys-json.js";
import { isModule } from "./units.js";

const prefix = "ferrite$built$";

export class BuiltScopes {
  /** The item that each mark stands before. */
  private readonly anchors = new Map<Syntax, number>();
  private built: ReadonlySet<number> | undefined;

  constructor(private readonly items: readonly Syntax[]) {}

  /** Gives a question to put once the design is read. Asked too late for a mark, the answer is yes. */
  watch(position: number): () => boolean {
    const nodes = nodesAround(this.items, position);
    const inner = nodes.findIndex(isProcedural);
    const outer = inner < 0 ? nodes : nodes.slice(0, inner + 1);
    const anchor = outer.findLast(
      (_, depth) => outer[depth - 1]?.kind === "unit" || outer[depth - 1]?.kind === "block",
    );
    if (!anchor || !isModule(nodes[0]) || this.built) return () => true;
    const mark = this.anchors.get(anchor) ?? this.anchors.size;
    this.anchors.set(anchor, mark);
    return () => this.built?.has(mark) ?? true;
  }

  /** Gives each once, since a draft may be printed again. */
  marks(): [before: Syntax, declaration: string][] {
    if (this.built) return [];
    this.built = new Set();
    return Array.from(this.anchors, ([anchor, mark]) => [anchor, `(* keep *) wire ${prefix}${mark} = 1'b0;`]);
  }

  learn({ netnames }: YosysModule): void {
    const marked = Object.keys(netnames).filter((name) => name.includes(prefix));
    this.built = new Set(marked.map((name) => Number(name.slice(name.lastIndexOf("$") + 1))));
  }
}
