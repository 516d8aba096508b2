import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import type { Machine, MachineOptions, MemoryView, RecordedSignal, Recorder, Stepper } from "../engine.js";
import { CompiledRecorder } from "../vcd/compiled-recorder.js";
import { Design } from "./design.js";
import { control } from "./layout.js";
import { compilePhases, compileUntilSettled } from "./program.js";
import { compileStepper } from "./stepper.js";
import { type TuningPace, usualPace } from "./tuning/tuner.js";
import { Code } from "./wasm/code.js";

/** After this many signals have been probed one by one, further ones share code that refreshes every signal. */
const mostSingleProbes = 64;

function fill(cells: MemoryView["cells"], start: number, value: bigint): void {
  for (let [rest, index] = [value, start]; rest > 0n; rest >>= 32n) cells[index++] = Number(rest & 0xffffffffn);
}

/** A design running as WebAssembly. Each piece of code is compiled when it is first needed. */
export class CompiledMachine implements Machine {
  readonly words: Uint32Array;
  private readonly design: Design;
  private readonly outputs: readonly SignalId[];
  private readonly probes = new Map<SignalId, () => void>();
  private settleOutputs?: () => void;
  private settleAll?: () => void;

  constructor(
    flat: FlatNetlist,
    options: MachineOptions,
    private readonly pace: TuningPace = usualPace,
  ) {
    this.design = new Design(flat, options);
    this.words = this.design.words;
    this.outputs = flat.ports.map(({ signal }) => signal);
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
    this.settleOutputs ??= this.compileSettle(this.outputs);
    this.settleOutputs();
  }

  probe(signal: SignalId): void {
    this.settle();
    const refresh = this.probes.get(signal) ?? this.compileProbe(signal);
    refresh();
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
    return compileStepper(this.design, { clocks, until }, this.pace);
  }

  interrupt(): void {
    this.words[control.failed / 4] = 1;
  }

  count(check: number): number {
    return Number(this.design.read(this.design.checks[check].count, 64));
  }

  record(recorded: readonly RecordedSignal[], write: (bytes: Uint8Array) => void): Recorder {
    const refresh = this.compileSettle([...new Set(recorded.map(({ signal }) => signal))]);
    return new CompiledRecorder(this.design, recorded, refresh, write);
  }

  close(): void {
    // The garbage collector frees the memory and the code.
  }

  private compileProbe(signal: SignalId): () => void {
    const { signals } = this.design.netlist;
    if (this.probes.size >= mostSingleProbes && this.design.refresh([signal]).length > 0) {
      this.settleAll ??= this.compileSettle([...signals.keys()]);
      this.probes.set(signal, this.settleAll);
    } else this.probes.set(signal, this.compileSettle([signal]));
    return this.probes.get(signal) as () => void;
  }

  private compileSettle(signals: readonly SignalId[]): () => void {
    const { graph, asyncResets } = this.design;
    const refresh = this.design.refresh(signals);
    if (refresh.length === 0 && asyncResets.length === 0) return () => {};
    const assembly = this.design.newAssembly();
    const main = compilePhases(assembly, graph, [refresh]);
    if (asyncResets.length === 0) return assembly.link(main);
    const code = new Code().op("call", compileUntilSettled(assembly, graph, asyncResets)).op("call", main);
    return assembly.link(assembly.add({ code }));
  }
}
