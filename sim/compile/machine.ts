import type { FlatNetlist, Netlist, SignalId } from "../../hdl/backend.js";
import type { Machine, MachineOptions, MemoryView, RecordedSignal, Recorder, Stepper } from "../engine.js";
import { CompiledRecorder } from "../vcd/compiled-recorder.js";
import { Design } from "./design.js";
import { control } from "./layout.js";
import { Probes } from "./probes.js";
import { CompiledStepper } from "./stepper.js";
import { type TuningPace, usualPace } from "./tuning/tuner.js";

function fill(cells: MemoryView["cells"], start: number, value: bigint): void {
  for (let [rest, index] = [value, start]; rest > 0n; rest >>= 32n) cells[index++] = Number(rest & 0xffffffffn);
}

/** A design running as WebAssembly. Each piece of code is compiled when it is first needed. */
export class CompiledMachine implements Machine {
  readonly words: Uint32Array;
  /** The netlist that it started with, whose memory every variant shares. */
  private readonly design: Design;
  private readonly variants = new WeakMap<FlatNetlist, Probes>();
  private current: Probes;

  constructor(
    flat: FlatNetlist,
    private readonly options: MachineOptions,
    private readonly pace: TuningPace = usualPace,
  ) {
    this.design = new Design(flat, options);
    this.words = this.design.words;
    this.current = new Probes(this.design);
    this.variants.set(flat, this.current);
    for (const { signal, init = 0n } of flat.registers) fill(this.words, this.slot(signal), init);
    flat.memories.forEach(({ init }, index) => {
      const { cells, stride } = this.memory(index);
      for (const [address, word] of init.entries()) fill(cells, address * stride, word);
    });
  }

  slot(signal: SignalId): number {
    return this.design.layout.addressOf(signal) / 4;
  }

  settle(): void {
    this.current.settle();
  }

  probe(signal: SignalId): void {
    this.current.probe(signal);
  }

  deposit(): void {
    // A slot is the state itself, so there is nothing to pass on.
  }

  memory(index: number): MemoryView {
    const { base, wordBytes } = this.design.layout.memories[index];
    const Cells = wordBytes === 1 ? Uint8Array : wordBytes === 2 ? Uint16Array : Uint32Array;
    const stride = wordBytes / Cells.BYTES_PER_ELEMENT;
    const { buffer } = this.design.memory;
    return { cells: new Cells(buffer, base, this.design.netlist.memories[index].depth * stride), stride };
  }

  stepper(clocks: readonly SignalId[], until?: SignalId): Stepper {
    const compiled = this.onceForEach(({ design }) => new CompiledStepper(design, { clocks, until }, this.pace));
    // Most tests never leave the first variant, and a call less shows in those that step singly.
    const owner = this.current;
    const first = compiled();
    return (edges) => (owner === this.current ? first : compiled()).run(edges);
  }

  interrupt(): void {
    this.words[control.failed / 4] = 1;
  }

  switchTo({ flat }: Netlist): void {
    this.current = this.variants.get(flat) ?? new Probes(new Design(flat, this.options, this.design));
    this.variants.set(flat, this.current);
  }

  count(check: number): number {
    return Number(this.design.read(this.design.checks[check].count, 64));
  }

  record(recorded: readonly RecordedSignal[], write: (bytes: Uint8Array) => void): Recorder {
    const signals = [...new Set(recorded.map(({ signal }) => signal))];
    const compiled = this.onceForEach((probes) => probes.compile(signals));
    return new CompiledRecorder(this.current.design, recorded, () => compiled()(), write);
  }

  close(): void {
    // The garbage collector frees the memory and the code.
  }

  /** Makes code for the current variant, and returns what gives it for whichever is current later. */
  private onceForEach<Made>(make: (variant: Probes) => Made): () => Made {
    let owner = this.current;
    let latest = make(owner);
    const made = new WeakMap([[owner, latest]]);
    return () => {
      if (owner === this.current) return latest;
      latest = made.get(this.current) ?? make(this.current);
      owner = this.current;
      made.set(owner, latest);
      return latest;
    };
  }
}
