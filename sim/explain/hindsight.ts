import type { SignalId } from "../../hdl/backend.js";
import type { Clocks } from "../clocks/clocks.js";
import type { History } from "../history/history.js";
import { type Moment, Moments } from "../history/moments.js";
import type { Leaf } from "../leaf.js";
import type { RunningDesign } from "../running-design.js";
import { Explainer } from "./explainer.js";
import type { Explanation } from "./explanation.js";
import { lastCycles, readByCheck, type Shown, streamsAround } from "./last-cycles.js";
import { Sources } from "./sources.js";

/** Looks back over a simulation, for explanations and for the messages of failures. Until then it does no work. */
export class Hindsight {
  /** The inner signals that are forced. A forced input shows in history like any other. */
  private readonly forced = new Set<SignalId>();
  private known: Sources | undefined = undefined;

  constructor(
    private readonly design: RunningDesign,
    private readonly clocks: Clocks,
    private readonly history: History,
    private readonly cycle: () => number,
  ) {}

  /** Call when the test has written a memory. */
  noteWrite(): void {
    this.history.memoryWrittenIn = this.cycle();
  }

  /** Call when these have been forced or released. */
  noteForces(leaves: readonly Leaf[]): void {
    const { forced, history } = this;
    for (const { signal, role } of this.design.signals.variables.withRegisters(leaves)) {
      if (signal === undefined || role === "input") continue;
      if (this.design.isForced(signal)) forced.add(signal);
      else forced.delete(signal);
    }
    history.setForced(forced.size > 0);
  }

  explain(leaf: Leaf): Explanation {
    return new Explainer(this.design, this.sources(), this.moments()).explain(leaf);
  }

  /** Why these have their values, for the message of a failure. */
  reasons(leaves: readonly Leaf[]): string[] {
    return leaves.map((leaf) => detail(() => String(this.explain(leaf))));
  }

  /** The last cycles and the present one, of the ports and of the signals at fault. */
  recent(culprits: readonly Leaf[]): string {
    return detail(() => {
      const moments = this.moments();
      return lastCycles([...this.columns(moments), moments.at(0) as Moment], this.rows(culprits));
    });
  }

  /** The cycles that led to a check's failure on the last edge: of the streams that it reads, or else of the ports. */
  beforeCheck(check: number): string {
    return detail(() => {
      const moments = this.moments();
      const { checks, domains, nodes } = this.design.flat;
      const { domain } = checks[check];
      const rows = this.rowsOfCheck(check);
      const isOnMain = this.clocks.groupOf(nodes[domains[domain].clock].signal)?.mask === 1;
      if (isOnMain || this.clocks.hasOnlyInputs) return lastCycles(this.columns(moments), rows);
      const own = this.edgesOf(moments, domain);
      if (own) return captioned("Just before each of the last edges of its own clock:", lastCycles(own, rows));
      const table = lastCycles([...this.columns(moments), moments.at(0) as Moment], rows);
      return captioned("At the ends of the main clock's cycles, and now, which may not be what the check saw:", table);
    });
  }

  /** The last edges of a domain, oldest first. Nothing if the latest is not known. */
  private edgesOf(moments: Moments, domain: number): Moment[] | undefined {
    if (moments.isPoked(domain)) return undefined;
    const columns: Moment[] = [];
    for (let age = 1; columns.length < this.history.depth; age++) {
      const moment = moments.at(age);
      const edges = moment && !moments.strays(moment, domain) ? moments.edgesOf(moment, domain) : undefined;
      if (!edges) break;
      columns.unshift(...edges);
    }
    return columns.length > 0 ? columns : undefined;
  }

  private rowsOfCheck(check: number): Shown[] {
    const { flat } = this.design.netlist;
    const sources = this.sources();
    const read = new Set(readByCheck(flat, sources, check));
    const streams = streamsAround(flat, read);
    const shown = streams.length > 0 ? streams : [...this.rows([]).map(({ signal }) => signal), ...read];
    return [...new Set(shown)].map((signal) => ({
      signal,
      codec: sources.codecOf(signal),
      isMarked: read.has(signal),
    }));
  }

  private rows(culprits: readonly Leaf[]): Shown[] {
    const { ports, netlist } = this.design;
    const shown = ports.filter(({ kind }, index) => kind !== "clock" && !netlist.flat.ports[index].implicit);
    return [...new Set([...shown, ...culprits])].flatMap((leaf) =>
      leaf.signal === undefined ? [] : { signal: leaf.signal, codec: leaf, isMarked: culprits.includes(leaf) },
    );
  }

  /** The last edges of the main clock, oldest first. */
  private columns(moments: Moments): Moment[] {
    const columns: Moment[] = [];
    for (let age = 1; columns.length < this.history.depth; age++) {
      const moment = moments.at(age);
      if (!moment) break;
      if (moment.rising & 1) columns.unshift(moment);
    }
    return columns;
  }

  private moments(): Moments {
    this.design.signals.settle();
    return new Moments(this.design, this.clocks, this.history, this.cycle());
  }

  private sources(): Sources {
    this.known ??= new Sources(this.design);
    return this.known;
  }
}

function captioned(caption: string, table: string): string {
  return table && `${caption}\n${table}`;
}

/** Whatever goes wrong in looking back, the test must still hear of its own failure. */
function detail(describe: () => string): string {
  try {
    return describe();
  } catch (error) {
    return `Some details are missing: ${error instanceof Error ? error.message : error}`;
  }
}
