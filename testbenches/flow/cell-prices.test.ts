import { expect, test } from "vitest";
import { priceOf } from "../../flow/synth/targets.js";

test.each([
  ["SB_RAM40_4K", 4, 4],
  ["DP16KD", 18, 18],
  ["PDPW16KD", 18, 18],
  ["RAMB18E1", 18, 18],
  ["RAMB36E1", 36, 18],
])("%s, of %i Kbit, is counted in block RAMs of %i Kbit", (cell, kilobits, unit) => {
  expect(priceOf(cell)).toEqual({ resource: "blockRams", count: kilobits / unit });
});

// A 7 series LUT holds 64 bits, and each read port needs a copy of its own.
test.each([
  ["RAM32X1S", 32, 1],
  ["RAM64X1S", 64, 1],
  ["RAM128X1S", 128, 1],
  ["RAM256X1S", 256, 1],
  ["RAM32X1D", 32, 2],
  ["RAM64X1D", 64, 2],
  ["RAM128X1D", 128, 2],
  ["RAM32M", 64, 4],
  ["RAM64M", 64, 4],
])("%s, with %i bits and %i read ports, is counted in LUTs", (cell, bits, ports) => {
  expect(priceOf(cell)).toEqual({ resource: "luts", count: Math.ceil(bits / 64) * ports });
});

test.each([
  ["luts", ["SB_LUT4", "LUT1", "LUT4", "LUT6", "SRL16E", "SRLC32E"]],
  ["flipFlops", ["SB_DFF", "SB_DFFESR", "TRELLIS_FF", "FDRE", "FDSE", "FDCE", "FDPE"]],
  ["dsps", ["SB_MAC16", "MULT18X18D", "DSP48E1"]],
])("each family's %s count once", (resource, cells) => {
  expect(cells.map(priceOf)).toEqual(cells.map(() => ({ resource, count: 1 })));
});
