export interface SimdJob {
  /** The whole program RAM. */
  program: number[];
  lanes: number;
  dataBits: number;
  inputs: bigint[][];
  writeCount: number;
  writeLength: number;
}

function compute(op: number, a: bigint, b: bigint, old: bigint, bits: number) {
  const less = BigInt.asIntN(bits, a) < BigInt.asIntN(bits, b);
  const shift = b % BigInt(bits);
  const results = [a + b, a - b, a * b, a & b, a | b, a ^ b, a << shift, a >> shift];
  results.push(less ? a : b, less ? b : a, less ? 1n : 0n, a === 0n ? old : b);
  return BigInt.asUintN(bits, results[op - 3]);
}

/**
 * Runs a program with no timing: what each write stream receives, and how many instructions ran.
 * How far the other streams get in a PUSH that overruns one depends on timing, so what it offered is `uncertain`.
 */
export function runSimd({ program, lanes, dataBits, inputs, writeCount, writeLength }: SimdJob) {
  const registers = Array.from({ length: lanes }, (_, lane) => [0n, BigInt(lane), ...Array<bigint>(14).fill(0n)]);
  const unread = inputs.map((stream) => [...stream]);
  const outputs = Array.from({ length: writeCount }, (): bigint[] => []);
  const uncertain = outputs.map((): bigint[] => []);
  let instructions = 0;

  function execute(word: number): boolean {
    const [op, rd, ra, field] = [word >>> 27, (word >> 23) & 15, (word >> 19) & 15, word & 0x3ffff];
    const immediate = BigInt.asUintN(dataBits, BigInt.asIntN(18, BigInt(field)));
    const operands = registers.map((lane) => [lane[ra], word & (1 << 18) ? immediate : lane[field & 15]]);
    const askers = (stream: bigint) => operands.filter(([a]) => a === stream).length;
    if (op === 2) {
      const fits = operands.every(([a]) => outputs[Number(a)]?.length + askers(a) <= writeLength);
      for (const [a, b] of operands) (fits ? outputs : uncertain)[Number(a)]?.push(b);
      return fits;
    }
    if (op > 14 || (op === 1 && !operands.every(([a]) => unread[Number(a)]?.length >= askers(a)))) return false;
    for (const [index, lane] of registers.entries()) {
      const [a, b] = operands[index];
      const result = op === 1 ? unread[Number(a)].splice(0, 1)[0] : compute(op, a, b, lane[rd], dataBits);
      if (rd > 1) lane[rd] = result;
    }
    return true;
  }

  function runBlock(from: number, to: number, inLoop: boolean): "halt" | "fault" | undefined {
    for (let pc = from; pc < to; pc++) {
      instructions++;
      const word = program[pc];
      if (word === undefined) return "fault";
      if (word >>> 27 === 0) return "halt";
      if (word >>> 27 !== 15) {
        if (execute(word)) continue;
        return "fault";
      }
      const length = word & 0x3ffff;
      if (inLoop || length === 0) return "fault";
      for (let count = registers[0][(word >> 19) & 15]; count > 0n; count--) {
        const end = runBlock(pc + 1, pc + 1 + length, true);
        if (end) return end;
      }
      pc += length;
    }
    return undefined;
  }

  const fault = runBlock(0, Infinity, false) === "fault";
  return { outputs, uncertain, fault, instructions };
}
