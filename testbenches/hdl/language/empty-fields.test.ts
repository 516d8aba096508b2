import {
  at,
  Bool,
  connect,
  defineModule,
  equal,
  input,
  lit,
  memory,
  mux,
  output,
  reg,
  Struct,
  UInt,
  Vec,
} from "ferrite-hdl";
import { MemoryPort } from "ferrite-hdl/generators";
import { expect, test } from "vitest";
import { faultsOf, onBothEngines } from "./support.js";

const request = { address: 12, isWrite: true, isPrefetch: false, fresh: false, data: 7, mask: 1 };
const Tagged = Struct({ id: UInt(0), data: UInt(4), spare: Vec(2, UInt(0)) });
const Plain = Struct({ data: UInt(4) });

onBothEngines("a field of no bits may be left out of any value, on either side", (start) => {
  const ports = {
    memory: output(MemoryPort({ addressBits: 8, dataBits: 8 })),
    in: input(Tagged),
    flag: input(Bool),
    tagged: output(Vec(4, Tagged)),
    plain: output(Plain),
    same: output(Bool),
  };
  const sim = start(
    defineModule("Sparse", ports, (io) => {
      io.memory.req.valid.set(true);
      io.memory.resp.ready.set(true);
      connect(io.memory.req.bits, request);
      connect(io.plain, io.in);
      const words = memory(Tagged, { depth: 2, init: [{ data: 5 }] });
      words.write(1, io.plain);
      const picked = mux(io.flag, { data: 3 }, io.in);
      expect(picked.id.width).toBe(0);
      connect(io.tagged, [picked, at([io.in, { data: 1 }], io.flag), words.readAsync(0), lit(Tagged, { data: 6 })]);
      io.same.set(equal(io.in, { data: 9 }));
    }),
  );
  sim.poke(sim.io, { in: { data: 9 }, flag: true });
  const tagged = [3, 1, 5, 6].map((data) => ({ data }));
  sim.expect(sim.io, { memory: { req: { bits: request } }, plain: { data: 9 }, tagged, same: true });
});

test("a field that has bits may not, and only it is asked for", () => {
  const Request = MemoryPort({ addressBits: 8, dataBits: 8, idBits: 2 }).fields.req.fields.bits;
  expect(faultsOf({}, () => connect(reg(Request), request))).toEqual([expect.stringMatching(/\. Add id\.$/)]);
  expect(faultsOf({}, () => connect(reg(Plain), { data: 1, id: 0 }))).toEqual([
    expect.stringMatching(/\. Remove id\.$/),
  ]);
});
