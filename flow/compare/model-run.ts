/** The built-in simulator, moved one instant at a time. */
import type { FlatNetlist, Netlist, SignalId } from "../../hdl/backend.js";
import { builtIn } from "../../sim/compile/index.js";
import type { Machine, Recorder } from "../../sim/engine.js";
import type { Layout } from "../engines/layout.js";

export class ModelRun {
  /** How often the design's own assertions have failed, or it has asked to end. Neither stops the run. */
  failedChecks = 0;
  readonly machine: Machine;
  private readonly flat: FlatNetlist;
  private readonly movers = new Map<string, () => unknown>();
  /** It brings all its signals up to date at once, which probes do one by one. */
  private readonly recorder: Recorder;
  private time = 0;

  /** Only the signals in `shown` can be read. */
  constructor(
    netlist: Netlist,
    private readonly layout: Layout,
    shown: readonly SignalId[],
  ) {
    this.flat = netlist.flat;
    this.machine = builtIn.start(netlist, {
      onCheck: ({ check }) => {
        if (this.flat.checks[check].kind !== "printf") this.failedChecks++;
      },
    });
    const recorded = shown.map((signal, index) => ({ signal, code: `${index}` }));
    this.recorder = this.machine.record?.(recorded, () => undefined) as Recorder;
  }

  move(changes: ReadonlyMap<SignalId, bigint>): void {
    const clocks = this.layout.clocks.filter((clock) => changes.has(clock));
    const rising = clocks.filter((clock) => changes.get(clock));
    const falling = clocks.filter((clock) => !changes.get(clock));
    if (clocks.length > 0) this.moverOf(rising, falling)();
    for (const [signal, value] of changes) this.write(signal, value);
    this.machine.settle();
    this.recorder.sample(this.time++);
  }

  read(signal: SignalId): bigint {
    return joinWords(this.machine.words, this.machine.slot(signal), this.flat.signals[signal].width);
  }

  readMemory(index: number, address: number): bigint {
    const { cells, stride } = this.machine.memory(index);
    return joinWords(cells, address * stride, this.flat.memories[index].width);
  }

  private write(signal: SignalId, value: bigint): void {
    splitWords(value, this.machine.words, this.machine.slot(signal), this.flat.signals[signal].width);
  }

  private moverOf(rising: SignalId[], falling: SignalId[]): () => unknown {
    const key = `${rising} ${falling}`;
    let mover = this.movers.get(key);
    if (!mover && this.layout.levelsMatter) mover = this.machine.transition?.(rising, falling);
    mover ??= rising.length > 0 ? this.machine.stepper(rising).bind(undefined, 1) : () => undefined;
    this.movers.set(key, mover);
    return mover;
  }
}

export function joinWords(words: ArrayLike<number>, first: number, width: number): bigint {
  let value = 0n;
  for (let word = (width - 1) >> 5; word >= 0; word--) value = (value << 32n) | BigInt(words[first + word]);
  return value;
}

export function splitWords(value: bigint, words: Uint32Array, first: number, width: number): void {
  for (let word = 0; 32 * word < width; word++)
    words[first + word] = Number((value >> BigInt(32 * word)) & 0xffffffffn);
}
