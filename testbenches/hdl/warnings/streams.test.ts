import {
  Bool,
  connect,
  Decoupled,
  defineModule,
  fire,
  type Incoming,
  type Io,
  input,
  instance,
  match,
  output,
  reg,
  UInt,
  Valid,
  when,
  wire,
} from "ferrite-hdl";
import { Fifo, StreamFork } from "ferrite-hdl/generators";
import { describe, expect, test } from "vitest";
import { codesOf, warningsOf } from "./support.js";

const Byte = UInt(8);
const Bytes = Decoupled(Byte);
const fifo = (depth = 2) => instance(Fifo({ type: Byte, depth }));

function buffered(source: Incoming<typeof Bytes>, depth?: number) {
  const queue = fifo(depth);
  connect(queue.in, source);
  return queue.out;
}

describe("consumers", () => {
  const ports = {
    in: input(Bytes),
    a: output(Bytes),
    b: output(Bytes),
    seen: output(Valid(Byte)),
    pick: input(Bool),
  };
  type Body = (io: Io<typeof ports>) => void;
  const design = (body: Body) =>
    defineModule("Top", ports, (io) => {
      for (const port of [io.a, io.b, io.seen]) {
        port.valid.set(false);
        port.bits.set(0);
      }
      io.in.ready.set(false);
      body(io);
    });

  const mistakes: Record<string, Body> = {
    "connected twice": (io) => {
      connect(io.a, io.in);
      connect(io.b, io.in); // here
    },
    "connected in a loop": (io) => {
      for (const port of [io.a, io.b]) connect(port, io.in); // here
    },
    "through a helper": (io) => {
      connect(io.a, buffered(io.in));
      connect(io.b, buffered(io.in)); // here
    },
    "from a child": (io) => {
      const items = buffered(io.in);
      connect(io.a, items);
      connect(io.b, { ...items, bits: items.bits.not() }); // here
    },
    "through a wire": (io) => {
      const items = wire(Bytes);
      connect(items, io.in);
      connect(io.a, items);
      connect(io.b, items); // here
    },
    "through two named wires": (io) => {
      const [valid, ready] = [wire(Bool, { name: "x_valid" }), wire(Bool, { name: "x_ready" })];
      const items = { ...io.in, valid, ready };
      valid.set(io.in.valid);
      io.in.ready.set(ready);
      connect(io.a, items);
      connect(io.b, items); // here
    },
    "by hand, under gates": (io) => {
      io.a.valid.set(io.in.valid.and(io.pick));
      io.in.ready.set(io.a.ready.and(io.pick));
      io.b.valid.set(io.in.valid.and(io.pick));
      io.in.ready.set(io.b.ready.and(io.pick)); // here
    },
    "by hand, with one ready forgotten": (io) => {
      connect(io.a, io.in);
      io.b.valid.set(io.in.valid); // here
    },
    "by a fork that offers an item again to the one that has taken it": (io) => {
      io.a.valid.set(io.in.valid);
      io.b.valid.set(io.in.valid); // here
      io.in.ready.set(io.a.ready.and(io.b.ready));
    },
    "to a state machine and a port": (io) => {
      const busy = reg(Bool, { init: false });
      io.in.ready.set(busy.not());
      busy.set(fire(io.in));
      connect(io.b, io.in); // here
    },
    "to a port, and a counter that is always ready": (io) => {
      const count = reg(Byte);
      connect(io.a, io.in);
      io.in.ready.set(true); // here
      when(io.in.valid, () => count.set(count.add(1)));
    },
    "to that counter first": (io) => {
      const count = reg(Byte);
      io.in.ready.set(true);
      when(io.in.valid, () => count.set(count.add(1)));
      connect(io.a, io.in); // here
    },
    "within one arm": (io) => {
      when(io.pick, () => {
        connect(io.a, io.in);
        connect(io.b, io.in); // here
      });
    },
    "to one always, and another sometimes": (io) => {
      connect(io.a, io.in);
      when(io.pick, () => connect(io.b, io.in)); // here
    },
    "to unlike lanes that are joined": (io) => {
      const near = buffered(io.in, 2);
      const far = buffered(io.in, 8); // here
      io.a.valid.set(near.valid.and(far.valid));
      for (const lane of [near, far]) lane.ready.set(fire(io.a));
    },
  };
  test.each(Object.keys(mistakes))("a stream is shared: %s", (name) => {
    expect(codesOf(design(mistakes[name]))).toEqual(["two-consumers"]);
  });

  const sound: Record<string, Body> = {
    "the library's fork": (io) => {
      const fork = instance(StreamFork({ type: Byte, outputs: 2 }));
      connect(fork.in, io.in);
      connect(io.a, fork.out[0]);
      connect(io.b, fork.out[1]);
    },
    "a fork written over two connects": (io) => {
      connect(io.a, io.in);
      connect(io.b, io.in);
      io.in.ready.set(io.a.ready.and(io.b.ready));
      io.a.valid.set(io.in.valid.and(io.b.ready));
      io.b.valid.set(io.in.valid.and(io.a.ready));
    },
    "a demultiplexer in when": (io) => {
      when(io.pick, () => connect(io.a, io.in)).otherwise(() => connect(io.b, io.in));
    },
    "a demultiplexer in match": (io) => {
      match(io.in.bits, { 0: () => connect(io.a, io.in), otherwise: () => connect(io.b, io.in) });
    },
    "a demultiplexer in separate whens": (io) => {
      for (const [index, port] of [io.a, io.b].entries()) when(io.in.bits.eq(index), () => connect(port, io.in));
    },
    "a default route that is switched off": (io) => {
      connect(io.a, io.in);
      when(io.pick, () => {
        connect(io.b, io.in);
        io.a.valid.set(false);
      });
    },
    "an overflow": (io) => {
      connect(io.a, io.in);
      when(io.a.ready.not(), () => connect(io.b, io.in));
    },
    "a flush": (io) => {
      connect(io.a, io.in);
      when(io.pick, () => io.in.ready.set(true));
    },
    "a gate written over a connect": (io) => {
      connect(io.a, io.in);
      io.a.valid.set(io.in.valid.and(io.pick));
      io.in.ready.set(io.a.ready.and(io.pick));
      io.seen.valid.set(fire(io.in));
    },
    "a route that the generator replaces": (io) => {
      connect(io.a, io.in);
      io.a.valid.set(false);
      connect(io.b, io.in);
    },
    "a default of true": (io) => {
      io.in.ready.set(true);
      connect(io.a, io.in);
      when(fire(io.in), () => io.seen.valid.set(true));
    },
    "a tap with no ready": (io) => {
      connect(io.a, io.in);
      connect(io.seen, { valid: io.in.valid, bits: io.in.bits });
    },
    "a tap that is told of what moves": (io) => {
      connect(io.b, io.in);
      io.b.valid.set(fire(io.in));
      connect(io.a, io.in);
    },
    "a copy in a wire": (io) => {
      const copy = wire(Bytes);
      connect(io.a, io.in);
      copy.valid.set(io.in.valid);
      copy.ready.set(io.in.ready);
      copy.bits.set(io.in.bits);
    },
    "a lone consumer that drops items, and says so": (io) => {
      connect(io.a, io.in);
      io.in.ready.set(true);
      io.seen.valid.set(io.in.valid.and(io.a.ready.not()));
    },
    "like lanes that are joined": (io) => {
      const lanes = [buffered(io.in), buffered(buffered(io.in))];
      const first = buffered(lanes[0]);
      io.a.valid.set(first.valid.and(lanes[1].valid));
      for (const lane of [first, lanes[1]]) lane.ready.set(fire(io.a));
    },
    "consumers that never stall": (io) => {
      const Drain = (name: string) => defineModule(name, { in: input(Bytes) }, (own) => own.in.ready.set(true));
      for (const name of ["One", "Other"]) connect(instance(Drain(name)).in, io.in);
    },
  };
  test.each(Object.keys(sound))("there is no warning for %s", (name) => {
    expect(codesOf(design(sound[name]))).toEqual([]);
  });

  test("the warning names the stream, and the other line", () => {
    const [{ message, location, related }] = warningsOf(design(mistakes["through a helper"]));
    expect(message).toContain("`in` has two consumers.");
    expect(related?.[0].location?.line).toBe(Number(location?.line) - 1);
  });
});

