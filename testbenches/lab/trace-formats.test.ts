import { describe, expect, test } from "vitest";
import { type ReadTraceOptions, runCachesim, runTrace, searchCachesim } from "../../lab/index.js";
import { recordsOf, scratchFile } from "../support/traces.js";

async function read(text: string, format?: ReadTraceOptions["format"]) {
  const warnings: string[] = [];
  const records = await recordsOf(scratchFile(text), { format, onWarning: (warning) => warnings.push(warning) });
  return { records, warnings, addresses: records.map(({ address }) => address) };
}

const sequence = (count: number, first: bigint, step: number) =>
  Array.from({ length: count }, (_, index) => first + BigInt(index * step));
const textOf = (addresses: bigint[], line: (address: bigint) => string) => `${addresses.map(line).join("\n")}\n`;

describe("decimal addresses", () => {
  const words = sequence(256, 3213885440n, 4);

  test("256 words in a row miss 16 times", async () => {
    const trace = scratchFile(textOf(words, (address) => `${address % 8n ? "R" : "W"} ${address}`));
    const warnings: string[] = [];
    const [{ levels }] = await runTrace({ trace, onWarning: (warning) => warnings.push(warning) });
    expect(levels[0].readMisses + levels[0].writeMisses).toBe(16);
    expect(warnings).toEqual([expect.stringMatching(/read as decimal.*--format decimal.*--format course/)]);
  });

  test.each<[string, bigint[], (address: bigint) => string]>([
    ["bytes", sequence(100, 5000n, 1), (address) => `R ${address}`],
    ["three lines", sequence(3, 4096n, 64), (address) => `R ${address}`],
    ["zeros in front", words, (address) => `W 00${address}`],
    ["all 64 bits", sequence(64, 2n ** 64n - 512n, 8), (address) => `W ${address}`],
    ["lackey's layout", words, (address) => ` L ${address},4`],
    ["Ramulator's layout", words, (address) => `${address} R`],
    ["DRAMsim3's layout", words, (address) => `${address} READ 7`],
  ])("are recognised in %s", async (_, addresses, line) => {
    expect(await read(textOf(addresses, line))).toMatchObject({
      addresses,
      warnings: [expect.stringMatching(/decimal/)],
    });
  });

  test.each<[string, bigint[]]>([
    ["a few", [0x1000n, 0x2000n, 0x1010n]],
    ["a grid", sequence(8, 0x10000n, 0x1000).flatMap((row) => sequence(10, row, 0x100))],
    ["one field of each page", sequence(9, 0x10048n, 0x10000)],
    ["fields of structures", sequence(5, 0x1004n, 0x20).flatMap((field) => [field, field + 4n])],
  ])("hexadecimal ones with no letters stay so, with a warning: %s", async (_, addresses) => {
    const text = textOf(addresses, (address) => `R ${address.toString(16)}`);
    expect(await read(text)).toMatchObject({
      addresses,
      warnings: [expect.stringMatching(/read as hexadecimal.*--format decimal/)],
    });
    expect(await read(text, "course")).toMatchObject({ addresses, warnings: [] });
  });

  test.each(["R 1000\nW 2000\n", "0 1000\n1 2000\n", "address\n1000\n2000\n", "1000 R\n0x7d0 W\n"])(
    "can be declared: %j",
    async (text) => {
      expect(await read(text, "decimal")).toMatchObject({ addresses: [1000n, 2000n], warnings: [] });
    },
  );

  test("the cache study and its search take the format", async () => {
    const trace = scratchFile("R 100\nR 120\n");
    expect(await runCachesim(trace, { b: 6, format: "decimal" })).toMatchObject({ l1Misses: 1 });
    expect(await runCachesim(trace, { b: 5, format: "course" })).toMatchObject({ l1Misses: 2 });
    const { ranking } = await searchCachesim(trace, { format: "decimal" });
    expect(new Set(ranking.map(({ l1Misses }) => l1Misses))).toEqual(new Set([1]));
  });
});

const samples = {
  pin: {
    text: "0x401103: W 0x7ffe5510c358\n0x401df4: R 0x7ffe5510c350\n#eof\n",
    records: [
      { kind: "store", pc: 0x401103n, address: 0x7ffe5510c358n, size: 1 },
      { kind: "load", pc: 0x401df4n, address: 0x7ffe5510c350n, size: 1 },
    ],
  },
  dramsim3: {
    text: "0x3100A040 READ  12\n0x2EF40F80 WRITE   95\n",
    records: [
      { kind: "load", address: 0x3100a040n },
      { kind: "store", address: 0x2ef40f80n },
    ],
  },
  "ramulator-dram": {
    text: "0x51a20c40 R\n0x0be7f100 W\n",
    records: [
      { kind: "load", address: 0x51a20c40n },
      { kind: "store", address: 0x0be7f100n },
    ],
  },
  "ramulator-cpu": {
    text: "2 31457280\n1 31457344 41943040\n0 31457408\n",
    records: [
      { kind: "load", address: 31457280n, instructions: 3 },
      { kind: "load", address: 31457344n, instructions: 2 },
      { kind: "store", address: 41943040n, instructions: 0 },
      { kind: "load", address: 31457408n, instructions: 1 },
    ],
  },
};

