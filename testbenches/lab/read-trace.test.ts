import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../hdl/index.js";
import { traceFormats } from "../../lab/traces/format-names.js";
import { LackeyParser } from "../../lab/traces/formats/lackey.js";
import { readTrace } from "../../lab/traces/read-trace.js";
import { RecordWriter, recordLayout } from "../../lab/traces/records.js";
import { needs, sharedPath } from "../support/requirements.js";
import { accessesOf, recordsOf, scratchFile } from "../support/traces.js";

const accesses = Array.from({ length: 200 }, (_, index) => ({
  pc: 0x400a00n + BigInt((index % 7) * 3),
  address: [0x1ffefff000n, 0x4030000n, 0xffff800000001000n][index % 3] + BigInt(index * 24),
  isWrite: index % 4 === 1,
  size: 1,
}));
const hex = (value: bigint, digits = 8) => value.toString(16).padStart(digits, "0");
const lines = (line: (access: (typeof accesses)[0]) => string) => `${accesses.map(line).join("\n")}\n`;
const texts = {
  lackey: lines(({ pc, address, isWrite }) => `I  ${hex(pc)},3\n ${isWrite ? "S" : "L"} ${hex(address)},1`),
  din: lines(({ pc, address, isWrite }) => `2 ${hex(pc, 1)}\n${Number(isWrite)} ${hex(address, 1)}`),
  "extended din": lines(({ pc, address, isWrite }) => `i ${hex(pc)} 3\n${isWrite ? "w" : "r"} ${hex(address)} 1`),
  course: lines(({ address, isWrite }) => `${isWrite ? "W" : "R"} 0x${hex(address, 16)}`),
  csv: `type,address,pc\n${lines(({ pc, address, isWrite }) => `${isWrite ? "write" : "read"},0x${hex(address)},0x${hex(pc)}`)}`,
  "decimal csv": `PC,Address,Type\n${lines(({ pc, address, isWrite }) => `${pc},${address},${isWrite ? "W" : "R"}`)}`,
};
const champSim = Buffer.alloc(64 * accesses.length);
accesses.forEach(({ pc, address, isWrite }, index) => {
  champSim.writeBigUInt64LE(pc, 64 * index);
  champSim.writeBigUInt64LE(address, 64 * index + (isWrite ? 24 : 40));
});
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (character) => character.charCodeAt(0)).buffer);

const variations: Record<string, (text: string) => string | Buffer> = {
  clean: (text) => text,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "UTF-8 mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-32": (text) => utf32(`\ufeff${text}`),
  "blank lines and comments": (text) => `# a comment\n\n${text.replaceAll("\n", " \n\n# more\n")}`,
  title: (text) => `Trace of my program, second try\n\n${text}`,
  "upper case": (text) => text.toUpperCase(),
  "lower case": (text) => text.toLowerCase(),
  semicolons: (text) => text.replaceAll(",", ";"),
  tabs: (text) => text.replace(/,| +/g, "\t"),
  "no 0x": (text) => text.replaceAll("0x", ""),
  gzip: (text) => gzipSync(text),
  "two gzip members": (text) => Buffer.concat([gzipSync(text.slice(0, 999)), gzipSync(text.slice(999))]),
};

describe.each(Object.entries(texts))("%s", (format, text) => {
  const expected = format === "course" ? accesses.map((access) => ({ ...access, pc: 0n })) : accesses;
  test.each(Object.entries(variations))("reads the same with %s", async (_, vary) => {
    expect(await accessesOf(scratchFile(vary(text)))).toEqual(expected);
  });
});

test("ChampSim records give the same accesses", async () => {
  expect(await accessesOf(scratchFile(champSim))).toEqual(accesses);
});

test("a lackey log keeps every record among the program's own output, and counts what it skips", async () => {
  const log = "==7== Lackey\nI am starting\nI  0400a000,2\nName? I  0400a002,3\n M 1ffefff1f0,16\n A 00001000,256\n";
  const warnings: string[] = [];
  const path = scratchFile(`${log}A 5 percent gain\n C 00001000,0\nI  0400a005,1\n`);
  expect(await recordsOf(path, { onWarning: (warning) => warnings.push(warning) })).toMatchObject([
    { kind: "modify", pc: 0x400a002n, address: 0x1ffefff1f0n, size: 16, instructions: 2 },
    { kind: "allocate", address: 0x1000n, size: 256, instructions: 0 },
    { kind: "cancel", size: 0 },
    { kind: "instructions", instructions: 1 },
  ]);
  expect(warnings).toEqual([`${path}: skipped 3 lines that are not records, starting with line 2 ("I am starting").`]);
});

test("a table may have quotes, empty rows, other columns, sizes and cores", async () => {
  const table = 'note,"Address (hex)",size,core\n"a, b","1000",8,1\n,,,\n,2000,4.0,0\n';
  expect(await recordsOf(scratchFile(table))).toMatchObject([
    { kind: "load", address: 0x1000n, size: 8, core: 1 },
    { kind: "load", address: 0x2000n, size: 4, core: 0 },
  ]);
});

