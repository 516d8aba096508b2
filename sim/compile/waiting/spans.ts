/**
 * For how many more cycles something stays true of a value that moves by a steady step. Everything here is an `i64`,
 * and steps are in two's complement at the value's width.
 */
import type { Graph } from "../words/graph.js";
import { spreadSign } from "../words/wiring.js";
import { ones, type Word } from "../words/word.js";

export interface Moving {
  readonly value: Word;
  readonly step: Word;
  readonly width: number;
}

export class Spans {
  readonly none: Word;
  readonly forever: Word;

  constructor(private readonly graph: Graph) {
    this.none = graph.constant(true, 0);
    this.forever = graph.constant(true, -1);
  }

  shortest(spans: readonly Word[]): Word {
    const { graph } = this;
    const finite = [...new Set(spans)].filter((span) => span !== this.forever);
    return finite.length === 0 ? this.forever : finite.reduce((a, b) => graph.mux(graph.binary("lt", a, b), a, b));
  }

  /** `span` if the step is 0, and otherwise `otherwise`. */
  ifStill(step: Word, span: Word, otherwise = this.none): Word {
    return this.graph.mux(this.graph.not(step), span, otherwise);
  }

  /** Until it passes either end of its range. */
  beforeWrap(moving: Moving): Word {
    return this.travel(moving, moving.value);
  }

  /** Until it meets or passes `other`, or leaves it. */
  beforeMeeting({ value, step, width }: Moving, other: Word): Word {
    const { graph } = this;
    const gap = graph.mask(graph.binary("sub", value, other), width);
    const apart = this.travel({ value: gap, step, width }, graph.binary("sub", gap, 1));
    return this.ifStill(step, this.forever, graph.mux(graph.not(gap), this.none, apart));
  }

  /** Until it may be on the other side of `other`. */
  beforeCrossing(moving: Moving, other: Word): Word {
    return this.shortest([this.beforeWrap(moving), this.beforeMeeting(moving, other)]);
  }

  /** How many whole steps fit in the room below the value if it falls, or in that above it if it rises. */
  private travel({ value, step, width }: Moving, roomBelow: Word): Word {
    const { graph } = this;
    if (step === this.none) return this.forever;
    const signed = spreadSign(graph, step, width);
    const falls = graph.binary("ltSigned", signed, 0);
    const room = graph.mux(falls, roomBelow, graph.binary("xor", value, ones(width)));
    const speed = graph.mux(falls, graph.binary("sub", this.none, signed), signed);
    const divisor = graph.binary("or", speed, graph.convert(graph.not(speed), true));
    return this.ifStill(step, this.forever, graph.binary("div", room, divisor));
  }
}
