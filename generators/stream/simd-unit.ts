import {
  at,
  Bool,
  connect,
  Decoupled,
  indexBits,
  input,
  instance,
  mux,
  output,
  reg,
  UInt,
  unpack,
  Vec,
  when,
  wire,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { oneHotDecode, oneHotMux, priorityOneHot } from "../common/encoders.js";
import { anyOf } from "../common/reduce.js";
import { saturate } from "../common/saturate.js";
import { Instruction } from "./simd-instructions.js";
import { SimdLane } from "./simd-lane.js";

interface SimdShape {
  readonly lanes: number;
  readonly dataBits: number;
  readonly readStreams: number;
  readonly writeStreams: number;
  readonly programWords: number;
}

/**
 * Runs one instruction a cycle in all lanes, from the cycle after `start`; POP and PUSH take until every lane is served.
 * `instruction` must be the program's word at last cycle's `fetch`, as a block RAM gives it.
 */
export function SimdUnit(shape: SimdShape) {
  const { lanes, dataBits, readStreams, writeStreams, programWords } = shape;
  const Word = UInt(dataBits);
  const Lane = SimdLane(dataBits);
  const ports = {
    start: input(Bool),
    fetch: output(UInt(indexBits(programWords))),
    instruction: input(UInt(32)),
    in: input(Vec(readStreams, Decoupled(Word))),
    inEnded: input(Vec(readStreams, Bool)),
    out: output(Vec(writeStreams, Decoupled(Word))),
    outEnded: input(Vec(writeStreams, Bool)),
    /** High in the cycle of a HALT or a fault. */
    halts: output(Bool),
    faults: output(Bool),
    readStall: output(Bool),
    writeStall: output(Bool),
  };
  return defineBlock("SimdUnit", shape, ports, (io) => {
    const instruction = unpack(Instruction, io.instruction);
    const { operation, destination } = instruction;
    const running = reg(Bool, { init: false });
    const written = reg(UInt(16));
    const served = reg(Vec(lanes, Bool));
    const units = served.map(() => instance(Lane));
    const executes = running.and(io.faults.not());
    const [pops, pushes, loops] = [operation.is("POP"), operation.is("PUSH"), operation.is("LOOP")];
    const transfers = pops.or(pushes);

    // For each stream, the waiting lanes that name it, and the lowest of them.
    const streamCount = Math.max(readStreams, writeStreams);
    const named = units.map((unit, lane) =>
      oneHotDecode(unit.a, streamCount).map((names) => names.and(served[lane].not())),
    );
    const turns = Array.from({ length: streamCount }, (_, stream) => priorityOneHot(named.map((row) => row[stream])));
    io.in.forEach((port, stream) => {
      port.ready.set(executes.and(pops).and(anyOf(turns[stream])));
    });
    io.out.forEach((port, stream) => {
      port.valid.set(executes.and(pushes).and(anyOf(turns[stream])));
      port.bits.set(
        oneHotMux(
          turns[stream],
          units.map((unit) => unit.b),
        ),
      );
    });

    const progress = units.map((unit, lane) => {
      const hasTurn = (able: readonly Bool[]): Bool => anyOf(able.map((each, stream) => each.and(turns[stream][lane])));
      const namesOpen = (ended: readonly Bool[]): Bool =>
        anyOf(ended.map((each, stream) => named[lane][stream].and(each.not())));
      const moves = mux(pops, hasTurn(io.in.map(({ valid }) => valid)), hasTurn(io.out.map(({ ready }) => ready)));
      const element = at(
        io.in.map(({ bits }) => bits),
        unit.a.truncate(indexBits(readStreams)),
      );

      unit.number.set(lane);
      connect(unit.instruction, instruction);
      unit.written.a.set(written.bit(instruction.a));
      unit.written.b.set(written.bit(instruction.b.truncate(4)));
      unit.written.destination.set(written.bit(destination));
      unit.computes.set(executes.and(operation.is("HALT", "POP", "PUSH", "LOOP").not()));
      connect(unit.popped, { valid: executes.and(pops).and(moves), bits: element });
      return {
        served: served[lane].or(moves),
        usable: served[lane].or(mux(pops, namesOpen(io.inEnded), namesOpen(io.outEnded))),
      };
    });

    const stalls = executes.and(transfers).and(anyOf(progress.map((lane) => lane.served.not())));
    const retires = executes.and(stalls.not());
    connect(
      served,
      progress.map((lane) => lane.served.and(stalls)),
    );
    when(retires.and(operation.is("HALT", "PUSH", "LOOP").not()).and(destination.gt(1)), () =>
      written.setBit(destination, true),
    );
    when(io.start, () => written.set(0));

    const flow = sequence(programWords, { start: io.start, retires, loops, rounds: units[0].a, length: instruction.b });
    const badLoop = loops.and(flow.inLoop.or(instruction.b.eq(0)));
    const badStream = transfers.and(anyOf(progress.map(({ usable }) => usable.not())));
    io.fetch.set(flow.fetch);
    io.faults.set(running.and(anyOf([flow.pastEnd, instruction.unknown, badLoop, badStream])));
    io.halts.set(io.faults.or(running.and(operation.is("HALT"))));
    running.set(mux(running, io.halts.not(), io.start));
    io.readStall.set(stalls.and(pops));
    io.writeStall.set(stalls.and(pushes));
  });
}

/** The program counter, with one loop whose repeats cost no cycle. */
function sequence(
  programWords: number,
  { start, retires, loops, rounds, length }: { start: Bool; retires: Bool; loops: Bool; rounds: UInt; length: UInt },
): { fetch: UInt; pastEnd: Bool; inLoop: Bool } {
  const bits = indexBits(programWords);
  // One more bit stands for every place past the end.
  const Place = UInt(bits + 1);
  const pc = reg(Place);
  const next = wire(Place);
  const inLoop = reg(Bool);
  const loopStart = reg(Place);
  const afterLoop = reg(Place);
  const roundsLeft = reg(UInt(rounds.width));
  const following = pc.add(1);

  next.set(mux(retires, following, pc));
  when(start, () => {
    next.set(0);
    inLoop.set(false);
  })
    .elseWhen(retires.and(loops), () => {
      const after = saturate(pc.addWide(1).addWide(length), Place);
      loopStart.set(following);
      afterLoop.set(after);
      roundsLeft.set(rounds);
      inLoop.set(rounds.ne(0));
      when(rounds.eq(0), () => next.set(after));
    })
    .elseWhen(retires.and(inLoop).and(following.eq(afterLoop)), () => {
      roundsLeft.set(roundsLeft.sub(1));
      when(roundsLeft.eq(1), () => inLoop.set(false)).otherwise(() => next.set(loopStart));
    });
  pc.set(next);
  return { fetch: next.truncate(bits), pastEnd: pc.bit(bits), inLoop };
}
