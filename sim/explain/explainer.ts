import {
  type Cell,
  clockOf,
  locate,
  type NetMemory,
  type NetRegister,
  type Origin,
  resetOf,
  type SignalId,
  spell,
} from "../../hdl/backend.js";
import type { Codec } from "../codec.js";
import type { Known } from "../history/evaluate.js";
import type { Moment, Moments } from "../history/moments.js";
import type { Leaf } from "../leaf.js";
import type { RunningDesign, ValueSource } from "../running-design.js";
import { assignmentsTo, judge, type Verdict } from "./assignments.js";
import { lineAt } from "./excerpts.js";
import { type Explanation, formatNotes, type Note } from "./explanation.js";
import { type LastWrite, lastRead, lastRegisterWrite } from "./last-write.js";
import { describeBits, Report, setsOf } from "./report.js";
import type { Scope, Sources } from "./sources.js";

/** What is found out about one signal at one moment. */
interface Finding extends Partial<Pick<Explanation, "sets" | "writtenIn">> {
  /** Follows the signal's value in the heading. */
  readonly remark?: string;
  readonly notes?: readonly Note[];
  /** The signal that it copies, and when. */
  readonly copy?: { readonly signal: SignalId; readonly age: number };
}

const mostCopies = 8;
const sourceClock = "It is a clock input or a generated clock, which time alone moves.";

/** Says why signals have their values. It holds only until the design moves on. */
export class Explainer {
  constructor(
    private readonly design: RunningDesign,
    private readonly sources: Sources,
    private readonly moments: Moments,
  ) {}

  explain(leaf: Leaf): Explanation {
    const { signal } = leaf;
    if (signal === undefined) return this.explanation(leaf, 0n, 0, { remark: "It has no bits." }, 0);
    if (this.isSourceClock(signal)) {
      const level = BigInt(this.design.signals.read(leaf, true));
      return this.explanation(leaf, level, 0, { remark: sourceClock }, 0);
    }
    const value = this.design.isForced(signal) ? undefined : this.design.valueOf(leaf);
    const finding = value ? this.examineValue(value) : this.examine(signal, 0);
    return this.explanation(leaf, this.sources.read(signal, this.at(0)), 0, finding, mostCopies);
  }

  private explanation(codec: Codec, bits: Known, age: number, finding: Finding, copiesLeft: number): Explanation {
    const { remark, notes = [], sets = [], writtenIn, copy } = finding;
    const from = copy && copiesLeft > 0 ? this.explainCopied(copy.signal, copy.age, copiesLeft - 1) : undefined;
    const value = `${age === 0 ? "is" : "was"} ${describeBits(codec, bits)}`;
    const heading = `${codec.name} ${value} in cycle ${this.at(age).cycle}.`;
    const text = formatNotes(remark ? `${heading} ${remark}` : heading, notes);
    return { name: codec.name, sets, writtenIn, from, toString: () => (from ? `${text}\n${from}` : text) };
  }

  private explainCopied(signal: SignalId, age: number, copiesLeft: number): Explanation {
    const bits = this.sources.read(signal, this.at(age));
    return this.explanation(this.sources.codecOf(signal), bits, age, this.examine(signal, age), copiesLeft);
  }

  private examineValue({ scope, expression, origin }: ValueSource): Finding {
    const report = new Report(this.sources, this.sources.scope(scope), this.at(0));
    return { notes: [noteOn("made by", origin, report.reads(expression))] };
  }

  private examine(signal: SignalId, age: number): Finding {
    if (age === 0 && this.design.isForced(signal)) return { remark: "It is forced." };
    if (this.at(age).wasForced) return { remark: this.moments.whyUnknown(age) };
    const { scope, cell } = this.sources.cellOf(signal);
    if (this.isSourceClock(signal)) return { remark: sourceClock };
    if (cell.role === "input") return this.examineInput(signal, age);
    if (this.design.signals.machine.runsOtherVerilog) return { remark: "It comes from the Verilog in `files`." };
    if (scope.module.blackBox?.files.length) return this.examineVerilog(scope, cell);
    if (cell.role === "readData") return this.examineReadPort(signal, cell, age);
    if (cell.role === "register") return this.examineRegister(signal, scope, cell, age);
    const verdict = judge(assignmentsTo(cell), this.sources.evaluator(scope, this.at(age)));
    return verdict ? this.finding(scope, verdict, this.at(age)) : { remark: "What decided it is not known." };
  }

  /** A model has none of the Verilog's statements, but one that was imported knows their lines. */
  private examineVerilog({ module }: Scope, { assignedAt, register }: Cell): Finding {
    const notes = assignedAt?.location ? [noteOn(register ? "set in" : "made by", assignedAt)] : [];
    return { remark: `It comes from the Verilog of ${module.name}.`, notes };
  }

  private examineInput(signal: SignalId, age: number): Finding {
    const offered = this.at(age).signal(signal);
    if (offered === this.sources.read(signal, this.at(age))) return { remark: "It is an input of the design." };
    const bits = describeBits(this.sources.codecOf(signal), offered);
    return { remark: `The outside offers ${bits}, but a pad reads back the bits that the design drives.` };
  }

