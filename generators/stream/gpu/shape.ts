import { Bool, indexBits, Struct, UInt, Vec } from "../../../hdl/index.js";
import { choice, flag, integer, powerOfTwo, type Resolved } from "../../common/options.js";

export const gpuLoadUnitOptions = {
  lanes: integer(32, [1, 32], "Threads in a warp."),
  warps: integer(48, [1, 64], "How many warps share the unit."),
  addressBits: integer(32, [16, 64], "Bits in a byte address."),
  queueDepth: integer(32, [2, 64], "Requests that the FIFO holds."),
  lineBytes: powerOfTwo(128, [16, 128], "Bytes in a cache line."),
  ways: powerOfTwo(4, [1, 8], "Lines in a set."),
  sets: powerOfTwo(32, [1, 256], "Sets in the cache."),
  waiters: integer(4, [1, 8], "Requests that can wait for one line."),
  coalesce: flag(true, "Whether lanes on one line share a request. If not, each lane makes its own."),
  recirculate: flag(true, "Whether a stalled request moves to the FIFO's tail."),
  pipeline: flag(true, "Whether the next load may enter before the FIFO is empty."),
  tailPolicy: choice(
    "fair",
    ["fair", "strict"],
    "Whether the coalescer takes turns with recirculation, or always yields.",
  ),
};

export type GpuShape = Resolved<typeof gpuLoadUnitOptions>;

/** The hardware types that the parts of a load unit share. */
export function gpuTypes({ lanes, warps, addressBits, lineBytes, ways, sets }: GpuShape) {
  const Warp = UInt(indexBits(warps));
  const LaneMask = UInt(lanes);
  const Line = UInt(addressBits - indexBits(lineBytes));
  const LineData = UInt(8 * lineBytes);
  const place = { set: UInt(indexBits(sets)), way: UInt(indexBits(ways)) };
  return {
    Warp,
    LaneMask,
    Line,
    LineData,
    Load: Struct({ warp: Warp, laneMask: LaneMask, addresses: Vec(lanes, UInt(addressBits)) }),
    Request: Struct({ warp: Warp, line: Line, laneMask: LaneMask }),
    Response: Struct({ warp: Warp, laneMask: LaneMask, data: Vec(lanes, UInt(32)), last: Bool }),
    Miss: Struct({ line: Line, ...place }),
    Fill: Struct({ ...place, data: LineData }),
  };
}
