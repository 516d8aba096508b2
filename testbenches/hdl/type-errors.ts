/** Compiled, never run. Each line that ends in `// error` must fail to compile, and no other may. */
import {
  at,
  Bool,
  cat,
  connect,
  Decoupled,
  defineModule,
  Enum,
  equal,
  fire,
  flipped,
  inout,
  input,
  instance,
  lit,
  match,
  memory,
  mux,
  output,
  pack,
  reg,
  SFixed,
  SInt,
  Struct,
  type Type,
  typeOf,
  UFixed,
  UInt,
  unpack,
  Valid,
  Vec,
  when,
  wire,
  zero,
} from "ferrite-hdl";
import { MemoryPort } from "ferrite-hdl/generators";

const Item = Struct({ set: UInt(4), tags: Vec(2, UInt(3)) });
const State = Enum("I", "S", "M");
const Child = defineModule("Child", { in: input(Decoupled(Item)), out: output(Decoupled(Item)) }, (io) =>
  connect(io.out, io.in),
);

defineModule("NoDirection", { count: UInt(8) }, () => {}); // error

const ports = {
  a: input(UInt(8)),
  signed: input(SInt(8)),
  flag: input(Bool),
  list: input(Vec(4, UInt(8))),
  y: output(UInt(8)),
  in: input(Decoupled(Item)),
  out: output(Decoupled(Item)),
  seen: output(Valid(Item)),
  bytes: input(Decoupled(UInt(8))),
  link: output(Struct({ request: Decoupled(Item), response: flipped(Decoupled(Item)) })),
};

defineModule("Top", ports, (io) => {
  const child = instance(Child);
  const state = reg(State, { init: "I" });
  const items = reg(Vec(4, Item));

  io.y.set(io.a.add(1));
  io.a.set(1); // error
  io.in.ready.set(true);
  io.in.valid.set(true); // error
  io.out.ready.set(true); // error
  io.link.response.ready.set(true);
  io.link.response.bits.set.set(1); // error
  child.in.valid.set(true);
  child.out.valid.set(true); // error
  io.a.add(1).set(1); // error

  connect(child.in, io.in);
  connect(io.out, child.out);
  connect(io.link.request, io.link.response);
  connect(io.in, child.in); // error
  connect(child.out, io.out); // error
  connect(io.out, child.in); // error
  connect(io.in, child.out); // error
  connect(io.out, io.bytes); // error
  connect(io.seen, { valid: true, bits: { set: 1, tags: [io.a.truncate(3), 2] } });
  connect(io.seen, { valid: true, bits: { ...io.in.bits, set: 2 } });
  connect(io.seen, { valid: true, bits: { sets: 1, tags: [1, 2] } }); // error
  connect(io.seen, { valid: true }); // error
  connect(io.seen, { valid: io.a, bits: io.in.bits }); // error
  connect(io.in.bits, io.out.bits); // error

  at(items, io.a).set.set(1);
  at(at(items, io.a).tags, io.flag).set(1);
  connect(at(items, io.a), io.in.bits);
  at(io.list, io.a).set(1); // error
  mux(io.flag, items[0], items[1]).set.set(1); // error
  mux(io.flag, io.y, io.y).set(1); // error

  io.y.set(io.a.addSigned(io.signed));
  io.y.set(io.a.add(io.signed)); // error
  io.y.set(io.signed); // error
  io.y.set(mux(io.flag, io.a, io.signed)); // error
  when(io.a.lt(io.signed), () => {}); // error
  when(io.a, () => {}); // error
  io.y.set(mux(io.a, 1, 2)); // error
  io.y.set(cat(io.flag, lit(UInt(7), 3)));
  io.y.set(cat(io.flag, 3)); // error

  state.set(mux(io.flag, "S", "M"));
  state.set("E"); // error
  state.set(mux(io.flag, "S", "E")); // error
  when(state.is("S", "E"), () => {}); // error
  reg(State, { init: "E" }); // error
  match(state, { I: () => {}, otherwise: () => {} });
  match(state, { I: () => {}, S: () => {} }); // error
  match(state, { E: () => {}, otherwise: () => {} }); // error
  when(io.flag, async () => {}); // error
  match(state, { otherwise: async () => {} }); // error
  reg(Decoupled(Item)); // error
});

defineModule("Late", {}, async () => {}); // error

