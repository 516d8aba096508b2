import { describe, expect, test } from "vitest";
import { catalogueEntry } from "../../generators/common/catalogue-entry.js";
import { requireOf } from "../../generators/common/options.js";
import { flag, integer, resolveOptions } from "../../generators/index.js";
import { Bool, Decoupled, defineModule, indexBits, input, output, Struct, UInt } from "../../hdl/index.js";
import { fieldFacts, flagFacts } from "../../scripts/api/command-facts.js";
import { brokenFacts } from "../../scripts/api/facts.js";
import { blockFacts } from "../../scripts/api/library-facts.js";

describe("a block, against its release,", () => {
  const block = ({ table = {}, ports = (_options) => ({}) } = {}) => {
    const options = { depth: integer(4, [1, 64], ""), flushes: flag(false, ""), ...table };
    const create = (given) => {
      const { depth, flushes } = resolveOptions("Queue", options, given);
      const all = {
        in: input(Decoupled(UInt(8))),
        count: output(UInt(indexBits(depth))),
        events: output(Struct({ hit: Bool })),
        flush: flushes && input(Bool),
        ...ports({ ...given, depth, flushes }),
      };
      return defineModule("Queue", Object.fromEntries(Object.entries(all).filter(([, port]) => port)), () => {});
    };
    return catalogueEntry({ name: "queue", group: "common", summary: "", options, create });
  };
  const released = blockFacts(block());
  const breaksOf = (change) => brokenFacts(released, blockFacts(block(change), released));

  test.each([
    ["an output", { ports: () => ({ done: output(Bool) }) }],
    [
      "an input behind a new option",
      { table: { stops: flag(false, "") }, ports: ({ stops }) => ({ stop: stops && input(Bool) }) },
    ],
    ["a wider range", { table: { depth: integer(4, [1, 128], "") } }],
  ])("may gain %s", (_name, change) => {
    expect(breaksOf(change)).toEqual([]);
  });

  test.each([
    ["lose a port", () => ({ events: false }), "block queue: no longer true: output events.hit: bool 1"],
    ["change a width", () => ({ in: input(Decoupled(UInt(9))) }), "block queue: no longer true: input in.bits: uint 8"],
    [
      "gain a ready to drive",
      () => ({ out: output(Decoupled(Bool)) }),
      "block queue: a new demand: input out.ready: bool 1",
    ],
    [
      "gain a field",
      () => ({ events: output(Struct({ hit: Bool, miss: Bool })) }),
      "block queue: no longer true: fields events: hit",
    ],
    [
      "lose a port that an option gave",
      () => ({ flush: false }),
      "block queue with flushes=true: no longer true: input flush: bool 1",
    ],
    [
      "gain an input at a released option",
      ({ flushes }) => ({ stop: flushes && input(Bool) }),
      "block queue with flushes=true: a new demand: input stop: bool 1",
    ],
    [
      "change a width at a bound",
      () => ({ count: output(UInt(2)) }),
      "block queue with depth=64: no longer true: output count: uint 6",
    ],
    [
      "refuse a released option",
      ({ depth }) => requireOf("Queue", depth > 1, "too shallow"),
      "block queue with depth=1: it is gone",
    ],
  ])("may not %s", (_name, ports, message) => {
    expect(breaksOf({ ports })).toContain(message);
  });

  test("may neither narrow a range nor change a default", () => {
    expect(breaksOf({ table: { depth: integer(3, [1, 32], "") } })).toEqual([
      "block queue: no longer true: option depth defaults to 4",
      "block queue: no longer true: option depth accepts 64",
      "block queue with depth=64: it is gone",
    ]);
  });
});

describe("a command, against its release,", () => {
  const help = `ferrite run [trace]

Positionals:
  trace  A file                                    [string]

Options:
      --ways  Ways in a set, in words that run
              on to a second line      [string] [default: 4]
  -o, --out   Where to write           [string] [required]
      --json  Print JSON                          [boolean]`;
  const breaksOf = (from, to) => {
    expect(help).toContain(from);
    return brokenFacts({ run: flagFacts(help) }, { run: flagFacts(help.replace(from, to)) });
  };

  test.each([
    ["gain a flag", "Options:", "Options:\n      --sets  Sets  [string]"],
    ["make a flag optional", " [required]", ""],
    ["reword its help", "Where to write", "The output"],
  ])("may %s", (_name, from, to) => {
    expect(breaksOf(from, to)).toEqual([]);
  });

  test.each([
    ["rename a flag", "--json", "--as-json", "no longer true: --json is a switch"],
    ["lose a short flag", "-o, ", "    ", "no longer true: -o takes a value"],
    ["change a default", "default: 4", "default: 8", "no longer true: --ways defaults to 4"],
    ["give a switch a value", "[boolean]", "[string]", "no longer true: --json is a switch"],
    ["require a flag", "[boolean]", "[boolean] [required]", "a new demand: --json is required"],
    ["lose an argument", "Positionals:", "Examples:", "no longer true: argument 1 takes a value"],
  ])("may not %s", (_name, from, to, message) => {
    expect(breaksOf(from, to)).toEqual([`run: ${message}`]);
  });

  test("may not go", () => {
    expect(brokenFacts({ run: [], list: [] }, { run: [] })).toEqual(["list: it is gone"]);
  });

  test("may print new JSON fields, but neither lose nor retype one", () => {
    const released = { run: fieldFacts([{ cycles: 5, rate: null }]) };
    const breaksFor = (printed) => brokenFacts(released, { run: fieldFacts([printed]) });
    expect(breaksFor({ cycles: 6, rate: 0.5, stalls: 1 })).toEqual([]);
    expect(breaksFor({ cycles: "5" })).toEqual([
      "run: no longer true: json[].cycles: number",
      "run: no longer true: json[].rate",
    ]);
  });
});
