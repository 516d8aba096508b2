import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { bundledTraces, readTrace } from "../../lab/index.js";
import { readBytes } from "../../lab/traces/bytes.js";
import { unpackGzip } from "../../lab/traces/gzip.js";
import { RecordWriter } from "../../lab/traces/records.js";
import { unpackXz } from "../../lab/traces/xz/unpack.js";
import { nodeArguments, root } from "../support/command.js";
import { setVariable } from "../support/processes.js";
import { needs } from "../support/requirements.js";
import { recordsOf, scratchFile } from "../support/traces.js";

const env = { PATH: process.env.PATH };
const xz = (input: Buffer, flags = "") =>
  execFileSync("xz", ["-0", ...flags.split(" ").filter(Boolean)], { input, env });

const cutInto = (bytes: Buffer, size: number) =>
  Readable.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      bytes.subarray(index * size, (index + 1) * size),
    ),
  );
const unpack = (bytes: Buffer) =>
  buffer(readBytes(scratchFile(bytes), { name: "t.xz", records: new RecordWriter(), warnings: [] }));

const lines = (count: number) =>
  Buffer.from(Array.from({ length: count }, (_, index) => `R 0x${((index * index) % 9973).toString(16)}0\n`).join(""));
const text = lines(40_000);

test("no required dependency is a native addon", () => {
  const { packages } = JSON.parse(readFileSync(new URL("../../package-lock.json", import.meta.url), "utf8"));
  const required = Object.keys(packages).filter((path) => !packages[path].dev && !packages[path].optional);
  expect(required.length).toBeGreaterThan(10);
  expect(required.filter((path) => /\/(node-gyp.*|node-addon-api|nan|bindings|prebuild-install)$/.test(path))).toEqual(
    [],
  );
});

describe.each([
  ["with the xz program", env.PATH],
  ["without it", ""],
])("%s", (_, path) => {
  needs("xz")("files open with any preset, CRC, blocks and properties", async () => {
    setVariable("PATH", path);
    for (const flags of [
      "--check=none",
      "--check=crc32",
      "--block-size=3000",
      "--threads=2 --block-size=50000",
      "--lzma2=preset=0,dict=64MiB,lc=0,lp=4,pb=4",
    ]) {
      expect((await unpack(xz(text, flags))).equals(text), flags).toBe(true);
    }
  });

  needs("xz")("streams may be empty, padded and piped in any pieces; other padding is refused", async () => {
    setVariable("PATH", path);
    const [first, second] = [xz(lines(9), "--check=crc32"), xz(lines(5))];
    const joined = Buffer.concat([first, Buffer.alloc(8), xz(Buffer.alloc(0)), second, Buffer.alloc(4)]);
    for (const size of [1, first.length, joined.length]) {
      expect(await buffer(unpackXz(cutInto(joined, size), "-"))).toEqual(Buffer.concat([lines(9), lines(5)]));
    }
    await expect(unpack(Buffer.concat([first, Buffer.alloc(3), second]))).rejects.toThrow("is corrupt");
    await expect(unpack(Buffer.concat([first, Buffer.from("and some more")]))).rejects.toThrow("is corrupt");
  });

  needs("xz")("a cut or a flipped bit is noticed, in a first stream or a later one", async () => {
    setVariable("PATH", path);
    const whole = Buffer.concat([xz(lines(20)), xz(lines(30))]);
    for (let at = 7; at < whole.length; at += 6) {
      await expect(unpack(whole.subarray(0, at)), `byte ${at}`).rejects.toThrow("t.xz: the xz data is truncated");
      const damaged = Buffer.from(whole);
      damaged[at] ^= 1 << (at % 8);
      await expect(unpack(damaged), `byte ${at}`).rejects.toThrow(/t.xz: the xz data is (corrupt|truncated)/);
    }
  });

  needs("xz")("a failure to read is not called damage", async () => {
    setVariable("PATH", path);
    async function* failing() {
      yield xz(text).subarray(0, 100);
      throw new Error("the disk reports a fault");
    }
    await expect(buffer(unpackXz(failing(), "-"))).rejects.toThrow("the disk reports a fault");
  });

  test("two traces can be read in turn, as two cores do", async () => {
    setVariable("PATH", path);
    const readers = bundledTraces().map((trace) => readTrace(trace));
    for (const reader of [...readers, ...readers]) expect((await reader.next()).value.length).toBeGreaterThan(0);
    for (const reader of readers) await reader.return();
  });
});

needs("xz").for([
  ["--check=sha256", "a SHA-256 check or a filter"],
  ["--delta=dist=3 --x86 --lzma2=preset=0", "a SHA-256 check or a filter"],
  ["--lzma2=preset=0,dict=96MiB", "a dictionary of over 64 MiB"],
])("%s needs the program, and is not called corrupt without it", async ([flags, feature]) => {
  const packed = Buffer.concat([xz(text), xz(text, flags)]);
  expect((await unpack(packed)).equals(Buffer.concat([text, text]))).toBe(true);
  setVariable("PATH", "");
  await expect(unpack(packed)).rejects.toThrow(`t.xz: the xz data has ${feature}, so it needs the xz program`);
});

needs("xz")("the user's defaults for xz change nothing", async () => {
  setVariable("XZ_OPT", "--single-stream");
  setVariable("XZ_DEFAULTS", "--memlimit=1");
  expect(await unpack(Buffer.concat([xz(lines(9)), xz(lines(5))]))).toEqual(Buffer.concat([lines(9), lines(5)]));
});

needs("sh")("an xz that fails for a reason of its own is quoted", async () => {
  const broken = scratchFile("#!/bin/sh\necho 'xz: Cannot allocate memory' >&2; exit 1\n", "xz");
  chmodSync(broken, 0o755);
  setVariable("PATH", dirname(broken));
  await expect(recordsOf(bundledTraces()[0])).rejects.toThrow(`unpacked by ${broken} (xz: Cannot allocate memory).`);
});

needs("xz")("a program that leaves a trace half read can end", () => {
  const program = `const { readTrace } = await import(process.argv[1]);
    console.log((await readTrace("traces/sqlite.lackey.xz").next()).done);`;
  const [flag, loader, module] = nodeArguments("lab/traces/read-trace.ts");
  const words = [flag, loader, "--input-type=module", "-e", program, module];
  expect(execFileSync(process.execPath, words, { cwd: root, encoding: "utf8", timeout: 100_000 })).toMatch("false");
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
  expect(await recordsOf(scratchFile(Buffer.concat([member, zeros, lines(3)])), { onWarning })).toHaveLength(3);
  expect(warnings[1]).toContain("after 21 zero bytes, is not gzip, and was not read");
});