export const Generic = <T extends Type>(type: T) =>
  defineModule("Generic", { in: input(Decoupled(type)), out: output(Decoupled(type)), same: output(Bool) }, (io) => {
    const held = reg(type, { init: zero(type) });
    const next = wire(type);
    const slots = reg(Vec(2, type));
    const words = memory(type, { depth: 4 });
    connect(next, mux(fire(io.in), io.in.bits, held));
    connect(held, unpack(type, pack(next)));
    connect(at(slots, io.in.valid), words.read(0));
    words.write(1, at(slots, io.out.ready));
    io.same.set(equal(held, io.in.bits));
    connect(io.out, io.in);
    connect(io.in, io.out); // error
    connect(io.in.bits, held); // error
    connect(held, io.in.valid); // error
  });

const Sample = SFixed(1, 15);
const Pair = Struct({ re: Sample, gain: UFixed(2, 2) });
Generic(Sample);
Generic(Pair);

defineModule("Real", { ...ports, x: input(Sample), z: output(Sample), pairs: output(Decoupled(Pair)) }, (io) => {
  const held = reg(Pair, { init: { re: -0.5 } });
  const taps = lit(Vec(2, Sample), [0.5, 0.25]);
  io.z.set(io.x.mul(held.gain).add(0.5).convert(Sample, { round: "halfEven", overflow: "saturate" }));
  io.z.set(mux(io.x.lt(0), 0, at(taps, io.flag)));
  at([io.z, held.re], io.flag).set(at([io.x, 0.5], io.flag));
  wire(typeOf(io.x)).set(memory(Sample, { depth: 2, init: [0.5] }).read(0));
  connect(io.pairs.bits, mux(io.flag, held, { re: io.x, gain: 1.25 }));
  connect(io.z, unpack(Sample, cat(io.x)));
  io.z.set(io.signed.asFixed(7));
  io.z.set(io.signed); // error
  io.z.set(1n); // error
  io.x.set(0.5); // error
  io.y.set(io.x); // error
  connect(io.z, io.signed); // error
  connect(reg(SInt(16)), io.x); // error
  io.z.set(io.x.add(io.signed)); // error
  io.z.set(mux(io.flag, io.x, io.signed)); // error
  io.z.set(io.x.truncate(8)); // error
  io.z.setBit(0, true); // error
  io.z.set(io.x.convert(SInt(16))); // error
  io.z.set(io.x.convert(Sample, { round: "nearest" })); // error
});

const Sparse = Struct({ id: UInt(0), data: UInt(8) });
const morePorts = {
  ...ports,
  bus: inout(8),
  bank: inout(8, { enablePerBit: true }),
  sparse: output(Decoupled(Sparse)),
  memory: output(MemoryPort({ addressBits: 8, dataBits: 8 })),
};

defineModule("Bits", morePorts, (io) => {
  match(io.a, { "1???_????": () => {}, "0b00000001": () => {}, 2: () => {}, otherwise: () => {} });
  match(io.a, { "00000010": () => {} }); // error
  match(io.signed, { "1???_????": () => {} }); // error
  when(io.a.matches("1???_????", "00000000"), () => {});
  io.a.matches(3); // error

  io.y.setSliceAt(io.a, 4, io.signed.sliceAt(io.a, 4));
  io.a.setSliceAt(io.a, 4, 0); // error
  io.a.sliceAt(0, io.a); // error
  io.a.sliceAt(io.signed, 4); // error

  io.bank.enable.setBit(io.a, true);
  io.bus.enable.set(io.a); // error
  io.bank.in.set(0); // error

  memory(Item, { depth: 4, init: "items.hex" });
  memory(Item, { depth: 4, init: new URL("file:///items.hex") });
  memory(Item, { depth: 4, init: { file: "items.hex", format: "hexBytes", base: 0x100 } });
  memory(Item, { depth: 4, init: { file: "items.hex", format: "hex" } }); // error

  connect(io.sparse.bits, { data: io.a });
  connect(io.sparse, { valid: true, ready: wire(Bool), bits: { data: 1 } });
  connect(io.sparse, { valid: true, ready: true, bits: { data: 1 } }); // error
  connect(io.sparse.bits, { id: 0 }); // error
  const flags = { isWrite: false, isPrefetch: false, fresh: false };
  connect(io.memory.req.bits, { ...flags, address: io.a, data: 0, mask: 0 });
  connect(io.memory.req.bits, { ...flags, data: 0, mask: 0 }); // error
});
