const operations = {
  1: (_, b) => b,
  2: (a, b) => a + b,
  3: (a, b) => a - b,
  4: (a, b) => a & b,
  5: (a, b) => a | b,
  6: (a, b) => a ^ b,
  7: (a, b) => a << b,
  8: (a, b) => a >>> b,
  9: (a, b) => a >> b,
  10: (a, b) => Math.min(a, b),
  11: (a, b) => Math.max(a, b),
  12: (a, b) => Math.imul(a, b),
  13: (a, b, d) => d + Math.imul(a, b),
  14: (a, b) => Math.abs((a - b) | 0),
  15: (a, b) => Math.max(0, Math.min(a, b)),
  16: (a, b) => Number(a < b),
  17: (a, b) => (a << 12) | (b & 0xfff),
};

/** Runs a program with no faults in it, from zeroed registers and data. The streams must not run dry. */
export function runPixelProgram(words: number[], { pixels, bins, dataWords = 512 }) {
  const [registers, data] = [new Int32Array(32), new Int32Array(dataWords)];
  const [x, y, quotients, loops] = [[], [], [], []];
  let [pc, pixel, bin] = [0, 0, 0];
  for (;;) {
    const word = words[pc];
    const [op, rd, ra, flag] = [word >>> 27, (word >> 22) & 31, (word >> 17) & 31, (bit) => (word >> bit) & 1];
    if (op === 0) return { x, y, registers: [...registers.slice(1, 29)].map((value) => value >>> 0) };
    const [usesA, usesB] = [op !== 1 && op !== 23, !flag(12)];
    if ((usesA && ra === 29) || (usesB && (word & 31) === 29)) registers[29] = quotients.shift();
    [registers[30], registers[31]] = [pixels[pixel], bins[bin]];
    const [a, b] = [registers[ra], usesB ? registers[word & 31] : (word << 20) >> 20];
    [pixel, bin] = [pixel + flag(16), bin + flag(15)];
    const result = op === 19 ? data[(a + b) & (dataWords - 1)] : operations[op]?.(a, b, registers[rd]);
    if (result !== undefined && rd !== 0) registers[rd] = result;
    if (flag(14)) x.push(result >>> 0);
    if (flag(13)) y.push(result >>> 0);
    if (op === 18) quotients.push(b === 0 ? -1 : Math.floor((a >>> 0) / (b >>> 0)));
    if (op === 20) data[(a + b) & (dataWords - 1)] = registers[rd];

    const loop = loops.at(-1);
    if (op === 23 && b === 0) pc += rd * 32 + ra + 1;
    else if (op === 23) loops.push({ end: pc + rd * 32 + ra, start: ++pc, left: b >>> 0 });
    else if ((op === 21 && a === 0) || (op === 22 && a !== 0)) pc = b;
    else if (pc !== loop?.end) pc++;
    else if (--loop.left > 0) pc = loop.start;
    else pc = loops.pop().end + 1;
  }
}