describe("producers", () => {
  const ports = { a: input(Bytes), b: input(Bytes), out: output(Bytes), pick: input(Bool) };
  type Body = (io: Io<typeof ports>) => void;
  const design = (body: Body) =>
    defineModule("Top", ports, (io) => {
      for (const flag of [io.a.ready, io.b.ready, io.out.valid]) flag.set(false);
      io.out.bits.set(0);
      body(io);
    });

  const mistakes: Record<string, Body> = {
    "connected twice": (io) => {
      connect(io.out, io.a);
      connect(io.out, io.b); // here
    },
    "one always, and another sometimes": (io) => {
      connect(io.out, io.a);
      when(io.pick, () => connect(io.out, io.b)); // here
    },
    "a counter and a port": (io) => {
      const count = reg(Byte);
      io.out.valid.set(count.lt(9));
      when(fire(io.out), () => count.set(count.add(1)));
      connect(io.out, io.b); // here
    },
  };
  test.each(Object.keys(mistakes))("a stream is shared: %s", (name) => {
    expect(codesOf(design(mistakes[name]))).toEqual(["two-producers"]);
  });

  const sound: Record<string, Body> = {
    "a multiplexer": (io) => {
      when(io.pick, () => connect(io.out, io.a)).otherwise(() => connect(io.out, io.b));
    },
    "a priority": (io) => {
      connect(io.out, io.a);
      when(io.a.valid.not(), () => connect(io.out, io.b));
    },
    "a join written over two connects": (io) => {
      connect(io.out, io.a);
      connect(io.out, io.b);
      io.out.valid.set(io.a.valid.and(io.b.valid));
      for (const port of [io.a, io.b]) port.ready.set(fire(io.out));
    },
    "producers that take turns": (io) => {
      io.out.valid.set(io.a.valid.or(io.b.valid));
      for (const port of [io.a, io.b]) port.ready.set(io.out.ready);
    },
  };
  test.each(Object.keys(sound))("there is no warning for %s", (name) => {
    expect(codesOf(design(sound[name]))).toEqual([]);
  });
});
