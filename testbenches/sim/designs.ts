import {
  assert,
  assume,
  Bool,
  Clock,
  clockDomain,
  cover,
  Decoupled,
  defineModule,
  Enum,
  input,
  instance,
  match,
  memory,
  output,
  printf,
  reg,
  SInt,
  Struct,
  UInt,
  Vec,
  when,
  wire,
  withDomain,
} from "ferrite-hdl";

export const Counter = (width = 8) =>
  defineModule("Counter", { enable: input(Bool), count: output(UInt(width)), full: output(Bool) }, (io) => {
    const total = reg(UInt(width), { init: 0 });
    when(io.enable, () => total.set(total.add(1)));
    io.count.set(total);
    io.full.set(total.andR());
  });

export const Light = Enum("red", "green", "amber");
export const Packet = Struct({ light: Light, offset: SInt(12), flags: Vec(2, Bool) });

export const Echo = defineModule(
  "Echo",
  {
    packet: input(Packet),
    wide: input(UInt(100)),
    signed: input(SInt(53)),
    none: input(UInt(0)),
    same: output(Packet),
    inverse: output(UInt(100)),
    negative: output(SInt(53)),
  },
  (io) => {
    io.same.light.set(io.packet.light);
    io.same.offset.set(io.packet.offset);
    for (const [index, flag] of io.same.flags.entries()) flag.set(io.packet.flags[index]);
    io.inverse.set(io.wide.not());
    io.negative.set(io.signed.neg());
  },
);

export const Crossing = defineModule("Crossing", { go: input(Bool), light: output(Light) }, (io) => {
  const state = reg(Light, { init: "red" });
  match(state, {
    red: () => when(io.go, () => state.set("green")),
    green: () => state.set("amber"),
    amber: () => state.set("red"),
  });
  cover(state.is("amber"), "turns amber");
  io.light.set(state);
});

export const Store = defineModule(
  "Store",
  { write: input(Bool), address: input(UInt(4)), data: input(UInt(8)), word: output(UInt(8)), now: output(UInt(8)) },
  (io) => {
    const words = memory(UInt(8), { depth: 12 });
    const entries = memory(Struct({ valid: Bool, tag: UInt(70) }), { depth: 4 });
    const last = reg(UInt(8));
    when(io.write, () => {
      words.write(io.address, io.data);
      entries.write(io.address.truncate(2), { valid: true, tag: io.data });
      last.set(io.data);
    });
    io.word.set(words.read(io.address));
    io.now.set(entries.readAsync(0).tag.truncate(8).xor(last));
  },
);

export const Nested = defineModule("Nested", { go: input(Bool), count: output(UInt(8)) }, (io) => {
  const crossing = instance(Crossing);
  const greens = instance(Counter());
  const isGreen = wire(Bool);
  crossing.go.set(io.go);
  isGreen.set(crossing.light.is("green"));
  greens.enable.set(isGreen);
  io.count.set(greens.count);
});

export const Doubler = ({ forgets = false } = {}) =>
  defineModule("Doubler", { in: input(Decoupled(UInt(8))), out: output(Decoupled(UInt(9))) }, (io) => {
    const full = reg(Bool, { init: false });
    const held = reg(UInt(9));
    io.in.ready.set(forgets ? true : full.not().or(io.out.ready));
    when(io.in.ready, () => {
      full.set(io.in.valid);
      held.set(io.in.bits.addWide(io.in.bits));
    });
    io.out.valid.set(full);
    io.out.bits.set(held);
  });

export const TwoClocks = defineModule(
  "TwoClocks",
  { slow: input(Clock), slowResetN: input(Bool), fastCount: output(UInt(8)), slowCount: output(UInt(8)) },
  (io) => {
    const fast = reg(UInt(8), { init: 0 });
    fast.set(fast.add(1));
    io.fastCount.set(fast);
    withDomain(clockDomain({ clock: io.slow, reset: io.slowResetN, resetKind: "async", activeLow: true }), () => {
      const slow = reg(UInt(8), { init: 100 });
      slow.set(slow.add(1));
      io.slowCount.set(slow);
    });
  },
);

export const Checked = defineModule("Checked", { value: input(SInt(8)), talk: input(Bool) }, (io) => {
  const age = reg(UInt(8), { init: 0 });
  const light = reg(Light, { init: "green" }); // ferrite-ignore
  age.set(age.add(1));
  when(io.talk, () => printf`value ${io.value} at 0x${age}, ${light}, 100%`);
  assume(io.value.ne(99), "99 is reserved");
  assert(age.lt(200), "too old");
});
