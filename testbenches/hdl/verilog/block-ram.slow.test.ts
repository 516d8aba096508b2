/** Each style of memory must reach a chip's RAM blocks. The test stops Yosys once it has placed them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  Bool,
  Clock,
  clockDomain,
  connect,
  defineModule,
  emitVerilog,
  input,
  memory,
  output,
  UInt,
  Vec,
  when,
  withDomain,
} from "ferrite-hdl";
import { expect } from "vitest";
import { runTool } from "../../../flow/tools.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";

interface Style {
  readonly readDuringWrite?: "old" | "new" | "forbidden";
  readonly depth?: number;
  readonly isMasked?: boolean;
  readonly isRom?: boolean;
  readonly hasTwoClocks?: boolean;
}

const styles: Readonly<Record<string, Style>> = {
  old: {},
  newMasked: { readDuringWrite: "new", isMasked: true },
  forbiddenMasked: { readDuringWrite: "forbidden", isMasked: true },
  oddDepth: { depth: 500 },
  oddDepthNew: { depth: 500, readDuringWrite: "new" },
  oddDepthNewMasked: { depth: 500, readDuringWrite: "new", isMasked: true },
  rom: { isRom: true, depth: 1024 },
  twoClocks: { hasTwoClocks: true },
};

const Word = Vec(2, UInt(8));

function Store(name: string, { readDuringWrite, depth = 512, isMasked, isRom, hasTwoClocks }: Style) {
  const Address = UInt(Math.ceil(Math.log2(depth)));
  const ports = {
    other: input(Clock),
    read: input(Bool),
    write: input(Bool),
    from: input(Address),
    to: input(Address),
    mask: input(Vec(2, Bool)),
    given: input(Word),
    taken: output(Word),
  };
  return defineModule(name, ports, (io) => {
    const init = isRom ? Array.from({ length: depth }, (_, at) => [(at * 37) % 251, (at * at) % 241]) : [];
    const words = memory(Word, { depth, readDuringWrite, init });
    if (!isRom) when(io.write, () => words.write(io.to, io.given, { mask: isMasked ? io.mask : undefined }));
    const domain = clockDomain(hasTwoClocks ? { clock: io.other } : {});
    connect(
      io.taken,
      withDomain(domain, () => words.read(io.from, { enable: io.read })),
    );
  });
}

const targets = {
  iCE40: ["synth_ice40 -run :map_ffram", "SB_RAM40_4K"],
  ECP5: ["synth_ecp5 -run :map_ffram", "*DP*16KD"],
  Xilinx: ["synth_xilinx -run :map_ffram", "RAMB*"],
};

for (const [target, [synthesize, block]] of Object.entries(targets)) {
  needs("yosys")(`every style of memory is block RAM on ${target}`, () => {
    const names = Object.keys(styles);
    // Each style is a module of its own, which the last one keeps in the design.
    const keeper = `module Keeper;\n${names.map((name) => `(* keep *) ${name} ${name}_kept ();\n`).join("")}endmodule\n`;
    const cwd = scratch({ "all.v": names.map((name) => emitVerilog(Store(name, styles[name]))).join("") + keeper })();
    const whole = target === "Xilinx" ? "" : "-noflatten";
    const script = `read_verilog all.v; ${synthesize} -top Keeper ${whole}; tee -q -o blocks.txt select -list t:${block}`;
    runTool("yosys", ["-q", "-p", script], { cwd });
    const blocks = readFileSync(join(cwd, "blocks.txt"), "utf8");
    expect(names.filter((name) => !blocks.includes(`${name}/`))).toEqual([]);
  });
}
