import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  Bool,
  Clock,
  clockDomain,
  connect,
  defineModule,
  input,
  instance,
  output,
  reg,
  UInt,
  withDomain,
} from "ferrite-hdl";
import { Axi4, AxiStream, checkAxi, delayed, Fifo, withAxiChecks, wrappingCounter } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { elaborate } from "../../hdl/backend.js";

const file = fileURLToPath(import.meta.url);
const lines = readFileSync(file, "utf8").split("\n");
const Byte = UInt(8);

/** The message of what `action` throws, which must start with the line of this file that ends in `// mark`. */
function messageAt(mark, action) {
  const line = lines.findIndex((text) => text.endsWith(`// ${mark}`)) + 1;
  try {
    action();
  } catch ({ message }) {
    expect(message).toMatch(new RegExp(`^\\S*user-lines\\.test\\.ts:${line}:`));
    return message;
  }
  return expect.unreachable();
}

const built = (body) => () => elaborate(defineModule("Top", { x: input(Byte), other: input(Clock) }, body));
const foreign = (io) => withDomain(clockDomain({ clock: io.other }), () => delayed(io.x));

test("an unsafe crossing into a helper is at the helper's call, with the library's line as a note", () => {
  const design = built((io) => {
    const far = foreign(io);
    const _near = delayed(far, { enable: io.x.bit(0) }); // crossing
  });
  const message = messageAt("crossing", design);
  expect(message).toContain("`_near` is clocked by `clock`, but depends on `far`");
  expect(message).toMatch(/It arises in the library \(\S*delay\.ts:\d+:\d+\)/);
});

test("an unsafe crossing into a block is at the instance that has it", () => {
  const Queue = Fifo({ type: Byte, depth: 2 });
  const feed = (queue, bits) => {
    connect(queue.in, { valid: true, bits, ready: reg(Bool) });
    queue.out.ready.set(true);
  };
  const design = built((io) => {
    feed(instance(Queue), io.x);
    feed(instance(Queue), foreign(io)); // second instance
  });
  expect(messageAt("second instance", design)).toMatch(/It arises in the library \(\S*fifo\.ts/);
});

test("a fault or a bad option inside a helper is at the helper's call", () => {
  const tooWide = built((io) => {
    delayed(io.x, { init: 256 }); // init
    delayed(io.x);
  });
  expect(messageAt("init", tooWide)).toContain("256 does not fit");
  const wrongType = built((io) => {
    wrappingCounter(4, { enable: io.x }); // enable
    delayed(io.x);
  });
  expect(messageAt("enable", wrongType)).toMatch(/It arises in the library \(\S*counters\.ts/);
  const negative = built((io) => {
    delayed(io.x, { cycles: -1 }); // cycles
    delayed(io.x);
  });
  expect(messageAt("cycles", negative)).toContain("delayed: ");
});

test("a fault in a block's body is where it was placed, or for the top where its generator was called", () => {
  const Broken = Fifo({ type: Clock, depth: 2 }); // generator
  messageAt("generator", () => elaborate(Broken));
  const design = built(() => {
    const _queue = instance(Broken); // placed
  });
  messageAt("placed", design);
});

test("a failed check of a bus inside the design has the user's line, and that channel's last cycles", () => {
  const Flaky = defineModule("Flaky", { out: output(AxiStream()) }, (io) => {
    const count = reg(UInt(32), { init: 0 });
    count.set(count.add(1));
    io.out.valid.set(count.eq(3).or(count.eq(4)));
    for (const [field, value] of Object.entries(io.out.bits)) value.set(field === "data" ? 0xabc : 0);
  });
  const sim = simulate(
    defineModule("Top", { unrelated: input(Bool) }, () => {
      const producer = instance(Flaky);
      producer.out.ready.set(false);
      checkAxi(producer.out, { name: "inner" }); // inner bus
    }),
  );
  const message = messageAt("inner bus", () => sim.step(20));
  expect(message).toContain("Assertion failed in Top in cycle 5: inner: TVALID fell before TREADY");
  expect(message).toMatch(/It arises in the library \(\S*checker\.ts:\d+\)/);
  for (const row of ["valid", "ready", "bits.data"]) expect(message).toContain(`producer.out.${row}`);
  expect(message).not.toContain("unrelated");
});

test("a rule that the checker applies to its own state shows the channels behind it", () => {
  const Through = defineModule("Through", { master: input(Axi4()), slave: output(Axi4()) }, (io) =>
    connect(io.slave, io.master),
  );
  const sim = simulate(withAxiChecks(Through)); // wrapper
  sim.step(2);
  sim.poke(sim.io.slave, { aw: { ready: true }, w: { ready: true } });
  sim.poke(sim.io.master, {
    aw: { valid: true, bits: { length: 1, burst: "INCR" } },
    w: { valid: true, bits: { last: true } },
  });
  const message = messageAt("wrapper", () => sim.step(4));
  expect(message).toContain("master: WLAST does not match AWLEN");
  for (const row of ["aw.bits.length", "w.bits.last", "w.ready"]) expect(message).toContain(`master.${row}`);
  expect(message).not.toContain("master.ar.valid");
});

test("a failed expect starts with its line", () => {
  const sim = simulate(defineModule("Top", { y: output(Bool) }, (io) => io.y.set(true)));
  const action = () => sim.expect(sim.io.y, false); // expect
  messageAt("expect", action);
});
