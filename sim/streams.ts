import { InputError } from "../hdl/index.js";
import { exactBits, show } from "./codec.js";
import { Leaf, leavesOf, mapLeaves, nameOfTree, offsetsOf, pairLeaves, slotsOf, type Tree } from "./leaf.js";
import { WordStream } from "./random.js";
import type { Agent } from "./scheduler.js";
import type { Signals } from "./signals.js";

/** Feeds a `Decoupled` input. An item, once offered, stays offered until the design takes it. */
export interface Source<Item> {
  /** Queues items. The first is offered at once, unless the source stalls. Fields that are left out are 0. */
  push(...items: Item[]): void;
  /** How many items the design has yet to take. */
  readonly pending: number;
  /** The probability, from 0 to 1, of waiting a cycle before offering an item. It may be changed during a run. */
  stall: number;
}

/** Drains a `Decoupled` output. */
export interface Sink<Item> {
  /** What has arrived, oldest first. A test may remove items that it has checked. */
  readonly items: Item[];
  /** The probability, from 0 to 1, that `ready` is low in a cycle. It may be changed during a run. */
  stall: number;
}

export interface StreamPort {
  readonly valid: Leaf;
  readonly ready: Leaf;
  readonly bits: Tree<Leaf>;
}

/** Checks that `port` is a `Decoupled` port which faces the right way. */
export function streamPort(port: Tree<Leaf>, user: "source" | "sink"): StreamPort {
  const { valid, ready, bits } = (port ?? {}) as Partial<StreamPort>;
  if (!(valid instanceof Leaf && ready instanceof Leaf && bits)) {
    throw new InputError(
      `A ${user} needs a Decoupled port, with valid, ready and bits, but ${nameOfTree(port)} is not.`,
    );
  }
  if ((user === "source" ? valid : ready).role !== "input") {
    const [faces, other] = user === "source" ? ["produces", "sink"] : ["consumes", "source"];
    throw new InputError(`The design ${faces} items on ${nameOfTree(port)}, so it needs a ${other}, not a ${user}.`);
  }
  return { valid, ready, bits };
}

/** What sources and sinks share: a port, its payload as a row of words, and random stalls. */
abstract class StreamAgent implements Agent {
  protected readonly words: Uint32Array;
  protected readonly valid: number;
  protected readonly ready: number;
  /** The slot of each word of the payload. */
  protected readonly slots: Int32Array;
  private readonly random: WordStream;
  private probability = 0;

  constructor(
    protected readonly signals: Signals,
    protected readonly port: StreamPort,
    readonly mask: number,
    seed: number,
    stall: number,
  ) {
    signals.checkOwner(port.valid);
    this.words = signals.words;
    this.valid = port.valid.slot;
    this.ready = port.ready.slot;
    this.slots = slotsOf(leavesOf(port.bits));
    // A stream of its own for each port, so that adding an agent changes no other's stalls.
    this.random = new WordStream(seed, port.valid.name);
    this.probability = checkedStall(stall);
  }

  get stall(): number {
    return this.probability;
  }

  set stall(probability: number) {
    this.probability = checkedStall(probability);
    if (probability === 0 || probability === 1) this.signals.change(() => this.drive());
  }

  abstract sample(): void;
  abstract drive(): void;
  abstract pause(): void;

  protected stalls(): boolean {
    return this.probability > 0 && this.random.chance(this.probability);
  }
}

export class StreamSource extends StreamAgent implements Source<unknown> {
  /** Items as rows of words. Encoding them at once puts a bad value's error at the line that pushed it. */
  private queue = new Uint32Array(0);
  private first = 0;
  private end = 0;
  private offering = false;
  private stalled = false;
  private readonly offsets = offsetsOf(leavesOf(this.port.bits));

  get pending(): number {
    return this.end - this.first;
  }

