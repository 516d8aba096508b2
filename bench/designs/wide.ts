import { at, cat, memory, mux, pack, reg, UInt, unpack, Vec } from "ferrite-hdl";
import { type Harness, harness, noise, rotateRight } from "./harness.js";

const Wide = UInt(512);
const Lanes = Vec(16, UInt(32));

/** A three-stage vector unit on 512-bit registers, fed with random instructions. */
export function WideDatapath(): Harness {
  return harness("WideDatapath", () => {
    const init = Array.from({ length: 16 }, (_, index) => BigInt.asUintN(512, 3n ** BigInt(400 + 17 * index)));
    const registers = memory(Wide, { depth: 16, init });
    const fetched = noise(32);
    const [a, b] = [registers.read(fetched.slice(3, 0)), registers.read(fetched.slice(7, 4))];
    const instruction = reg(UInt(24), { init: 0 });
    instruction.set(fetched.slice(31, 8));

    const amount = instruction.slice(15, 7);
    const [left, right] = [unpack(Lanes, a), unpack(Lanes, b)];
    const laneWise = (operate: (x: UInt, y: UInt) => UInt): UInt =>
      pack(left.map((x, lane) => operate(x, right[lane])));
    const results = [
      a.add(b),
      a.sub(b),
      a.xor(rotateRight(b, 131)),
      a.shl(amount).xor(b),
      a.shr(amount).xor(b),
      mux(a.lt(b), a, b.not()),
      laneWise((x, y) => x.add(y)),
      laneWise((x, y) => mux(x.lt(y), y, x)),
    ];
    const result = reg(Wide, { init: 0 });
    const target = reg(UInt(4), { init: 0 });
    result.set(at(results, instruction.slice(6, 4)));
    target.set(instruction.slice(3, 0));

    const total = reg(Wide, { init: 1 });
    total.set(rotateRight(total, 67).add(result));
    registers.write(target, result.xor(cat(total.slice(255, 0), total.slice(511, 256))));
    return [total];
  });
}
