import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CachedWindow } from "../../examples/zynq/cached-window.js";
import { exportProject } from "../../flow/index.js";
import { runTool } from "../../flow/tools.js";
import { AsyncFifo, withAxiChecks } from "../../generators/index.js";
import { UInt } from "../../hdl/index.js";
import { seededRandom, simulate } from "../../sim/index.js";
import { axiLiteMaster } from "../models/axi-lite-master.js";
import { axiMemory } from "../models/axi-memory.js";
import { ferrite, root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const oddFolder = "my $HOME [exit] {project";

/** Every vendor's command only prints itself. Those that name files check them, and constraints are run too. */
const stubs = `
  rename package real_package
  proc package {args} {}
  proc unknown {args} {
    puts [join $args " "]
    if {[lindex $args 0] in {read_verilog add_files} && [lindex $args end] ne "make_wrapper"} {
      foreach name [lindex $args end] { if {![file exists $name]} { error "no file $name" } }
    }
    if {[lindex $args 0] eq "read_xdc" || "SDC_FILE" in $args} { source [lindex $args end] }
    switch -- [lindex $args 0] {
      get_timing_paths { return {} }
      get_property { return 100% }
      get_cells - get_registers - get_clocks - get_ports { return [lindex $args end] }
    }
    return [lindex $args 0]
  }
  set script [lindex $argv 0]
  set argc 0
  source $script`;

function callsOf(module, options, script) {
  const { files } = exportProject(module, options);
  const path = scratch({
    "stubs.tcl": stubs,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${oddFolder}/${name}`, text])),
  });
  return { files, calls: runTool("tclsh", [path("stubs.tcl"), path(`${oddFolder}/${script}`)]).stdout };
}

const crossing = AsyncFifo({ type: UInt(8) });
const mhz = { inClock: 50, outClock: 200 };

needs("tclsh")("Vivado's script bounds each Gray-coded crossing, by registers that the Verilog has", () => {
  const { files, calls } = callsOf(crossing, { tool: "vivado", mhz }, "vivado.tcl");
  expect(calls).toContain("create_clock -name inClock -period 20.000 inClock");
  const skews = [...calls.matchAll(/^set_bus_skew -from (\w+)_reg\[\*\] -to (\w+)_reg\[\*\] 5\.000$/gm)];
  expect(skews).toHaveLength(2);
  for (const [, from, to] of skews)
    expect(files["rtl/AsyncFifo.v"]).toMatch(new RegExp(`ASYNC_REG.* ${to};[^]*${from} <=`));
  expect(calls).toMatch(/synth_design -top AsyncFifo .*out_of_context[\s\S]*route_design/);
});

needs("tclsh")("Quartus's script does too", () => {
  const { calls } = callsOf(crossing, { tool: "quartus", mhz }, "quartus.tcl");
  expect(
    [/^set_max_skew/gm, /^set_net_delay/gm, /SYNCHRONIZER_IDENTIFICATION/g].map((call) => calls.match(call).length),
  ).toEqual([2, 2, 2]);
  expect(calls).toMatch(/set_clock_groups -asynchronous -group inClock -group outClock[\s\S]*execute_flow -compile/);
});

needs("tclsh")("the Zynq example is packaged with both of its AXI interfaces, and wired to the processor", () => {
  const { calls } = callsOf(CachedWindow(), { tool: "vivado" }, "zynq.tcl");
  const wanted = [
    "interface_mode slave",
    "interface_mode master",
    "physical_name m_axi_araddr",
    "add_port_map AWVALID",
    "value AXI4LITE",
    "-busif s_axi -clock clock",
    "Master /block/m_axi",
    "block/s_axi",
    "write_bitstream",
  ];
  expect(wanted.filter((part) => !calls.includes(part))).toEqual([]);
});

test("the Zynq example's window reads and writes the memory behind it", () => {
  const sim = simulate(withAxiChecks(CachedWindow({ base: 0, size: 512 })));
  const random = seededRandom(1);
  const bytes = Buffer.alloc(8192).map(() => random.below(256));
  const wanted = Buffer.from(bytes);
  axiMemory(sim, sim.io.m_axi, bytes, { pace: 0.8 });
  const host = axiLiteMaster(sim, sim.io.s_axi, { stall: 0.3 });
  for (let count = 0; count < 600; count++) {
    const [address, data] = [4 * random.below(400), random.below(2 ** 32)];
    if (random.chance(0.6)) expect(host.read(address).data).toBe(wanted.readUInt32LE(address));
    else host.write(wanted.writeUInt32LE(data, address) - 4, data);
  }
  sim.step(500);
  expect(wanted.equals(bytes)).toBe(true);
});

needs(
  "yosys",
  "nextpnr-ice40",
  "icepack",
)("a Yosys project builds a bitstream, and is not written over a user's file", () => {
  const folder = scratch()(oddFolder);
  const write = () =>
    ferrite(["project", "examples/uart/uart.ts#UartEcho", "--tool", "yosys", "--board", "icestick", "--out", folder], {
      cwd: root,
    });
  expect(write().status).toBe(0);
  runTool("sh", [`${folder}/build.sh`]);
  expect(existsSync(`${folder}/build/UartEchoTop.bin`)).toBe(true);
  writeFileSync(`${folder}/pins.pcf`, "mine");
  expect(write()).toMatchObject({ status: 2, stderr: expect.stringContaining("pins.pcf exists") });
});

test("a FuseSoC core names only files that are there, and bad options are refused", () => {
  const { files } = exportProject(crossing, { tool: "fusesoc" });
  expect(files["design.core"].match(/[\w/]+\.(v|xdc|sdc)\b/g).sort()).toEqual(
    Object.keys(files)
      .filter((name) => name !== "design.core")
      .sort(),
  );
  expect(() => exportProject(crossing, { tool: "vivado", mhz: { clock: 5 } })).toThrow(
    'no clock "clock". It has inClock, outClock',
  );
  expect(() => exportProject(crossing, { tool: "vivado", part: "x; exit" })).toThrow("is no vendor's name");
});