  push(...items: unknown[]): void {
    const stride = this.slots.length;
    const wasEmpty = this.end === this.first;
    this.makeRoom(items.length);
    for (let index = 0; index < items.length; index++) {
      const { bits } = this.port;
      if (bits instanceof Leaf) bits.encode(items[index], this.queue, this.end * stride);
      else pairLeaves(bits, items[index], this.encode);
      this.end++;
    }
    // A task's push shows after the edge, when `drive` runs anyway; but the start of a task has no edge.
    if (wasEmpty) this.signals.change(this.offer);
  }

  sample(): void {
    if (!this.offering || this.words[this.ready] === 0) return;
    this.offering = false;
    this.first++;
  }

  drive(): void {
    if (this.offering) return;
    this.stalled = this.stalls();
    this.words[this.valid] = 0;
    this.offer();
  }

  pause(): void {
    this.offering = false;
    this.words[this.valid] = 0;
  }

  private readonly encode = (leaf: Leaf, value: unknown): void =>
    leaf.encode(value, this.queue, this.end * this.slots.length + (this.offsets.get(leaf) as number));

  private readonly offer = (): void => {
    if (this.offering || this.stalled || this.first === this.end) return;
    const { slots, words, queue } = this;
    const row = this.first * slots.length;
    for (let index = 0; index < slots.length; index++) words[slots[index]] = queue[row + index];
    words[this.valid] = 1;
    this.offering = true;
  };

  private makeRoom(count: number): void {
    const stride = this.slots.length;
    if ((this.end + count) * stride <= this.queue.length) return;
    const grown = new Uint32Array((2 * this.pending + count + 256) * stride);
    grown.set(this.queue.subarray(this.first * stride, this.end * stride));
    this.queue = grown;
    this.end -= this.first;
    this.first = 0;
  }
}

export class StreamSink extends StreamAgent implements Sink<unknown> {
  readonly items: unknown[] = [];
  private big = false;
  private onViolation: ((message: string) => void) | undefined = undefined;
  /** The payload that was offered and not taken on the last edge, if `waiting`. */
  private readonly offered = new Uint32Array(this.slots.length);
  private waiting = false;

  configure(big: boolean, onViolation: ((message: string) => void) | undefined): void {
    const wide = leavesOf(this.port.bits).find(({ width }) => width > exactBits);
    if (wide && !big) {
      throw new InputError(
        `${wide.name} has ${wide.width} bits, but a number holds only ${exactBits} exactly. ` +
          "Use sim.sink(port, { big: true }) to collect bigints.",
      );
    }
    this.big = big;
    this.onViolation = onViolation;
  }

  sample(): void {
    const { words, slots, offered } = this;
    if (this.waiting) this.checkHeld();
    this.waiting = false;
    if (words[this.valid] === 0) return;
    if (words[this.ready] !== 0) this.items.push(mapLeaves(this.port.bits, this.decode));
    else if (this.onViolation) {
      for (let index = 0; index < slots.length; index++) offered[index] = words[slots[index]];
      this.waiting = true;
    }
  }

  drive(): void {
    this.words[this.ready] = this.stalls() ? 0 : 1;
  }

  pause(): void {
    this.waiting = false;
    this.words[this.ready] = 0;
  }

  private readonly decode = (leaf: Leaf): unknown => leaf.decode(this.words, leaf.slot, this.big);

  private checkHeld(): void {
    const { words, slots, offered } = this;
    let same = words[this.valid] !== 0;
    for (let index = 0; same && index < slots.length; index++) same = offered[index] === words[slots[index]];
    if (!same) this.onViolation?.(this.describeViolation());
  }

  private describeViolation(): string {
    if (this.words[this.valid] === 0) return `${this.port.valid.name} fell`;
    const changes = [...offsetsOf(leavesOf(this.port.bits))].flatMap(([leaf, offset]) => {
      const [before, after] = [leaf.describe(this.offered, offset), leaf.describe(this.words, leaf.slot)];
      return before === after ? [] : [`${leaf.name} changed from ${before} to ${after}`];
    });
    return changes.join(", and ");
  }
}

function checkedStall(stall: number): number {
  if (typeof stall === "number" && stall >= 0 && stall <= 1) return stall;
  throw new InputError(`stall is a probability from 0 to 1, but was given ${show(stall)}.`);
}
