import {
  at,
  Bool,
  cat,
  connect,
  defineModule,
  type Io,
  input,
  lit,
  match,
  memory,
  output,
  reg,
  Struct,
  synchronize,
  UInt,
  Vec,
  when,
} from "ferrite-hdl";
import { expect, test } from "vitest";
import { keyTable } from "../../../generators/prefetch/parts/fully-associative.js";
import { codesOf, warningsOf } from "./support.js";

const Byte = UInt(8);
const Entry = Struct({ tag: Byte, age: Byte });
const ports = { short: input(UInt(2)), long: input(UInt(3)), byte: input(Byte), go: input(Bool), out: output(Byte) };
type Body = (io: Io<typeof ports>) => void;
const design = (body: Body) => defineModule("Top", ports, body);
const squares = [0, 1, 4, 9, 16, 25, 36, 49];

const mistakes: [code: string, message: string, body: Body][] = [
  [
    "unset-register",
    "Nothing sets the register `entry`, so it never changes.",
    (io) => {
      const entry = reg(Entry, { init: { tag: 1 } }); // here
      io.out.set(entry.tag);
    },
  ],
  [
    "unset-register",
    "nothing sets it: `entry.age`.",
    (io) => {
      const entry = reg(Entry); // here
      entry.tag.set(io.byte);
      io.out.set(entry.age.asUInt());
    },
  ],
  [
    "unset-register",
    "nothing sets it: bits 7:5, 3 of `word`.",
    (io) => {
      const word = reg(Byte); // here
      word.setSlice(2, 0, io.long);
      word.setBit(4, io.go);
      io.out.set(word);
    },
  ],
  [
    "unset-register",
    "nothing sets it: `taps[0]`.",
    (io) => {
      const taps = reg(Vec(3, Byte)); // here
      for (const tap of [1, 2]) taps[tap].set(taps[tap - 1]);
      io.out.set(taps[2]);
    },
  ],
  [
    "unset-register",
    "nothing sets it: bits 7:4 of `flags`.",
    (io) => {
      const flags = reg(Byte); // here
      flags.setBit(io.short, io.go);
      io.out.set(flags);
    },
  ],
  [
    "decimal-key",
    'The arm "00000010" looks like bits, but is read in decimal, as 10.',
    (io) => {
      match(io.byte, { "00000010": () => io.out.set(1), otherwise: () => io.out.set(0) }); // here
    },
  ],
  [
    "empty-memory",
    "`rom` is read, but has no write port and no contents",
    (io) => {
      const rom = memory(Byte, { depth: 8 }); // here
      io.out.set(rom.readAsync(io.long));
    },
  ],
  [
    "narrow-address",
    "This address has 8 bits, so it reaches only 256 of the 1024 words of `ram`, and no other read",
    (io) => {
      const ram = memory(Byte, { depth: 1024 });
      ram.write(cat(io.short, io.byte), io.byte);
      io.out.set(ram.read(io.byte)); // here
    },
  ],
  [
    "narrow-address",
    "only 4 of the 5 words of `ram`, and no other write",
    (io) => {
      const ram = memory(Byte, { depth: 5 });
      ram.write(io.short, io.byte); // here
      io.out.set(ram.readAsync(io.long));
    },
  ],
  [
    "narrow-index",
    "This index has 2 bits, so at() reaches only 4 of the 8 elements.",
    (io) => {
      io.out.set(at(squares, io.short)); // here
    },
  ],
  [
    "narrow-index",
    "only 4 of the 8 elements",
    (io) => {
      const file = reg(Vec(8, Byte));
      at(file, io.long).set(io.byte);
      io.out.set(at(file, io.short)); // here
    },
  ],
];

test.each(mistakes)("%s: %s", (code, message, body) => {
  expect(codesOf(design(body))).toEqual([code]);
  expect(warningsOf(design(body))[0].message).toContain(message);
});

test("an index too narrow to set a register's elements is found, however they are read", () => {
  const module = design((io) => {
    const file = reg(Vec(8, Byte)); // here
    when(io.go, () => at(file, io.short).set(io.byte)); // here
    io.out.set(at(file, io.long));
  });
  expect(codesOf(module)).toEqual(["unset-register", "narrow-index"]);
});

const sound: Record<string, Body> = {
  "a field that is neither set nor read": (io) => {
    const entry = reg(Entry);
    entry.tag.set(io.byte);
    io.out.set(entry.tag);
  },
  "bits that are neither set nor read": (io) => {
    const word = reg(Byte);
    word.setSlice(2, 0, io.long);
    io.out.set(word.slice(2, 0));
  },
  "a register set at an index, and a synchroniser": (io) => {
    const flags = reg(Byte);
    flags.setBit(io.long, synchronize(io.go));
    io.out.set(flags);
  },
  "a register file's zero": (io) => {
    const file = reg(Vec(8, Byte));
    for (let index = 1; index < 8; index++) when(io.long.eq(index), () => file[index].set(io.byte));
    io.out.set(at(file, io.long));
  },
  "state of the library's that this use leaves idle": (io) => {
    io.out.set(keyTable(io.byte, { entries: 4, lookUp: io.go }).slot);
  },
  "constant addresses and indices": (io) => {
    const rom = memory(Byte, { depth: 8, init: squares });
    io.out.set(rom.read(1).xor(at(squares, lit(UInt(1), 1))));
  },
  "a narrow port beside a wide one": (io) => {
    const ram = memory(Byte, { depth: 8 });
    for (const address of [io.short, io.long]) ram.write(address, io.byte);
    io.out.set(ram.read(io.short).xor(ram.read(cat(lit(Bool, true), io.short))));
  },
  "a last word that a constant reaches": (io) => {
    const rom = memory(Byte, { depth: 5, init: [1] });
    io.out.set(rom.read(io.short).xor(rom.read(4)));
  },
  "writes to the first words, with contents above": (io) => {
    const ram = memory(Byte, { depth: 8, init: squares });
    ram.write(io.short, io.byte);
    io.out.set(ram.read(io.long));
  },
  "an address that is extended": (io) => {
    io.out.set(memory(Byte, { depth: 8, init: squares }).read(io.short.extend(3)));
  },
  "a narrow index beside a wide one": (io) => {
    const file = reg(Vec(8, Entry));
    for (const index of [io.short, io.long]) connect(at(file, index), { tag: io.byte, age: 0 });
    io.out.set(at(file, io.short).tag.xor(at(file, io.long).tag));
  },
  "a table that another index reads whole": (io) => {
    const table = squares.map((square) => ({ isOdd: square % 2 === 1, square }));
    io.out.set(at(squares, io.short).xor(at(squares, io.long)));
    when(at(table, io.short).isOdd, () => io.out.set(at(table, io.long).square));
  },
  "a last element that is used by name": (io) => {
    const file = reg(Vec(5, Byte));
    at(file, io.short).set(io.byte);
    file[4].set(io.byte);
    io.out.set(at(file, io.short).xor(file[4]));
  },
};

test.each(Object.keys(sound))("there is no warning for %s", (name) => {
  expect(codesOf(design(sound[name]))).toEqual([]);
});
