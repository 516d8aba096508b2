import {
  assert,
  assume,
  at,
  Bool,
  type BoolLike,
  blackBox,
  Clock,
  cat,
  clockDomain,
  connect,
  cover,
  currentDomain,
  Decoupled,
  type DecoupledType,
  DesignError,
  defineModule,
  Enum,
  emitVerilog,
  equal,
  fire,
  flipped,
  type Incoming,
  InputError,
  type Io,
  indexBits,
  inout,
  input,
  instance,
  isModule,
  lit,
  type Module,
  match,
  memory,
  mux,
  output,
  type Port,
  pack,
  printf,
  reg,
  SInt,
  Struct,
  synchronize,
  type Target,
  type Type,
  typeOf,
  UInt,
  unpack,
  Valid,
  type Value,
  Vec,
  when,
  widthOf,
  wire,
  withDomain,
  zero,
} from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";

const Operation = Enum({ Add: 0, Subtract: 1, Multiply: 2, Divide: 4, Shift: 5, Mix: 7 });
export const Request = Struct({ operation: Operation, a: UInt(8), b: UInt(8) });

function calculate({ operation, a, b }: Value<typeof Request>): UInt {
  const result = wire(UInt(16));
  match(operation, {
    Add: () => result.set(a.addWide(b)),
    Subtract: () => result.set(a.subWide(b).extend(16).asUInt()),
    Multiply: () => result.set(a.mul(b)),
    Divide: () => result.set(cat(a.div(b), a.rem(b))),
    Shift: () => result.set(cat(a.shl(b.slice(2, 0)), a.asSInt().shr(2).asUInt())),
    otherwise: () => result.set(cat(a.xor(b).not(), a.and(b).or(1).truncate(5), a.xorR(), a.lt(b), b.bit(7))),
  });
  return result;
}

type StagePorts<T> = { in: Port<"input", DecoupledType<T>>; out: Port<"output", DecoupledType<T>> };

function hold<T extends Type>(type: T, take: BoolLike, value: Incoming<T>): Target<T> {
  const held = reg(type);
  when(take, () => connect(held, value));
  return held;
}

export function Mailbox<T extends Type>(type: T): Module<StagePorts<T>> {
  return defineModule("Mailbox", { in: input(Decoupled(type)), out: output(Decoupled(type)) }, (io) => {
    const state = reg(Enum("Empty", "Full"), { init: "Empty" });
    when(fire(io.in), () => state.set("Full")).elseWhen(fire(io.out), () => state.set("Empty"));
    io.in.ready.set(state.is("Empty"));
    io.out.valid.set(state.is("Full"));
    connect(io.out.bits, hold(type, fire(io.in), io.in.bits));
  });
}

const calculatorPorts = { in: input(Decoupled(Request)), out: output(Decoupled(UInt(16))) };

export const Calculator = defineModule("Calculator", calculatorPorts, (io: Io<typeof calculatorPorts>) => {
  const mailbox = instance(Mailbox(Request));
  const history = memory(UInt(16), { depth: 8, readDuringWrite: "old" });
  const served = reg(UInt(indexBits(8)), { init: 0 });
  connect(mailbox.in, io.in);
  mailbox.out.ready.set(io.out.ready);
  io.out.valid.set(mailbox.out.valid);
  io.out.bits.set(calculate(mailbox.out.bits));
  when(fire(io.out), () => {
    history.write(served, io.out.bits);
    served.set(served.add(1));
    printf`${mailbox.out.bits.operation} gave ${io.out.bits}`;
  });
  cover(served.eq(3), "three served");
});

export const Counter = (limit: number) =>
  defineModule("Counter", { enable: input(Bool), led: output(Bool), count: output(UInt(3)) }, (io) => {
    const count = reg(UInt(3), { init: 0 });
    when(io.enable, () => count.set(mux(count.eq(5), 0, count.add(1))));
    io.count.set(count);
    io.led.set(count.bit(2));
    assume(count.ne(7));
    assert(count.le(limit), "within the limit");
    cover(count.eq(2), "two");
  });

const Pair = Struct({ low: UInt(4), high: SInt(4) });
const Inverter = blackBox("Inverter", { a: input(Bool), y: output(Bool) }, { model: (io) => io.y.set(io.a.not()) });

const Shapes = defineModule(
  "Shapes",
  {
    slow: input(Clock),
    pairs: input(Vec(2, Pair)),
    link: input(Struct({ index: UInt(1), echo: flipped(Bool) })),
    pad: inout(2),
    chosen: output(Valid(Pair)),
    packed: output(UInt(64)),
    looked: output(Vec(2, UInt(8))),
    seen: output(Bool),
  },
  (io) => {
    const pair = at(io.pairs, io.link.index);
    connect(io.chosen, { valid: equal(pair, zero(Pair)).not(), bits: unpack(typeOf(pair), pack(pair)) });
    io.packed.set(cat(lit(UInt(64 - widthOf(io.pairs)), 2n ** 47n), pack(io.pairs)));
    const squares = memory(UInt(8), { depth: 4, init: [0, 1, 4, 9] });
    connect(io.looked, [squares.read(io.pad.in, { enable: true }), squares.readAsync(io.pad.in)]);
    io.pad.out.set(1);
    io.pad.enable.set(false);
    const inverter = instance(Inverter, { name: "inverter" });
    inverter.a.set(io.link.index.bit(0));
    io.link.echo.set(inverter.y);
    const level = reg(Bool, { init: currentDomain().activeLow === false });
    level.set(io.chosen.valid);
    withDomain(clockDomain({ clock: io.slow }), () => io.seen.set(synchronize(level, { stages: 2 })));
  },
  { clock: "aclk", reset: "aresetn", activeLow: true, resetKind: "async" },
);

export function shapes() {
  const sim = simulate(Shapes, { clocks: { slow: { period: 70, phase: 3 } } });
  sim.poke(sim.io.pairs, [
    { low: 1, high: 2 },
    { low: 9, high: -3 },
  ]);
  sim.poke(sim.io.link, { index: 1 });
  sim.poke(sim.io.pad.in, 3);
  const before: number[] = sim.peek(sim.io.looked);
  sim.step(3, { clock: sim.io.slow });
  const packed: bigint = sim.peekBig(sim.io.packed);
  const { chosen, looked, seen, link } = sim.io;
  return { before, packed: packed.toString(16), ...sim.peek({ chosen, looked, seen, echo: link.echo }) };
}

/** Users' own Verilog and constraints name these. */
export function verilogPorts() {
  const verilog: string = emitVerilog(Calculator, { initial: false });
  const header = /module Calculator\s*\(([^;]*)\);/.exec(verilog)?.[1] ?? "";
  return header.split(",").map((port) => port.trim().split(/\s+/).at(-1));
}

export function mistakes() {
  const codesOf = (build: () => Module): string[] => {
    try {
      emitVerilog(build());
      return [];
    } catch (error) {
      if (error instanceof DesignError) return error.faults.map(({ code }) => code);
      return [error instanceof InputError ? "input" : "other"];
    }
  };
  const ports = { a: input(UInt(8)), y: output(UInt(4)) };
  return {
    undriven: codesOf(() => defineModule("Undriven", ports, () => {})),
    tooWide: codesOf(() => defineModule("TooWide", ports, (io) => io.y.set(io.a))),
    areModules: [isModule(Calculator), isModule(ports)],
  };
}
