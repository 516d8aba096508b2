import { connect, defineModule, instance } from "ferrite-hdl";
import { AxiRam, assemblePixelProgram, ImageProcessor, withAxiChecks } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";

/** Where a picture of bytes lies in the RAM. */
export interface Region {
  readonly base: number;
  readonly pitch: number;
  readonly width: number;
  readonly height: number;
}

export interface Job {
  readonly program: string;
  /** Values by register number. */
  readonly registers?: Readonly<Record<number, number>>;
  readonly input: Region;
  /** The columns of the input at which windows are taken; by default all. */
  readonly columns?: { readonly first: number; readonly count: number };
  readonly scan: { readonly mode: "LINE" | "RECURSIVE"; readonly reach: number; readonly to: "HIST" | "PIPE" };
  readonly output?: Region & { readonly size?: number };
}

/** The window cache must hold four rows. */
export const widestInput = 1024;

/** The processor on a RAM of `size` bytes, and the software that drives it through its registers. */
export function imageBoard({ size = 65536, latency = 20, checked = false } = {}) {
  const design = checked
    ? withAxiChecks(ImageProcessor({ areas: 1, scanners: 1, writers: 1 }))
    : ImageProcessor({ areas: 1, scanners: 1, writers: 1 });
  const { control, irq } = design.ports;
  const Board = defineModule("ImageBoard", { control, irq }, (io) => {
    const processor = instance(design);
    const ram = instance(AxiRam({ size, latency, outstanding: 8 }));
    connect(processor.control, io.control);
    connect(ram.axi, processor.memory);
    io.irq.set(processor.irq);
  });
  const sim = simulate(Board, { history: 0, strict: true });
  const { aw, w, b, ar, r } = sim.io.control;
  sim.poke(sim.io.control, { w: { bits: { strobe: 15 } }, b: { ready: true }, r: { ready: true } });

  const offer = (...channels: (typeof aw | typeof w)[]): void => {
    for (const { valid } of channels) sim.poke(valid, true);
    for (let waiting = channels; waiting.length > 0; ) {
      const taken = waiting.filter(({ ready }) => sim.peek(ready));
      sim.step();
      for (const { valid } of taken) sim.poke(valid, false);
      waiting = waiting.filter((channel) => !taken.includes(channel));
    }
  };
  function write(address: number, ...words: readonly number[]): void {
    for (const [index, word] of words.entries()) {
      sim.poke(sim.io.control, { aw: { bits: { address: address + 4 * index } }, w: { bits: { data: word >>> 0 } } });
      offer(aw, w);
      sim.stepUntil(b.valid);
      sim.expect(b.bits.response, "OKAY");
      sim.step();
    }
  }
  function read(address: number): number {
    sim.poke(ar.bits.address, address);
    offer(ar);
    sim.stepUntil(r.valid);
    const data = sim.peek(r.bits.data);
    sim.step();
    return data;
  }

  /** Runs a job to its end, and gives its counters. */
  function run({
    program,
    registers = {},
    input,
    columns,
    scan,
    output,
  }: Job): Record<"cycles" | "instructions", number> {
    const { width, height } = input;
    const { reach } = scan;
    write(0x2000, ...assemblePixelProgram(program));
    for (const [number, value] of Object.entries(registers)) write(0x080 + 4 * Number(number), value);
    write(0x100, width, height, columns?.first ?? 0, 0, columns?.count ?? width, height, 1, 1);
    write(0x200, input.base, input.pitch, width, height, 1, 0, 1, reach);
    write(0x300, 1, 0, 2 * reach + 2, reach, reach);
    write(0x400, 1, 0, scan.mode === "LINE" ? 0 : 2, scan.to === "HIST" ? 0 : 1, 0, 0, -reach, reach, -reach, reach);
    if (output) write(0x500, output.base, output.pitch, output.width, output.height, output.size ?? 1, 0);
    write(0x518, output ? 1 : 0);
    write(0x000, 1);
    sim.stepUntil(sim.io.irq, { limit: 20 * width * height + 10_000 });
    const status = read(0x004);
    if (status !== 0b10) throw new Error(`The job ended with the status 0b${status.toString(2)}.`);
    return { cycles: read(0x010), instructions: read(0x014) };
  }

  /** Lends the RAM's bytes, as a host that shares it would see them. */
  const withBytes = (use: (bytes: Uint8Array) => void): void =>
    sim.memory("ram.words").access((cells) => use(new Uint8Array(cells.buffer, cells.byteOffset, cells.byteLength)));
  return { run, withBytes };
}
