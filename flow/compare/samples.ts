/** What the model and the Verilog hold after each move. */
import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import { joinWords, type ModelRun, splitWords } from "./model-run.js";
import type { Pair } from "./pairs.js";

/** A signal that is no pair's has a value only in the model. */
type Subject = Pair | SignalId;

/** Signals' values, one after another in words. */
export class Sample {
  constructor(
    private readonly flat: FlatNetlist,
    private readonly starts: ReadonlyMap<Subject, number>,
    readonly ours: Uint32Array,
    readonly theirs: Uint32Array,
    /** The bits that are X or Z in the Verilog. */
    readonly unknown: Uint32Array,
  ) {}

  model(subject: Subject): bigint {
    return this.join(this.ours, subject);
  }

  verilog(pair: Pair): bigint {
    return this.join(this.theirs, pair);
  }

  unknownBits(pair: Pair): bigint {
    return this.join(this.unknown, pair);
  }

  differingBits(pair: Pair): bigint {
    return (this.model(pair) ^ this.verilog(pair)) & ~this.unknownBits(pair);
  }

  private join(words: Uint32Array, subject: Subject): bigint {
    return joinWords(words, this.starts.get(subject) as number, this.flat.signals[signalOf(subject)].width);
  }
}

function signalOf(subject: Subject): SignalId {
  return typeof subject === "number" ? subject : subject.signal;
}

function inputsAndState({ signals }: FlatNetlist): SignalId[] {
  return [...signals.keys()].filter((signal) => signals[signal].driver === undefined);
}

/** All that a sample needs of the model. */
export function sampledSignals(flat: FlatNetlist, pairs: readonly Pair[]): SignalId[] {
  const shown = pairs.flatMap(({ signal, pad }) => (pad ? [signal, pad.enable] : [signal]));
  return [...new Set([...shown, ...inputsAndState(flat)])];
}

export class Sampler {
  /** Over all samples so far, of outputs and registers. */
  readonly bits = { all: 0, unknown: 0 };
  private readonly starts = new Map<Subject, number>();
  /** For each word of a sample, the machine's. */
  private readonly sources: number[] = [];
  private readonly byCode = new Map<string, Pair[]>();
  private readonly theirs: Uint32Array;
  private readonly unknown: Uint32Array;
  private readonly pads: readonly Pair[];
  /** The pair that each word belongs to. */
  private readonly owners: (Pair | undefined)[] = [];
  private readonly everKnown: Uint32Array;
  private readonly everChanged: Uint32Array;
  private readonly countedBits: number;
  private last?: Sample;

  constructor(
    private readonly flat: FlatNetlist,
    pairs: readonly Pair[],
    private readonly model: ModelRun,
  ) {
    for (const subject of [...pairs, ...inputsAndState(flat)]) {
      const signal = signalOf(subject);
      this.starts.set(subject, this.sources.length);
      for (let word = 0; 32 * word < flat.signals[signal].width; word++) {
        this.sources.push(model.machine.slot(signal) + word);
        this.owners.push(typeof subject === "number" ? undefined : subject);
      }
    }
    for (const pair of pairs) this.byCode.set(pair.code, [...(this.byCode.get(pair.code) ?? []), pair]);
    const { length } = this.sources;
    this.theirs = new Uint32Array(length);
    this.unknown = new Uint32Array(length);
    this.everKnown = new Uint32Array(length);
    this.everChanged = new Uint32Array(length);
    this.pads = pairs.filter(({ pad }) => pad);
    this.countedBits = pairs.reduce((sum, { role, width }) => sum + (role === "wire" ? 0 : width), 0);
  }

  /** Takes a change in the dump. A value that begins with X or Z has more of those before it. */
  readonly hear = (code: string, digits: string): void => {
    for (const pair of this.byCode.get(code) ?? []) {
      const { width } = pair;
      const first = this.starts.get(pair) as number;
      if (width <= 32 && !/[^01]/.test(digits)) {
        this.theirs[first] = Number.parseInt(digits, 2);
        this.unknown[first] = 0;
        continue;
      }
      const whole = digits.padStart(width, digits[0] === "1" ? "0" : digits[0]);
      splitWords(BigInt(`0b${whole.replace(/[^1]/g, "0")}`), this.theirs, first, width);
      splitWords(BigInt(`0b${whole.replaceAll("1", "0").replace(/[^0]/g, "1")}`), this.unknown, first, width);
    }
  };

  /** The present, and the pairs that differ in it. */
  take(): { sample: Sample; differing: Pair[] } {
    const { theirs, unknown, sources, owners, everKnown, everChanged } = this;
    const { words } = this.model.machine;
    const ours = new Uint32Array(sources.length);
    for (let word = 0; word < ours.length; word++) ours[word] = words[sources[word]];
    for (const pair of this.pads) splitWords(this.pinsOf(pair), ours, this.starts.get(pair) as number, pair.width);
    const before = this.last?.ours ?? ours;
    const differing: Pair[] = [];
    for (let word = 0; word < ours.length; word++) {
      const owner = owners[word];
      everChanged[word] |= ours[word] ^ before[word];
      everKnown[word] |= ~unknown[word];
      if (!owner) continue;
      if (unknown[word] !== 0 && owner.role !== "wire") this.bits.unknown += countOnes(unknown[word]);
      if (((ours[word] ^ theirs[word]) & ~unknown[word]) !== 0 && differing.at(-1) !== owner) differing.push(owner);
    }
    this.bits.all += this.countedBits;
    this.last = new Sample(this.flat, this.starts, ours, theirs.slice(), unknown.slice());
    return { sample: this.last, differing };
  }

  wasEverKnown(pair: Pair): boolean {
    return BigInt.asUintN(pair.width, joinWords(this.everKnown, this.starts.get(pair) as number, pair.width)) !== 0n;
  }

  hasChanged(signal: SignalId): boolean {
    return joinWords(this.everChanged, this.starts.get(signal) as number, this.flat.signals[signal].width) !== 0n;
  }

  private pinsOf({ signal, pad, width }: Pair): bigint {
    const { enable, in: offered } = pad as NonNullable<Pair["pad"]>;
    const driven = this.flat.signals[enable].width === width ? this.model.read(enable) : -this.model.read(enable);
    return (this.model.read(signal) & driven) | (this.model.read(offered) & ~driven);
  }
}

function countOnes(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}
