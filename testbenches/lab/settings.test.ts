import { parseSettings, parseValue } from "ferrite-hdl/lab";
import { expect, test } from "vitest";

test.each([
  ["true", true],
  ["false", false],
  ["-3", -3],
  ["0.25", 0.25],
  ["1e6", 1_000_000],
  ["0x40", 64],
  ["0xffffffffffffffff", 18_446_744_073_709_551_615n],
  ["16K", 16_384],
  ["1.5kb", 1536],
  ["1MiB", 1_048_576],
  ["2G", 2_147_483_648],
  ["ddr3-800", "ddr3-800"],
])("the typed text %s stands for %s", (text, value) => {
  expect(parseValue(text)).toBe(value);
});

test("settings are name=value, each name once", () => {
  expect(parseSettings(["size=1K", " policy = lru "], "--param")).toEqual({ size: 1024, policy: "lru" });
  expect(() => parseSettings(["size"], "--param")).toThrow('--param: expected name=value, but found "size".');
  expect(() => parseSettings(["ways=1", "ways=2"], "--param")).toThrow("--param: ways is given twice.");
});
