import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { bundledTraces, readTrace } from "../../lab/index.js";
import { DamagedDataError } from "../../lab/traces/byte-reader.js";
import { unpackGzip } from "../../lab/traces/gzip.js";
import { withCrc } from "../../lab/traces/xz/container.js";
import { packXz } from "../../lab/traces/xz/pack.js";
import { unpackXz } from "../../lab/traces/xz/unpack.js";
import { Window } from "../../lab/traces/xz/window.js";
import { needs } from "../support/requirements.js";
import { recordsOf, scratchFile } from "../support/traces.js";

const xz = (input: Buffer, flags = "") =>
  execFileSync("xz", ["-0", ...flags.split(" ").filter(Boolean)], { input, maxBuffer: 2 ** 26 });

const cutInto = (bytes: Buffer, size: number) =>
  Readable.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      bytes.subarray(index * size, (index + 1) * size),
    ),
  );
const unpack = (bytes: Buffer, size = 5000) => buffer(unpackXz(cutInto(bytes, size)));

function noise(length: number, alphabet = Array.from({ length: 256 }, (_, byte) => byte)) {
  let state = length;
  return Buffer.from(
    new Uint8Array(length).map(() => {
      state = Math.imul(state, 1664525) + 1013904223;
      return alphabet[(state >>> 16) % alphabet.length];
    }),
  );
}

const lines = (count: number) =>
  Buffer.from(Array.from({ length: count }, (_, index) => `R 0x${((index * index) % 9973).toString(16)}0\n`).join(""));
/** Matches near and far, and noise that xz stores as it is. */
const mixed = Buffer.concat([
  lines(20_000),
  noise(140_000),
  Buffer.alloc(3000, "ab"),
  lines(5000),
  noise(5000, [1, 2]),
]);
/** Dense in the opcodes that the branch filters look for. */
const code = noise(
  300_001,
  [0, 0xff, 0xe8, 0xe9, 0xeb, 0x48, 0x01, 0xf0, 0xf8, 0x40, 0x7f, 0x10, 0x16, 0x50, 0xa0, 0x14],
);

test("no required dependency is a native addon", () => {
  const { packages } = JSON.parse(readFileSync(new URL("../../package-lock.json", import.meta.url), "utf8"));
  const required = Object.keys(packages).filter((path) => !packages[path].dev && !packages[path].optional);
  expect(required.length).toBeGreaterThan(10);
  expect(required.filter((path) => /\/(node-gyp.*|node-addon-api|nan|bindings|prebuild-install)$/.test(path))).toEqual(
    [],
  );
});

needs("xz")("xz files open with any check, blocks, dictionary and properties", async () => {
  for (const flags of [
    "--check=none",
    "--check=crc32",
    "--check=crc64",
    "--check=sha256",
    "--block-size=3000",
    "--threads=2 --block-size=50000",
    "--lzma2=dict=4KiB",
    "--lzma2=preset=6,dict=1MiB,lc=0,lp=4,pb=4",
    "--lzma2=preset=6,dict=1MiB,lc=4,lp=0,pb=0",
  ]) {
    expect((await unpack(xz(mixed, flags))).equals(mixed), flags).toBe(true);
  }
});

needs("xz")("every filter is undone, across chunks", async () => {
  const filters = "x86 x86=start=4294967000 powerpc ia64 arm armthumb sparc delta delta=dist=256".split(" ");
  for (const flags of [...filters.map((name) => `--${name}`), "--delta=dist=3 --x86 --arm"]) {
    expect((await unpack(xz(code, `${flags} --lzma2=preset=0`))).equals(code), flags).toBe(true);
  }
});

needs("xz")("streams may be empty, padded and cut anywhere; other padding is refused", async () => {
  const [first, second] = [xz(lines(9), "--check=sha256"), xz(lines(5))];
  const joined = Buffer.concat([first, Buffer.alloc(8), xz(Buffer.alloc(0)), second, Buffer.alloc(4)]);
  expect(await unpack(joined, 1)).toEqual(Buffer.concat([lines(9), lines(5)]));
  await expect(unpack(Buffer.concat([first, Buffer.alloc(3), second]))).rejects.toThrow("is corrupt");
  await expect(unpack(Buffer.concat([first, Buffer.from("and some more")]))).rejects.toThrow("is corrupt");
});