  private examineRegister(signal: SignalId, scope: Scope, cell: Cell, age: number): Finding {
    const { registers, domains } = this.design.flat;
    const register = registers.find((each) => each.signal === signal) as NetRegister;
    const domain = domains[register.domain];
    const declared = [noteOn("declared at", cell.origin)];
    if (domain.transparent) return { notes: declared, ...this.examineLatch(scope, cell, this.at(age)) };
    if (this.isHeldInReset(scope, cell, age)) return { remark: "Its asynchronous reset is asserted.", notes: declared };
    const assignments = assignmentsTo(cell);
    const write = lastRegisterWrite(this.moments, age, register, domain, (moment) =>
      judge(assignments, this.sources.evaluator(scope, moment)),
    );
    const found = write.judged ? this.finding(scope, write.judged.verdict, write.judged.moment) : {};
    return { ...found, ...this.dated(write, age), notes: found.notes?.length ? found.notes : declared };
  }

  /** No clock writes a latch, and pokes may open and close it between edges, so history cannot say when it closed. */
  private examineLatch(scope: Scope, cell: Cell, moment: Moment): Finding {
    const evaluate = this.sources.evaluator(scope, moment);
    const enable = cell.register && evaluate(clockOf(cell.register.domain));
    if (enable === 0n)
      return { remark: "It is a closed latch. It keeps what it had when it was last open, or was poked." };
    const verdict = enable === 1n ? judge(assignmentsTo(cell), evaluate) : undefined;
    if (!verdict) return { remark: "It is a latch, and what decided it is not known." };
    return { ...this.finding(scope, verdict, moment), remark: "It is an open latch." };
  }

  /** This asks the source, since the netlist's logic reads past a wire that is forced. */
  private isHeldInReset(scope: Scope, { register }: Cell, age: number): boolean {
    if (register?.init === undefined || register.domain.resetKind !== "async") return false;
    const reset = resetOf(register.domain);
    const asserted = register.domain.activeLow ? 0n : 1n;
    return reset !== undefined && this.sources.evaluator(scope, this.at(age))(reset) === asserted;
  }

  private examineReadPort(signal: SignalId, cell: Cell, age: number): Finding {
    const { memories } = this.design.flat;
    const memory = memories.find(({ reads }) => reads.some(({ data }) => data === signal)) as NetMemory;
    const [port] = memory.reads.filter(({ data }) => data === signal);
    const write = lastRead(this.moments, age, port);
    const address = write.kind === "read" ? write.edge?.node(port.address) : undefined;
    const word = address === undefined ? "" : `  [word ${address} of ${spell(memory, "a memory")}]`;
    return { ...this.dated(write, age), notes: [noteOn("read by", cell.origin, word)] };
  }

  private dated({ kind, age }: LastWrite, from: number): Finding {
    const { cycle, rising } = this.at(age);
    const when = rising & 1 ? `at the end of cycle ${cycle}` : `during cycle ${cycle}`;
    switch (kind) {
      case "set":
        return { writtenIn: cycle, remark: `It was last written ${when}.` };
      case "read":
        return { writtenIn: cycle, remark: `It was read ${when}.` };
      case "reset":
        return { writtenIn: cycle, remark: `It was reset ${when}.` };
      case "changed":
        return { remark: `It has changed since cycle ${cycle}, but how is not known. ${this.moments.whyUnknown(age)}` };
      case "poked":
        return { remark: `In cycle ${cycle} it was poked or forced, or a pulse on an asynchronous reset changed it.` };
      case "unseen":
        return {
          remark: "When it was written is not known: history lacks the edges that pokes and glitches give its clock.",
        };
      case "unwritten": {
        const since = age > from || cycle === 0 ? `No set has written it since cycle ${cycle}.` : "";
        return { remark: `${since} ${this.moments.whyUnknown(age + 1)}`.trim() };
      }
    }
  }

  private finding(scope: Scope, verdict: Verdict, moment: Moment): Finding {
    return {
      sets: setsOf(verdict),
      notes: new Report(this.sources, scope, moment).notes(verdict),
      copy: moment.isLate ? undefined : this.copyOf(scope, verdict, moment),
    };
  }

  private copyOf(scope: Scope, { winners }: Verdict, moment: Moment): Finding["copy"] {
    if (winners.length !== 1) return undefined;
    const [{ assignment }] = winners;
    const { cell, low, value } = assignment;
    if (!value.cell || low !== 0 || value.width !== cell.type.width) return undefined;
    const signal = this.sources.signalOf(scope, value.cell);
    // A named value on the way may be forced.
    const { age } = moment;
    const isSame = this.sources.evaluator(scope, moment)(value) === this.sources.read(signal, this.at(age));
    return isSame ? { signal, age } : undefined;
  }

  /** Where all clocks are inputs, they are explained as any other input is. */
  private isSourceClock(signal: SignalId): boolean {
    const { signals, nodes, generatedClocks = [] } = this.design.flat;
    if (!this.design.levelsMatter && generatedClocks.length === 0) return false;
    const { kind, driver } = signals[signal];
    return kind === "clock" && (driver === undefined || signals[nodes[driver].signal ?? -1]?.kind === "clock");
  }

  private at(age: number): Moment {
    return this.moments.at(age) as Moment;
  }
}

function noteOn(label: string, origin: Origin | undefined, values = ""): Note {
  const location = locate(origin);
  return { label, location, text: lineAt(location) + values };
}