describe.each(Object.entries(samples))("%s", (format, { text, records }) => {
  test("is told from its contents, or named", async () => {
    expect(await read(text)).toMatchObject({ records, warnings: [] });
    expect(await read(text, format as keyof typeof samples)).toMatchObject({ records, warnings: [] });
  });

  test("reads the same however it was saved", async () => {
    for (const variant of [
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
      `# a comment\n\n${text.replaceAll("\n", " # why\n\n")}`,
      `My trace\n${text}`,
      text.toUpperCase(),
      text.toLowerCase(),
      text.replace(/ +/g, "\t"),
      text.replace(/ +/g, ","),
      text.replaceAll("0x", ""),
      text.trimEnd(),
    ]) {
      expect((await read(variant)).records, variant).toMatchObject(records);
    }
  });

  test("refuses a bad line by its number", async () => {
    const [first, second] = text.split("\n");
    await expect(read(`${first}\n${second}\n${first} x y z\n`, format as keyof typeof samples)).rejects.toThrow(
      /:3: expected/,
    );
  });
});

test("Pin's longer form has sizes, and a null address is a word", async () => {
  const { records } = await read(
    "#\n0x400a10: R 0x00007ffd1000  8 0x2a\n0x400a14: W 0x7ffd1040 16\n0x400a18: R (nil)\n",
  );
  expect(records).toMatchObject([{ size: 8 }, { size: 16 }, { address: 0n }]);
});

test("Ramulator's CPU traces and din are not taken for each other", async () => {
  expect((await read("13 140734746854977\n0 9618753\n27 9618757\n")).addresses[0]).toBe(140734746854977n);
  await expect(read("2 31457280\n1 31457344\n0 31457408\n")).rejects.toThrow(
    /:1: .*--format ramulator-cpu.*--format decimal.*--format din/,
  );
  expect(await read("0 1000 4\n1 2000 8\n")).toMatchObject({
    addresses: [0x1000n, 0x2000n],
    warnings: [expect.stringMatching(/read as hexadecimal.*--format ramulator-cpu/)],
  });
  expect(await read("0 1a00 41943040\n1 2000\n")).toMatchObject({ addresses: [0x1a00n, 0x2000n], warnings: [] });
});

test("a table whose header is a comment is not taken for DRAMsim3's", async () => {
  expect((await read("# address,type,size\n0x1000,read,8\n")).records).toMatchObject([{ size: 8 }]);
});

test.each([
  ["type,address\nR,0x7ffd1000\nW,0x601040\nR,", "0x7ffd1008"],
  ['address,note\n"0x7ffd1000",first\n"', "0x7ffd1008"],
  ["address (decimal)\n3213885440\n", "3213885444"],
  ["R 0x7ffd1000\nW 0x601040\nR ", "0x7ffd1008"],
  ["0 7ffd1000\n1 ", "7ffd1008"],
  ["0x400a10: R 0x7ffd1000\n0x400a14: W ", "0x7ffd1008"],
  ["12 31457280\n17 ", "31457344"],
])("a file cut inside its last address gets a warning, and a whole one none: %j", async (start, address) => {
  for (let length = 3; length < address.length; length++) {
    const { warnings } = await read(start + address.slice(0, length));
    expect(warnings.join("\n")).toMatch(/:\d: the file may be truncated/);
  }
  expect((await read(start + address)).warnings.join("\n")).not.toMatch(/truncated/);
});

test("a last address may be short like others near it, with no line end", async () => {
  expect((await read("R 0x7ffd1000\nW 0x601040\nR 0x601048")).warnings).toEqual([]);
});

test("records of several cores are not merged in silence", async () => {
  const warningsOf = async (text: string, cores: number) => {
    const warnings: string[] = [];
    await runTrace({ trace: scratchFile(text), cores, onWarning: (warning) => warnings.push(warning) });
    return warnings;
  };
  const mixed = "core,address\n0,0x1000\n2,0x2000\n";
  expect(await warningsOf(mixed, 1)).toEqual([expect.stringMatching(/records of several cores.*--cores 3/)]);
  expect(await warningsOf("core,address\n1,0x1000\n1,0x2000\n", 1)).toEqual([]);
  expect(await warningsOf(mixed.replace("2,", "1,"), 2)).toEqual([]);
});