needs("xz")("a cut at any byte, and a flipped bit in any byte, is noticed", async () => {
  for (const check of ["crc32", "crc64", "sha256"]) {
    const whole = xz(Buffer.concat([lines(20), noise(40)]), `--check=${check} --block-size=120`);
    for (let at = 0; at < whole.length; at++) {
      await expect(unpack(whole.subarray(0, at))).rejects.toThrow("is truncated");
      const damaged = Buffer.from(whole);
      damaged[at] ^= 1 << (at % 8);
      await expect(unpack(damaged), `${check}, byte ${at}`).rejects.toBeInstanceOf(DamagedDataError);
    }
  }
});

needs("xz")("the largest dictionary opens, and an unknown filter is not called damage", async () => {
  const edited = (flags: string, at: number, byte: number) => {
    const file = xz(lines(9), `--threads=1 ${flags}`);
    file[at] = byte;
    file.set(withCrc(file.subarray(12, 20)), 12);
    return file;
  };
  expect(await unpack(edited("", 16, 40))).toEqual(lines(9));
  await expect(recordsOf(scratchFile(edited("--arm --lzma2=preset=0", 14, 0x7f)))).rejects.toThrow(
    /trace: the xz data uses filter 127, which Ferrite lacks; pipe it through xzcat, and name - as the trace\.$/,
  );
});

needs("xz")("what Ferrite packs, xz unpacks, and the other way round, as the dictionary slides", async () => {
  const long = Buffer.concat([...Array(30).fill(mixed), lines(77)]);
  for (const bytes of [Buffer.alloc(0), Buffer.from("a"), Buffer.alloc(2 ** 18), long]) {
    const packed = await buffer(packXz(cutInto(bytes, 70_001)));
    expect(xz(packed, "--decompress").equals(bytes)).toBe(true);
    expect((await unpack(packed)).equals(bytes)).toBe(true);
    expect(packed.length).toBeLessThan(200 + bytes.length / 10);
  }
  expect((await unpack(xz(long, "--lzma2=preset=0,dict=1MiB,lp=1,pb=4"))).equals(long)).toBe(true);
});

test("the dictionary's memory does not grow with the file", () => {
  const window = new Window(2 ** 20);
  for (let chunk = 0; chunk < 100; chunk++) {
    window.reserve(2 ** 21 - 1);
    window.end += 2 ** 21 - 1;
  }
  expect(window.bytes.length).toBeLessThan(2 ** 23);
});

test("two xz traces can be read in turn, as two cores do", async () => {
  const readers = bundledTraces().map((path) => readTrace(path));
  for (const reader of [...readers, ...readers]) expect((await reader.next()).value.length).toBeGreaterThan(0);
  for (const reader of readers) await reader.return();
});

test("gzip members are read past zeros, with one warning; zeros at the end need none", async () => {
  const [member, zeros] = [gzipSync(lines(3)), Buffer.alloc(21)];
  const padded = Buffer.concat([member, zeros, member, member, zeros, member, zeros]);
  for (const size of [1, 7, member.length, padded.length]) {
    expect(await buffer(unpackGzip(cutInto(padded, size), () => {}))).toEqual(Buffer.concat(Array(4).fill(lines(3))));
  }
  const warnings: string[] = [];
  const onWarning = (warning: string) => warnings.push(warning);
  expect(await recordsOf(scratchFile(Buffer.concat([member, zeros])), { onWarning })).toHaveLength(3);
  expect(await recordsOf(scratchFile(padded), { onWarning })).toHaveLength(12);
  expect(warnings).toEqual([expect.stringContaining("skipped 21 zero bytes between gzip members")]);
  await expect(recordsOf(scratchFile(Buffer.concat([member, zeros, lines(3)])))).rejects.toThrow(
    "gzip data is corrupt",
  );
});
