import { closeSync, fstatSync } from "node:fs";
import { resolve } from "node:path";
import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import { openInPlace, writeFully } from "../../host/files.js";
import type { ClockGroup } from "../clocks.js";
import type { Machine, Recorder } from "../engine.js";
import type { Hierarchy } from "../hierarchy.js";
import { type VcdHeader, vcdHeader } from "./header.js";
import { probingRecorder } from "./probing-recorder.js";
import { recode } from "./recode.js";

/** Waveforms with text still in a buffer. */
const unfinished = new Set<Vcd>();
let finishesOnExit = false;

/**
 * Streams a waveform to a file. What a cycle holds is known only when it ends, so the values that follow an edge are
 * written just before the next one: pokes appear at the start of their cycle, as if from a register.
 */
export class Vcd {
  private file = "";
  private header: VcdHeader;
  private descriptor: number | undefined;
  private recorder: Recorder;
  /** Whether signals that are one net share a code, and whether they still may. */
  private shares = true;
  private mayShare = true;
  /** Picoseconds in one unit of the file's time. */
  private readonly unit: number;
  /** When the last edge was, and when each group's clocks fall (never, if they are low). */
  private now = 0;
  private readonly falls: number[];
  /** Whether the file lacks something. */
  private waiting = false;
  /** Once a write has failed the file has a hole, so nothing later may pass it off as whole. */
  private failure: unknown;

  constructor(
    private readonly flat: FlatNetlist,
    private readonly hierarchy: Hierarchy,
    private readonly machine: Machine,
    private readonly groups: readonly ClockGroup[],
  ) {
    this.falls = groups.map(() => Number.POSITIVE_INFINITY);
    const times = groups.flatMap(({ period, next }) => [period, next, highTime(period)]);
    this.unit = [1000, 100, 10].find((unit) => times.every((time) => time % unit === 0)) ?? 1;
    this.header = this.newHeader();
    this.recorder = this.newRecorder();
  }

  /** Makes ready for a wire that differs from its driver. What is already written is rewritten, once. */
  separateWires(): void {
    this.mayShare = false;
  }

  /** Begins a file at the time of the last edge. Any earlier one must be finished. */
  start(file: string): void {
    this.descriptor = openInPlace(file, "w");
    this.file = resolve(file);
    this.failure = undefined;
    // A pipe could not be rewritten later.
    if (!fstatSync(this.descriptor).isFile()) this.separateWires();
    if (this.shares !== this.mayShare) this.stopSharing();
    this.write(Buffer.from(this.header.text));
    this.recorder.restart();
    const lastEdges = this.groups.map(({ first, next, period }) => (next > first ? next - period : -1));
    this.now = Math.max(0, ...lastEdges);
    for (const [index, edge] of lastEdges.entries()) {
      const falls = edge + highTime(this.groups[index].period);
      this.setLevel(index, edge >= 0 && falls > this.now ? falls : undefined);
    }
    this.finishLater();
  }

  /** Writes the cycle that these edges end, and raises their clocks. */
  beforeEdge(mask: number): void {
    const { groups, falls, unit } = this;
    const edge = groups[31 - Math.clz32(mask)].next;
    this.sample();
    for (let time = soonest(falls); time <= edge; time = soonest(falls)) {
      for (let index = 0; index < groups.length; index++) if (falls[index] === time) this.setLevel(index, undefined);
      if (time < edge) this.recorder.sampleClocks(time / unit);
    }
    this.now = edge;
    if (!this.waiting) this.finishLater();
  }

  afterEdge(mask: number): void {
    for (let index = 0; index < this.groups.length; index++)
      if (mask & (1 << index)) this.setLevel(index, this.now + highTime(this.groups[index].period));
  }

  /** Completes the file. The simulation may go on, and add to it. */
  finish(): void {
    if (!this.waiting) return;
    this.waiting = false;
    unfinished.delete(this);
    try {
      this.sample();
      this.recorder.flush();
    } finally {
      if (this.descriptor !== undefined) closeSync(this.descriptor);
      this.descriptor = undefined;
    }
  }

  private sample(): void {
    if (this.shares !== this.mayShare) {
      const before = this.header;
      this.recorder.flush();
      if (this.descriptor !== undefined) closeSync(this.descriptor);
      this.descriptor = undefined;
      this.stopSharing();
      this.guarded(() => recode(this.file, before, this.header));
    }
    this.recorder.sample(this.now / this.unit);
  }

  private stopSharing(): void {
    this.shares = false;
    this.header = this.newHeader();
    this.recorder = this.newRecorder();
  }

  private newHeader(): VcdHeader {
    const hides = (signal: SignalId): boolean => this.machine.hides?.(signal) ?? false;
    return vcdHeader(this.flat, this.hierarchy, { picoseconds: this.unit, hides, shares: this.shares });
  }

  private newRecorder(): Recorder {
    const { flat, machine, header } = this;
    const write = (bytes: Uint8Array): void => this.write(bytes);
    return machine.record?.(header.recorded, write) ?? probingRecorder(flat, machine, header.recorded, write);
  }

  /** A test need not close its simulation: the file is completed as soon as the test returns or waits. */
  private finishLater(): void {
    this.waiting = true;
    unfinished.add(this);
    queueMicrotask(() => this.finish());
    if (finishesOnExit) return;
    finishesOnExit = true;
    // This goes first, since drafts are removed at exit too.
    process.prependOnceListener("exit", () => {
      for (const vcd of unfinished) vcd.finish();
    });
  }

  /** Makes a group's clocks high until a time, or low. */
  private setLevel(group: number, highUntil: number | undefined): void {
    const { leaves } = this.groups[group];
    const level = highUntil === undefined ? 0 : 1;
    for (let index = 0; index < leaves.length; index++) this.machine.words[leaves[index].slot] = level;
    this.falls[group] = highUntil ?? Number.POSITIVE_INFINITY;
  }

  private write(bytes: Uint8Array): void {
    this.guarded(() => {
      this.descriptor ??= openInPlace(this.file, "a");
      writeFully(this.descriptor, bytes, this.file);
    });
  }

  private guarded(action: () => void): void {
    if (this.failure) throw this.failure;
    try {
      action();
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }
}

function highTime(period: number): number {
  return Math.floor(period / 2);
}

function soonest(times: readonly number[]): number {
  let least = times[0];
  for (let index = 1; index < times.length; index++) if (times[index] < least) least = times[index];
  return least;
}
