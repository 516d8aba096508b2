import { memory, reg, UInt, Vec, when } from "ferrite-hdl";
import { type Harness, harness, rotateRight } from "./harness.js";

const Word = UInt(32);
const primes = Array.from({ length: 310 }, (_, index) => index + 2).filter((candidate, index, all) =>
  all.slice(0, index).every((divisor) => candidate % divisor !== 0),
);
const fraction = (root: number): number => Math.floor((root % 1) * 2 ** 32);
const initialHash = primes.slice(0, 8).map((prime) => fraction(Math.sqrt(prime)));
const roundConstants = primes.map((prime) => fraction(Math.cbrt(prime)));

const spread = (x: UInt, a: number, b: number, last: UInt): UInt => rotateRight(x, a).xor(rotateRight(x, b)).xor(last);

/** SHA-256's compression function (FIPS 180-4) at one round a cycle. Each block is the end of the last one's schedule. */
export function Sha256(): Harness {
  return harness("Sha256", () => {
    const round = reg(UInt(6), { init: 0 });
    const hash = reg(Vec(8, Word), { init: initialHash });
    const working = reg(Vec(8, Word), { init: initialHash });
    const schedule = reg(Vec(16, Word), { init: [0x61626380, ...new Array<number>(14).fill(0), 24] });
    const constant = memory(Word, { depth: 64, init: roundConstants }).readAsync(round);

    const [a, b, c, d, e, f, g, h] = working;
    const choice = e.and(f).xor(e.not().and(g));
    const majority = a.and(b).xor(a.and(c)).xor(b.and(c));
    const first = h
      .add(spread(e, 6, 11, rotateRight(e, 25)))
      .add(choice)
      .add(constant)
      .add(schedule[0]);
    const second = spread(a, 2, 13, rotateRight(a, 22)).add(majority);
    const next = [first.add(second), a, b, c, d.add(first), e, f, g];
    const [early, late] = [schedule[1], schedule[14]];
    const fresh = schedule[0]
      .add(spread(early, 7, 18, early.shr(3)))
      .add(schedule[9])
      .add(spread(late, 17, 19, late.shr(10)));

    round.set(round.add(1));
    for (const [index, word] of schedule.entries()) word.set(schedule[index + 1] ?? fresh);
    for (const [index, word] of working.entries()) word.set(next[index]);
    when(round.eq(63), () => {
      for (const [index, word] of hash.entries()) {
        const sum = word.add(next[index]);
        word.set(sum);
        working[index].set(sum);
      }
    });
    return [hash[0]];
  });
}
