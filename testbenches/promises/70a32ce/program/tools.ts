import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { input, output, UInt } from "ferrite-hdl";
import {
  type Board,
  boards,
  checkSources,
  counterexampleTest,
  defineBoard,
  exportProject,
  icarus,
  icestick,
  importVerilog,
  type Project,
  type ProofResult,
  prove,
  type SynthesisResult,
  synthesize,
  wrapVerilog,
} from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { Counter } from "./designs.js";
import { calculator } from "./testbenches.js";

const home: Board<"lamp" | "key" | "header"> = defineBoard({
  name: "home",
  device: "hx8k",
  package: "ct256",
  clock: { pin: "J3", mhz: 12 },
  pins: { lamp: { pin: "B5", activeLow: true }, key: { pin: "B4", pullUp: true }, header: ["A2", "A1", "C5"] },
});

export function projects() {
  const pins = { led: "lamp", enable: "key", count: "header" } as const;
  const forYosys: Project = exportProject(Counter(5), { tool: "yosys", board: home, pins });
  const forVivado = exportProject(Counter(5), { tool: "vivado", part: "xc7a35tcpg236-1", mhz: 50 });
  const has = ({ files }: Project, pattern: RegExp) => Object.values(files).some((text) => pattern.test(text));
  return {
    hasPin: has(forYosys, /set_io .*B5/),
    hasPeriod: has(forVivado, /create_clock .*-period 20/),
    programs: [forYosys, forVivado].map(({ command }) => command.split(" ")[0]),
    mhz: boards.icebreaker.clock.mhz,
  };
}

export function sourceCheck(folder: string) {
  const file = join(folder, "mistake.ts");
  writeFileSync(file, 'import type { Bool } from "ferrite-hdl";\n\nexport const pick = (go: Bool) => (go ? 1 : 2);\n');
  return checkSources([file]).map(({ code, location }) => ({ code, line: location?.line }));
}

export const onIcarus = () => calculator(icarus.using({ allowUnknown: false }));

function describe(result: ProofResult): string {
  if (result.status === "proved") return `proved ${result.assertions} of ${result.top}`;
  if (result.status === "bounded") return `bounded ${result.cycles}`;
  const { counterexample } = result;
  const test = counterexampleTest(counterexample, { imports: "", design: "Counter(3)" });
  return `failed ${counterexample.message}, ${test?.includes("Counter(3)") ? "with" : "without"} a test`;
}

export const proofs = () =>
  [prove(Counter(5)), prove(Counter(5), { depth: 6, induction: false }), prove(Counter(3), { depth: 8 })].map(describe);

export function synthesis() {
  const pins = { led: "led", enable: "rx", count: ["pmod[0]", "pmod[1]", "pmod[2]"] } as const;
  const { top, target, flipFlops, blockRams, latches } = synthesize(Counter(5), { target: "ice40", route: false });
  const {
    device,
    fmaxMHz = 0,
    bitstream,
  }: SynthesisResult = synthesize(Counter(5), { board: icestick, pins, seed: 1 });
  return { top, target, flipFlops, blockRams, latches, device, meetsClock: fmaxMHz > 12, hasBitstream: !!bitstream };
}

export function imported(folder: string) {
  const files = [join(folder, "offset.v")];
  writeFileSync(
    files[0],
    "module offset #(parameter BY = 1) (input [3:0] a, output [3:0] y);\n  assign y = a + BY;\nendmodule\n",
  );
  const ports = { a: input(UInt(4)), y: output(UInt(4)) };
  const sim = simulate(importVerilog({ files, top: "offset", parameters: { BY: 3 }, ports }));
  sim.poke(sim.io.a, 14);
  return { y: sim.peek(sim.io.y), wrapper: wrapVerilog({ files }).name };
}
