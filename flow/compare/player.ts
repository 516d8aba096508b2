/**
 * The Verilog that plays a whole run of moves into a design. Its standard input has pairs of hexadecimal numbers: the
 * index of a word of the inputs and its value, or one of two commands.
 */
import { type FlatNetlist, groupPads, type SignalId } from "../../hdl/backend.js";
import { harnessName } from "../engines/harness.js";
import type { Layout } from "../engines/layout.js";
import type { Target } from "../engines/target.js";

/** Rises at an instant of its own, once the design has settled after a move. */
export const sampleName = "sampled";
const apply = "ffffffff";
const sample = "fffffffe";

export function wireOf(port: SignalId): string {
  return `port${port}`;
}

export class Player {
  /** The first word of each input and clock, and of the pads' enables where the model must give them. */
  private readonly words = new Map<SignalId, number>();
  private size = 0;

  /** A pad is driven weakly. Without strengths, it is driven only where the model does not drive it. */
  constructor(
    private readonly flat: FlatNetlist,
    layout: Layout,
    enables: readonly SignalId[],
  ) {
    for (const signal of [...layout.clocks, ...layout.inputs.keys(), ...enables]) {
      this.words.set(signal, this.size);
      this.size += Math.ceil(flat.signals[signal].width / 32);
    }
  }

  /** `powerUp` has the inputs that do not start as 0. */
  verilog(target: Target, powerUp: ReadonlyMap<SignalId, bigint>): string {
    const { flat } = this;
    const declarations = Array.from(this.words.keys(), (signal) => {
      const { width } = flat.signals[signal];
      return `reg [${width - 1}:0] ${wireOf(signal)} = ${powerUp.get(signal) ?? 0};`;
    });
    const firsts = Array.from(powerUp, ([signal, value]) => `${this.staged(signal)} = ${value};`);
    const updates = Array.from(this.words.keys(), (signal) => `${wireOf(signal)} <= ${this.staged(signal)};`);
    const pads = groupPads(flat.ports, (index) => flat.ports[index].signal);
    const connections = flat.ports.flatMap(({ signal, pad }, index) => {
      if (!target.ports[index] || (pad && pad.part !== "out")) return [];
      if (!this.words.has(signal)) declarations.push(`wire [${flat.signals[signal].width - 1}:0] ${wireOf(signal)};`);
      return [`.${target.ports[index]}(${wireOf(signal)})`];
    });
    const drivers = [...pads.values()].flatMap((pad) => this.padDrivers(pad.in, pad.out, pad.enable));
    return `\`timescale 1ns/1ps
module ${harnessName} (input wire tick, output reg done);
  reg ${sampleName} = 0;
  // verilator tracing_off
  reg [${32 * this.size + 31}:0] staged;
  reg [31:0] index, data;
  integer standardInput, status;
  // verilator tracing_on
  ${[...declarations, ...drivers].join("\n  ")}
  initial begin staged = 0; ${firsts.join(" ")} end
  ${target.top} ${target.parameters} dut (${connections.join(",\n    ")});
  always @(posedge tick) begin
    standardInput = 32'h8000_0000;
    status = $fscanf(standardInput, "%h %h", index, data);
    while (status == 2 && index < 32'h${sample}) begin
      staged[32 * index +: 32] = data;
      status = $fscanf(standardInput, "%h %h", index, data);
    end
    done <= status != 2;
    ${sampleName} <= status == 2 && index == 32'h${sample};
    ${updates.join("\n    ")}
  end
endmodule
`;
  }

  /** The commands that make these changes, each at an instant of its own, and then take a sample. */
  commands(...instants: readonly ReadonlyMap<SignalId, bigint>[]): string {
    let text = "";
    for (const changes of instants) {
      for (const [signal, value] of changes) {
        const first = this.words.get(signal) as number;
        for (let word = 0; 32 * word < this.flat.signals[signal].width; word++) {
          text += `${(first + word).toString(16)} ${BigInt.asUintN(32, value >> BigInt(32 * word)).toString(16)}\n`;
        }
      }
      text += `${apply} 0\n`;
    }
    return `${text}${sample} 0\n`;
  }

  private staged(signal: SignalId): string {
    return `staged[${32 * (this.words.get(signal) as number)} +: ${this.flat.signals[signal].width}]`;
  }

  private padDrivers(offered: SignalId, pin: SignalId, enable: SignalId): string[] {
    if (!this.words.has(enable)) return [`assign (weak0, weak1) ${wireOf(pin)} = ${wireOf(offered)};`];
    const { signals } = this.flat;
    return Array.from({ length: signals[pin].width }, (_, bit) => {
      const isDriven = `${wireOf(enable)}[${signals[enable].width > 1 ? bit : 0}]`;
      return `assign ${wireOf(pin)}[${bit}] = ${isDriven} ? 1'bz : ${wireOf(offered)}[${bit}];`;
    });
  }
}
