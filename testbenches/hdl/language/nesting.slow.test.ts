import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { built } from "../../support/command.js";

const script = `(async () => {
  const { parentPort, workerData } = require("node:worker_threads");
  const [{ Bool, defineModule, emitVerilog, input, output, UInt, Vec, when }, { simulate }] = await Promise.all(
    workerData.map((url) => import(url)),
  );
  const depth = 10000;
  const ports = { x: input(UInt(16)), reached: output(Vec(depth, Bool)), stopped: output(UInt(16)) };
  const Nest = defineModule("Nest", ports, (io) => {
    for (const flag of io.reached) flag.set(false);
    const enter = (level) => {
      if (level === depth) return io.stopped.set(depth);
      when(io.x.gt(level), () => {
        io.reached[level].set(true);
        enter(level + 1);
      }).otherwise(() => io.stopped.set(level));
    };
    enter(0);
  });
  const sim = simulate(Nest);
  sim.poke(sim.io.x, 9995);
  const { reached, stopped } = sim.peek(sim.io);
  parentPort.postMessage({ reached: reached.filter(Boolean).length, stopped, bytes: emitVerilog(Nest).length });
})()`;

test("given the stack for their own recursion, 10,000 nested whens simulate, and emit in linear space", async () => {
  const workerData = ["hdl/index.js", "sim/index.js"].map((file) => pathToFileURL(built(file)).href);
  const worker = new Worker(script, { eval: true, workerData, resourceLimits: { stackSizeMb: 8 } });
  const [{ bytes, ...values }] = await once(worker, "message");
  expect(values).toEqual({ reached: 9995, stopped: 9995 });
  expect(bytes).toBeLessThan(500 * 10_000);
});