test("a table's whole numbers may have a point, which shows them to be decimal", async () => {
  expect(await recordsOf(scratchFile("pc,address\n4196880.0,140724603453440.0\n"))).toMatchObject([
    { pc: 4196880n, address: 140724603453440n },
  ]);
});

test("records and line numbers do not depend on where the bytes are cut", () => {
  const bytes = Buffer.from(
    `${texts.lackey
      .slice(0, 300)
      .replace(/[^\n]*$/, "")
      .replaceAll("\n", "\r\n")} L zz,4\r\n`,
  );
  const parse = (size: number) => {
    const records = new RecordWriter();
    const parser = new LackeyParser({ name: "log", records, warnings: [] });
    expect(() => {
      for (let at = 0; at < bytes.length; at += size) parser.push(bytes.subarray(at, at + size));
    }).toThrow(`log:${bytes.toString().split("\n").length - 1}:`);
    return records.take();
  };
  for (let size = 1; size < 70; size++) expect(parse(size)).toEqual(parse(bytes.length));
});

test.each<[string, string | Buffer, RegExp]>([
  ["an empty file", "", /the trace is empty/],
  ["prose", "Dear reader,\nhello\n", /:1: "Dear reader," fits no trace format/],
  ["a program", Buffer.from("\x7fELF\x02\x01\x01".padEnd(200, "\0"), "latin1"), /a program; .*ferrite record/],
  ["zeros", Buffer.alloc(640), /binary file is not a trace/],
  ["a log with no accesses", "==7== Lackey, an example\n", /--trace-mem=yes/],
  ["a bad address", " L 00001000,4\n L 0000zz00,4\n", /:2: expected .* " L 0000zz00,4"/],
  ["an unknown letter", " L 00001000,4\n X 00001000,4\n", /:2: expected/],
  ["a cut lackey line", " L 00001000,4\n S 0000", /:2: expected/],
  ["size 0", " L 00001000,0\n", /:1: the size must be from 1 to 65536/],
  ["65 bits", "R 0x10000000000000000\n", /:1: a number has more than 64 bits/],
  ["a long line", ` L 00001000,4\n${"x".repeat(5000)}\n`, /:2: the line is longer than the limit of 4096/],
  ["a cut address", texts.course.slice(0, -5), /:200: the file seems truncated/],
  ["a bad label", "0 1000\n7 2000\n", /:2: expected 0 \(read\)/],
  ["a flush", "0 1000\n4 0\n", /:2: flush/],
  ["decimal sizes in din", "r 1000 64\n", /:1: .* is ambiguous/],
  ["digits alone", "address\n1000\n2000\n", /:1: the address column is ambiguous: 1000 could be/],
  ["a rounded address", "address\n0x10\n1.40737E+14\n", /:3: a spreadsheet has rounded/],
  ["a long floating address", "address\n16.0\n9007199254740992.0\n", /:3: a spreadsheet has rounded/],
  ["grouped digits", 'address\n"2,147,291,136"\n', /:2: the address has separators between its digits/],
  ["a short row", "address,type\n0x10,R\n0x20\n", /:3: the row has 1 fields, but the header has 2/],
  ["a numeric type", "address,type\n0x10,1\n", /:2: the type must be/],
  ["cut ChampSim", champSim.subarray(0, 150), /record 3, at byte 128: it has 22 of 64 bytes/],
  ["cut gzip", gzipSync(texts.lackey).subarray(0, -20), /gzip data is truncated/],
])("%s is refused, with the place and the cause", async (_, contents, message) => {
  const failure = await recordsOf(scratchFile(contents)).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

test("random and mutated bytes give records or an InputError", async () => {
  const path = scratchFile("");
  const samples = [...Object.values(texts), champSim, gzipSync(texts.din)];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 })), { maxLength: 4 });
  const mutated = fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((bytes, [place, removed, added]) => {
      const at = place % bytes.length;
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    }, Buffer.from(sample)),
  );
  const format = fc.constantFrom(undefined, undefined, undefined, ...traceFormats);
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.uint8Array({ size: "large" }), mutated, mutated), format, async (bytes, format) => {
      writeFileSync(path, bytes);
      await recordsOf(path, { format }).catch((error) => expect(error).toBeInstanceOf(InputError));
    }),
    { seed: 9, numRuns: Number(process.env.FERRITE_FUZZ_RUNS ?? 400) },
  );
});

needs("shared")("a real ChampSim trace gives its published counts, and a fork's layout is refused", async () => {
  const counts = { kinds: [0, 0], instructions: 0 };
  for await (const batch of readTrace(sharedPath("data/traces/pin_sample.champsim.xz"))) {
    for (let at = 0; at < batch.length; at += recordLayout.words) {
      if (batch[at + recordLayout.kind] < 2) counts.kinds[batch[at + recordLayout.kind]]++;
      counts.instructions += batch[at + recordLayout.instructions];
    }
  }
  expect(counts).toEqual({ kinds: [302_194, 119_734], instructions: 1_000_000 });
  const fork = scratchFile(readFileSync(sharedPath("data/traces/fork_layout.champsim.xz")));
  await expect(recordsOf(fork)).rejects.toThrow(/ChampSim record 2, at byte 64: its branch flags are not 0 or 1/);
});
