import type { Origin } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import type { Agent } from "../agents.js";
import type { Clocks } from "../clocks.js";
import { type Leaf, nameOfTree, type Tree } from "../leaf.js";
import type { ClockOptions, MonitorOptions, SinkOptions, SourceOptions } from "../options.js";
import type { RunningDesign } from "../running-design.js";
import type { Scheduler } from "../scheduler.js";
import type { Signals } from "../signals.js";
import { domainOf } from "./domain.js";
import { StreamMonitor } from "./monitor.js";
import { type Stream, type StreamPort, streamOf, streamPort } from "./port.js";
import { Receiver, type ReceiverOptions } from "./receiver.js";
import { StreamSink } from "./sink.js";
import { StreamSource } from "./source.js";
import { Stalls } from "./stalls.js";

/** What `Streams` needs from its simulation. */
export interface StreamContext {
  readonly design: RunningDesign;
  readonly clocks: Clocks;
  readonly scheduler: Scheduler;
  readonly seed: number;
  /** Fails the test at `origin`, once this edge is complete, with the last cycles of a stream. */
  readonly fail: (message: string, origin: Origin, stream: Stream) => void;
}

/** Makes sources, sinks and monitors, each in the domain of its stream. */
export class Streams {
  /** The `valid` of each port that has a source or a sink. */
  private readonly taken = new Set<Leaf>();
  private readonly signals: Signals;

  constructor(private readonly context: StreamContext) {
    this.signals = context.design.signals;
  }

  source(handles: Tree<Leaf>, options: SourceOptions): StreamSource {
    const { signals } = this;
    const port = streamPort(handles, "source");
    const stalls = new Stalls(port, this.context.seed, options.stall ?? 0);
    return this.takeOver(port, "source", options, (mask) => new StreamSource(signals, port, mask, stalls));
  }

  sink(handles: Tree<Leaf>, options: SinkOptions, origin: Origin): StreamSink {
    const { signals } = this;
    const port = streamPort(handles, "sink");
    const stalls = new Stalls(port, this.context.seed, options.stall ?? 0);
    const receiver = this.receiver(port, "sink", options, origin);
    return this.takeOver(port, "sink", options, (mask) => new StreamSink(signals, port, mask, stalls, receiver));
  }

  monitor(handles: Tree<Leaf>, options: MonitorOptions, origin: Origin): StreamMonitor {
    const { signals } = this;
    const { scheduler } = this.context;
    const stream = streamOf(handles);
    const receiver = this.receiver(stream, "monitor", options, origin);
    return this.attach(
      stream,
      options,
      (mask) => new StreamMonitor(signals, stream, mask, receiver, () => scheduler.cycle),
    );
  }

  private receiver(stream: Stream, user: ReceiverOptions["user"], options: MonitorOptions, origin: Origin): Receiver {
    const { scheduler, fail } = this.context;
    const onViolation = (change: string): void => {
      const message =
        `In cycle ${scheduler.cycle}, ${change} before the item on ${nameOfTree({ valid: stream.valid })} was taken. ` +
        "A producer holds valid and bits until ready is high; if this one need not, pass { checkHandshake: false }.";
      fail(message, origin, stream);
    };
    return new Receiver(this.signals, stream, {
      user,
      big: options.big ?? false,
      onViolation: options.checkHandshake === false ? undefined : onViolation,
    });
  }

  private takeOver<Driver extends StreamSource | StreamSink>(
    port: StreamPort,
    kind: string,
    options: ClockOptions,
    make: (mask: number) => Driver,
  ): Driver {
    if (this.taken.has(port.valid)) {
      const name = nameOfTree({ valid: port.valid });
      throw new InputError(`${name} already has a ${kind}. Keep the first one, and use it again.`);
    }
    const agent = this.attach(port, options, make);
    this.taken.add(port.valid);
    this.signals.change(() => agent.drive());
    return agent;
  }

  private attach<Made extends Agent>(stream: Stream, { clock }: ClockOptions, make: (mask: number) => Made): Made {
    const { signals } = this;
    const { design, clocks, scheduler } = this.context;
    signals.checkOwner(stream.valid);
    const handshake = [stream.valid, stream.ready].flatMap((leaf) => leaf?.signal ?? []);
    const { mask, resets } = domainOf(design.flat, clocks, handshake, clock && clocks.maskOf(clock));
    const agent = make(mask);
    scheduler.attach(
      agent,
      [...resets].map(([signal, level]) => ({ slot: signals.machine.slot(signal), level })),
    );
    return agent;
  }
}
