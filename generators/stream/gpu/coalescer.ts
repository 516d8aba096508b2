import { connect, Decoupled, fire, input, output, pack, reg, type UInt, Vec, when } from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { oneHotMux, priorityOneHot } from "../../common/encoders.js";
import { type GpuShape, gpuTypes } from "./shape.js";

/** Turns a warp's load into one request a cycle, for the line of the lowest lane that is left, from the cycle after. */
export function Coalescer(shape: GpuShape) {
  const { Load, Request, Warp, Line, LaneMask } = gpuTypes(shape);
  return defineBlock("Coalescer", shape, { in: input(Decoupled(Load)), out: output(Decoupled(Request)) }, (io) => {
    const warp = reg(Warp);
    const lines = reg(Vec(shape.lanes, Line));
    const remaining = reg(LaneMask, { init: 0 });

    const leader = priorityOneHot(remaining);
    const line = oneHotMux(leader, lines);
    const laneMask = shape.coalesce ? remaining.and(pack(lines.map((each) => each.eq(line)))) : pack(leader);

    when(fire(io.out), () => remaining.set(remaining.and(laneMask.not())));
    when(fire(io.in), () => {
      warp.set(io.in.bits.warp);
      remaining.set(io.in.bits.laneMask);
      const lineOf = (address: UInt): UInt => address.slice(address.width - 1, address.width - line.width);
      connect(lines, io.in.bits.addresses.map(lineOf));
    });
    io.in.ready.set(remaining.eq(0));
    io.out.valid.set(remaining.ne(0));
    connect(io.out.bits, { warp, line, laneMask });
  });
}
