/** The value of anything in a design, now or just before one of the last edges. */
import type { NetNode, NetWritePort, NodeId, SignalId } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import type { Clocks } from "../clocks.js";
import { SimulationError } from "../errors.js";
import { bitsIn, readWord } from "../memory.js";
import type { RunningDesign } from "../running-design.js";
import { evaluateLogic, type Known, type Logic } from "./evaluate.js";
import type { History, Sample } from "./history.js";
import { sizeOf } from "./row-layout.js";

/** The present has a `mask` of 0. */
export interface Moment extends Omit<Sample, "read"> {
  signal(signal: SignalId): Known;
  node(node: NodeId): Known;
  word(memory: number, address: bigint): Known;
}

/** The present, and the past as far as it is asked for. It holds only until the design moves on. */
export class Moments {
  private readonly moments: Moment[];
  private readonly samples: Iterator<Sample>;

  constructor(
    private readonly design: RunningDesign,
    private readonly clocks: Clocks,
    private readonly history: History,
    cycle: number,
  ) {
    this.samples = history.before(cycle);
    this.moments = [this.moment({ cycle, mask: 0, wasForced: false, read: (signal) => this.probe(signal) }, 0)];
  }

  /** The moment so many edges ago. */
  at(age: number): Moment | undefined {
    while (this.moments.length <= age) {
      const { done, value } = this.samples.next();
      if (done) return undefined;
      this.moments.push(this.moment(value, this.moments.length));
    }
    return this.moments[age];
  }

  /** Why what an edge did is not known, as a sentence. Empty if it would come before the simulation began. */
  whyUnknown(age: number): string {
    const moment = this.at(age);
    if (!moment)
      return this.moments[age - 1].cycle === 0 ? "" : "History reaches no further; raise `history`, or look sooner.";
    if (!this.history.hasState) return "Only the built-in simulator keeps a history of registers.";
    if (moment.wasForced) return "History does not cover the cycles in which a signal was forced.";
    return "Before that it depends on a word of a memory which may have been written since.";
  }

  /** Whether a domain's clock rose at the end of a moment. */
  ticks({ mask }: Moment, domain: number): boolean {
    const { nodes, domains } = this.design.flat;
    return (mask & this.clocks.maskOfInput(nodes[domains[domain].clock].signal)) !== 0;
  }

  private moment({ cycle, mask, wasForced, read }: Sample, age: number): Moment {
    const { nodes, signals } = this.design.flat;
    const values = new Map<NetNode, Known>();
    const logic: Logic<NetNode> = {
      argumentsOf: ({ args }) => args.map((id) => nodes[id]),
      readSignal: ({ signal }) => read(signal as SignalId),
      readMemory: ({ memory }, address) => word(memory as number, address),
    };
    // An outside simulator may run Verilog that the netlist only stands in for, as that of a black box.
    const followsNetlist = this.history.hasState && !wasForced;
    const node = (id: NodeId): Known => (followsNetlist ? evaluateLogic(logic, values, nodes[id]) : undefined);
    const signal = (id: SignalId): Known => {
      const { driver } = signals[id];
      return read(id) ?? (driver === undefined ? undefined : node(driver));
    };
    const words = new Map<string, Known>();
    const word = (memory: number, address: bigint): Known => {
      const key = `${memory} ${address}`;
      if (words.has(key)) return words.get(key);
      // Whether the word was written may depend on the word itself.
      words.set(key, undefined);
      words.set(key, this.word(memory, address, age));
      return words.get(key);
    };
    return { cycle, mask, wasForced, signal, node, word };
  }

  private probe(signal: SignalId): Known {
    const { signals, flat } = this.design;
    if (signals.machine.hides?.(signal)) return undefined;
    return unlessRefused(() => {
      signals.machine.probe(signal);
      return bitsIn(signals.words, signals.machine.slot(signal), sizeOf(flat, signal));
    });
  }

  /** History has no copy of the memories, so a word is known only while nothing can have written it since. */
  private word(memory: number, address: bigint, age: number): Known {
    const { depth, writes } = this.design.flat.memories[memory];
    if (address >= depth) return 0n;
    const { cycle, mask } = this.moments[age];
    if (age > 0 && cycle + (mask & 1) <= this.history.memoryWrittenIn) return undefined;
    const mayHit = (moment: Moment, port: NetWritePort): boolean =>
      this.ticks(moment, port.domain) &&
      moment.node(port.enable) !== 0n &&
      (moment.node(port.address) ?? address) === address;
    for (const moment of this.moments.slice(1, age + 1)) {
      if (writes.some((port) => mayHit(moment, port))) return undefined;
    }
    return unlessRefused(() => readWord(this.design.signals.machine.memory(memory), Number(address)));
  }
}

/** An outside simulator refuses what is unknown or hidden, and all but its ports inside an edge or once it is closed. */
function unlessRefused(read: () => bigint): Known {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError || error instanceof SimulationError) return undefined;
    throw error;
  }
}
