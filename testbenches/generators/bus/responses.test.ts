import { AxiMaster, ImageReader, ImageWriter, StreamReader, StreamWriter } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect, test } from "vitest";

const stream = { start: true, settings: { count: 1, length: 1 } };
const image = { start: true, settings: [{ enable: true, width: 1, height: 1, size: 1 }] };
const access = (isWrite) => ({ port: { req: { valid: true, bits: { isWrite } } } });

// Each master, the inputs that start one transfer, and the channels of its request and its answer.
describe.each([
  ["StreamReader", () => StreamReader({ readStreams: 1 }), stream, "ar", "r"],
  ["StreamWriter", () => StreamWriter({ writeStreams: 1 }), { ...stream, in: [{ valid: true }] }, "aw", "b"],
  ["ImageReader", () => ImageReader({ areas: 1 }), image, "ar", "r"],
  ["ImageWriter", () => ImageWriter({ writers: 1 }), { ...image, in: [{ valid: true }] }, "aw", "b"],
  ["AxiMaster, reading,", () => AxiMaster(), access(false), "ar", "r"],
  ["AxiMaster, writing,", () => AxiMaster(), access(true), "aw", "b"],
])("%s", (_, create, inputs, request, answer) => {
  test.each([
    ["OKAY", false],
    ["EXOKAY", false],
    ["SLVERR", true],
    ["DECERR", true],
  ])("after %s has a busError of %s", (response, busError) => {
    const sim = simulate(create());
    const { axi } = sim.io;
    const requests = sim.sink(axi[request]);
    if (axi.w) sim.poke(axi.w.ready, true);
    if (sim.io.port) sim.poke(sim.io.port.resp.ready, true);
    sim.poke(sim.io, inputs);
    sim.step();
    sim.poke(sim.io.start ?? sim.io.port.req.valid, false);
    sim.step(30);
    expect(requests.items).toHaveLength(1);
    sim.expect(sim.io.busError, false);
    const answers = sim.source(axi[answer]);
    answers.push({ response, ...(answer === "r" && { last: true }) });
    sim.step(10);
    expect([answers.pending, sim.peek(sim.io.busError)]).toEqual([0, busError]);
  });
});
