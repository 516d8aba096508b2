import {
  Bool,
  cat,
  connect,
  Decoupled,
  defineModule,
  Enum,
  fire,
  InputError,
  input,
  instance,
  lit,
  match,
  output,
  reg,
  synchronize,
  UInt,
  Valid,
  when,
} from "ferrite-hdl";
import { Fifo, wrappingCounter } from "ferrite-hdl/generators";

/** A serial line with eight data bits, no parity and one stop bit. */
export interface UartOptions {
  readonly clockHz?: number;
  readonly baud?: number;
}

function cyclesPerBit({ clockHz = 12_000_000, baud = 115_200 }: UartOptions): number {
  const cycles = Math.round(clockHz / baud);
  if (cycles >= 8 && Math.abs((cycles * baud) / clockHz - 1) <= 0.02) return cycles;
  throw new InputError(
    `A ${clockHz} Hz clock cannot make ${baud} baud to within 2%, with at least 8 cycles a bit. Choose a lower baud.`,
  );
}

/** Sends each byte on `tx`, lowest bit first, with no gap between waiting bytes. */
export function UartTransmitter(options: UartOptions = {}) {
  const period = cyclesPerBit(options);
  return defineModule("UartTransmitter", { in: input(Decoupled(UInt(8))), tx: output(Bool) }, (io) => {
    const bitTime = wrappingCounter(period);
    const line = reg(Bool, { init: true });
    // The bits still to send. The stop bit is the highest 1, so zero means that all have gone.
    const waiting = reg(UInt(9), { init: 0 });

    io.in.ready.set(bitTime.last.and(waiting.eq(0)));
    when(fire(io.in), () => {
      line.set(false);
      waiting.set(cat(lit(Bool, true), io.in.bits));
    }).elseWhen(bitTime.last.and(waiting.ne(0)), () => {
      line.set(waiting.bit(0));
      waiting.set(waiting.shr(1));
    });
    io.tx.set(line);
  });
}

/** Samples `rx` in the middle of each bit. A frame with a low stop bit raises `framingError` instead of `out.valid`. */
export function UartReceiver(options: UartOptions = {}) {
  const period = cyclesPerBit(options);
  const ports = { rx: input(Bool), out: output(Valid(UInt(8))), framingError: output(Bool) };
  return defineModule("UartReceiver", ports, (io) => {
    const line = synchronize(io.rx, { init: true });
    const state = reg(Enum("Idle", "Start", "Data", "Stop", "Break"), { init: "Idle" });
    const received = reg(UInt(8));
    const middle = wrappingCounter(period, { clear: state.is("Idle") }).value.eq(Math.floor(period / 2) - 1);
    const dataBit = wrappingCounter(8, { enable: middle.and(state.is("Data")) });

    match(state, {
      Idle: () => when(line.not(), () => state.set("Start")),
      Start: () => when(line, () => state.set("Idle")).elseWhen(middle, () => state.set("Data")),
      Data: () =>
        when(middle, () => {
          received.set(cat(line, received.slice(7, 1)));
          when(dataBit.last, () => state.set("Stop"));
        }),
      Stop: () => when(middle, () => when(line, () => state.set("Idle")).otherwise(() => state.set("Break"))),
      Break: () => when(line, () => state.set("Idle")),
    });

    const atStopBit = state.is("Stop").and(middle);
    connect(io.out, { valid: atStopBit.and(line), bits: received });
    io.framingError.set(atStopBit.and(line.not()));
  });
}

/** Sends back every byte that it receives. The defaults suit a board with a 12 MHz clock. */
export function UartEcho(options: UartOptions = {}) {
  const Receiver = UartReceiver(options);
  const Transmitter = UartTransmitter(options);
  return defineModule("UartEcho", { rx: input(Bool), tx: output(Bool) }, (io) => {
    const receiver = instance(Receiver);
    const backlog = instance(Fifo({ type: UInt(8), depth: 512, storage: "ram" }));
    const transmitter = instance(Transmitter);
    receiver.rx.set(io.rx);
    backlog.in.valid.set(receiver.out.valid);
    backlog.in.bits.set(receiver.out.bits);
    connect(transmitter.in, backlog.out);
    io.tx.set(transmitter.tx);
  });
}
