/** Follows the steady motion of some registers through the logic that reads them. */
import type { NetNode, NodeId, SignalId } from "../../../hdl/backend.js";
import type { Lowering } from "../words/lower.js";
import { select } from "../words/select.js";
import { spreadSign } from "../words/wiring.js";
import { ones, type Word } from "../words/word.js";
import { type Moving, Spans } from "./spans.js";

/** A node's value grows by `step`, at its width, in each of the next `span` cycles. Beyond 64 bits `step` is 0. */
export interface Motion {
  readonly step: Word;
  readonly span: Word;
}

export class Motions {
  readonly spans: Spans;
  /** Spans that end the jump whether or not their node matters. Every motion is true only within them. */
  readonly limits: Word[] = [];
  private readonly still: Motion;
  private readonly motions: Motion[] = [];

  constructor(
    private readonly lowering: Lowering,
    private readonly steps: ReadonlyMap<SignalId, Word>,
  ) {
    this.spans = new Spans(lowering.graph);
    this.still = { step: this.spans.none, span: this.spans.forever };
    const { nodes } = lowering.netlist;
    for (const node of nodes) {
      const isTouched = node.signal !== undefined || node.args.some((id) => this.motions[id] !== this.still);
      const { step, span } = isTouched ? this.follow(node) : this.still;
      this.motions.push(step === this.still.step && span === this.still.span ? this.still : { step, span });
    }
  }

  of(id: NodeId): Motion {
    return this.motions[id];
  }

  /** For how long a node keeps its value. */
  holds(id: NodeId): Word {
    return this.spans.ifStill(this.motions[id].step, this.motions[id].span);
  }

  /** For how long `enable` keeps its value and, if it is high, `span` lasts too. */
  whileEnabled(enable: NodeId, span: Word): Word {
    const { lowering, spans } = this;
    const inner = span === spans.forever ? span : lowering.graph.mux(lowering.bit(enable), span, spans.forever);
    return spans.shortest([this.holds(enable), inner]);
  }

  private moving(id: NodeId, signed = false): Moving {
    const { graph, netlist } = this.lowering;
    const { width } = netlist.nodes[id];
    const bits = graph.convert(this.lowering.limbs(id)[0], true);
    // Flipping the sign bit puts signed values in unsigned order, and leaves steps as they are.
    const value = signed ? graph.binary("xor", bits, 1n << BigInt(width - 1)) : bits;
    return { value, step: this.motions[id].step, width };
  }

  private follow(node: NetNode): Motion {
    const { spans } = this;
    const { op, args, signal, width } = node;
    if (signal !== undefined) return { step: this.steps.get(signal) ?? spans.none, span: spans.forever };
    if (op === "mux" || op === "select") return this.choice(node);
    if (width === 1 && (op === "and" || op === "or")) return this.gate(node);
    const isNarrow = width <= 64 && args.every((id) => this.lowering.netlist.nodes[id].width <= 64);
    const linear = isNarrow && args.some((id) => this.motions[id].step !== spans.none) ? this.linear(node) : undefined;
    if (!linear) return { step: spans.none, span: spans.shortest(args.map((id) => this.holds(id))) };
    const inputs = spans.shortest(args.map((id) => this.motions[id].span));
    if (width > 1 || op === "slice" || inputs !== spans.forever || linear.step !== spans.none) {
      return { step: linear.step, span: spans.shortest([inputs, linear.span]) };
    }
    // A comparison of counters seldom changes. Stopping there, needed or not, spares following it through the control.
    this.limits.push(linear.span);
    return this.still;
  }

  private choice({ op, args, keys = [] }: NetNode): Motion {
    const { lowering, spans } = this;
    const [subject, ...arms] = args;
    const pairs = arms.map((id) => [this.motions[id].step, this.motions[id].span]);
    const cases =
      op === "mux" ? [{ key: 0n, value: pairs[1] }] : keys.map((key, at) => ({ key, value: pairs[at + 1] }));
    const { width } = lowering.netlist.nodes[subject];
    const [step, span] = select(lowering.graph, lowering.limbs(subject), width, cases, pairs[0]);
    return { step, span: spans.shortest([this.holds(subject), span]) };
  }

  /** An `and` with a low input, or an `or` with a high one, holds for as long as that input does. */
  private gate({ op, args: [a, b] }: NetNode): Motion {
    const { lowering, spans } = this;
    const { graph } = lowering;
    const decides = (id: NodeId): Word => (op === "or" ? lowering.bit(id) : graph.not(lowering.bit(id)));
    const [first, second] = this.motions[b] === this.still ? [b, a] : [a, b];
    const both = spans.shortest([this.holds(a), this.holds(b)]);
    const span = graph.mux(decides(first), this.holds(first), graph.mux(decides(second), this.holds(second), both));
    return { step: spans.none, span };
  }

  /** The motion of the operators that can take a moving argument, for as long as their arguments keep theirs. */
  private linear({ op, args, width, low = 0 }: NetNode): Motion | undefined {
    const { spans } = this;
    const { graph } = this.lowering;
    const [a, b] = args.map((id) => this.moving(id, op === "ltSigned" || op === "signExtend"));
    const moves = (step: Word, span = spans.forever): Motion => ({ step: graph.mask(step, width), span });
    const holds = (span: Word): Motion => ({ step: spans.none, span });
    switch (op) {
      case "add":
      case "sub":
        return moves(graph.binary(op, a.step, b.step));
      case "not":
        return moves(graph.binary("sub", spans.none, a.step));
      case "zeroExtend":
      case "signExtend":
        return moves(spreadSign(graph, a.step, a.width), spans.beforeWrap(a));
      case "slice": {
        if (low === 0) return moves(a.step);
        const below = { value: graph.mask(a.value, low), step: graph.mask(a.step, low), width: low };
        const above = graph.binary("sub", a.step, spreadSign(graph, below.step, low));
        return moves(graph.binary("shr", above, low), spans.beforeWrap(below));
      }
      case "eq": {
        const step = graph.mask(graph.binary("sub", a.step, b.step), a.width);
        return holds(spans.beforeMeeting({ ...a, step }, b.value));
      }
      case "orReduce":
      case "andReduce":
        return holds(spans.beforeMeeting(a, graph.constant(true, op === "orReduce" ? 0n : ones(a.width))));
      case "lt":
      case "ltSigned": {
        const firstMoves = spans.ifStill(b.step, spans.beforeCrossing(a, b.value));
        return holds(spans.ifStill(a.step, spans.beforeCrossing(b, a.value), firstMoves));
      }
      case "constant":
      case "signal":
      case "memoryRead":
      case "and":
      case "or":
      case "xor":
      case "mul":
      case "mulSigned":
      case "div":
      case "divSigned":
      case "rem":
      case "remSigned":
      case "shl":
      case "shr":
      case "shrSigned":
      case "xorReduce":
      case "mux":
      case "select":
      case "concat":
        return undefined;
      default:
        return op satisfies never;
    }
  }
}
