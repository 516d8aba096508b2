import { expect, test } from "vitest";
import { Axi4, AxiLite, AxiStream, checkAxi } from "../../../generators/bus/index.js";
import { connect, defineModule, input, output } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";

const watched = (type) =>
  defineModule("Watched", { master: input(type), slave: output(type) }, (io) => {
    connect(io.slave, io.master);
    checkAxi(io.slave, { name: "bus", outstanding: 2 });
  });
const designs = { full: watched(Axi4({ idBits: 1 })), lite: watched(AxiLite()), stream: watched(AxiStream()) };
const burst = { id: 0, address: 0, length: 0, size: 2, burst: "INCR" };
const defaults = { aw: burst, ar: burst, w: { data: 0, last: true }, b: { id: 0 }, r: { id: 0, last: true } };

/** Plays cycles, each of which lists the channels that are valid, with their fields. `stalled` holds ready low. */
function play(design, cycles) {
  const sim = simulate(designs[design]);
  for (const cycle of [...cycles, {}, {}]) {
    for (const name of design === "stream" ? ["t"] : Object.keys(defaults)) {
      const { stalled, ...fields } = cycle[name] ?? {};
      const [master, slave] = [sim.io.master[name] ?? sim.io.master, sim.io.slave[name] ?? sim.io.slave];
      const [sender, receiver] = name === "b" || name === "r" ? [slave, master] : [master, slave];
      sim.poke(sender, { valid: name in cycle, bits: { ...(design === "full" && defaults[name]), ...fields } });
      sim.poke(receiver.ready, !stalled);
    }
    sim.step();
  }
}

const stalled = { stalled: true };
const more = { last: false };
const both = { aw: {}, w: {} };

test.each([
  ["full", "AWVALID fell before AWREADY", [{ aw: stalled }]],
  ["full", "WVALID fell before WREADY", [{ w: stalled }]],
  ["full", "ARVALID fell before ARREADY", [{ ar: stalled }]],
  ["full", "RVALID fell before RREADY", [{ ar: {} }, { r: stalled }]],
  ["full", "BVALID fell before BREADY", [both, { b: stalled }]],
  ["full", "the AR channel changed while it was stalled", [{ ar: stalled }, { ar: { address: 4 } }]],
  ["full", "the W channel changed while it was stalled", [{ w: stalled }, { w: { data: 4 } }]],
  ["full", "ARSIZE is wider than the bus", [{ ar: { size: 3 } }]],
  ["full", "a FIXED burst on AW is longer than 16 beats", [{ aw: { burst: "FIXED", length: 16 } }]],
  ["full", "a burst on AR crosses a 4 KiB boundary", [{ ar: { address: 0x1ffc, length: 1 } }]],
  ["full", "a burst on AW crosses a 4 KiB boundary", [{ aw: { address: 0xc04, length: 255 } }]],
  ["full", "a WRAP burst on AR is not 2, 4, 8 or 16 beats long", [{ ar: { burst: "WRAP", length: 2 } }]],
  ["full", "a WRAP burst on AR is not aligned", [{ ar: { burst: "WRAP", length: 1, address: 2 } }]],
  ["full", "read data came with no read of its id", [{ ar: {}, r: {} }]],
  ["full", "read data came with no read of its id", [{ ar: {} }, { r: { id: 1 } }]],
  ["full", "RLAST does not match ARLEN", [{ ar: { length: 1 } }, { r: {} }]],
  ["full", "RLAST does not match ARLEN", [{ ar: {} }, { r: more }]],
  ["full", "WLAST does not match AWLEN", [{ aw: { length: 1 }, w: {} }]],
  ["full", "WLAST does not match AWLEN", [{ aw: {}, w: more }]],
  ["full", "WLAST does not match AWLEN", [{ w: more }, { w: {} }, { aw: {} }]],
  ["full", "WLAST does not match AWLEN", Array(256).fill({ w: more })],
  ["full", "a write was answered before", [{ ...both, b: {} }]],
  ["full", "a write was answered before", [{ aw: {} }, { b: {} }]],
  ["full", "a write was answered before", [{ w: {} }, { b: {} }]],
  ["full", "a write was answered before", [both, { b: { id: 1 } }]],
  ["full", "a write was answered before", [both, { b: {} }, { b: {} }]],
  ["full", "more than 2 reads are in flight", Array(3).fill({ ar: {} })],
  ["full", "more than 2 writes are in flight", Array(3).fill({ aw: {} })],
  ["full", "more than 2 writes are in flight", Array(3).fill(both)],
  ["lite", "a write was answered before", [{ aw: {} }, { b: {} }]],
  ["lite", "read data came with no read", [{ ar: {} }, { r: {} }, { r: {} }]],
  ["lite", "AXI4-Lite has no EXOKAY", [{ ar: {} }, { r: { response: "EXOKAY" } }]],
  ["lite", "AWVALID fell before AWREADY", [{ aw: stalled }]],
  ["stream", "TVALID fell before TREADY", [{ t: stalled }]],
  ["stream", "the T channel changed while it was stalled", [{ t: stalled }, { t: { last: true } }]],
])("the checker on a %s port reports: %s", (design, message, cycles) => {
  expect(() => play(design, cycles)).toThrow(`bus: ${message}`);
});

test.each([
  ["bursts that end at a page's last byte", [{ ar: { address: 0xc00, length: 255 }, aw: { address: 0xfff } }]],
  ["data before its request, answered at once", [{ w: more }, { w: {} }, { aw: { length: 1 } }, { b: {} }]],
  ["interleaved ids", [{ ar: { length: 1 } }, { ar: { id: 1 } }, { r: more }, { r: { id: 1 } }, { r: {} }]],
  ["answers out of order", [both, { aw: { id: 1 }, w: {} }, { b: { id: 1 } }, { b: {} }]],
  ["a stall that holds", [{ ar: stalled }, { ar: {} }, { r: stalled }, { r: {} }]],
])("the checker allows %s", (_, cycles) => {
  expect(() => play("full", cycles)).not.toThrow();
});
