import { assembleSimd } from "ferrite-hdl/generators";
import { expect, test } from "vitest";

test("each field lands in its bits", () => {
  expect(assembleSimd("HALT; POP r4,r1; PUSH r1,r4; CMOV r15,r2,-1; SUB r2,r3,0x10; LOOP r3,5")).toEqual([
    0, 0x0a080000, 0x10080004, 0x7797ffff, 0x211c0010, 0x781c0005,
  ]);
});

test("case, line ends, a byte order mark, blank lines and comments change nothing", () => {
  expect(assembleSimd("\ufeff# one; two\r\n\r\n\tadd  R2 , r1 , +2 ;\rhalt # end\n")).toEqual(
    assembleSimd("ADD r2,r1,2;HALT"),
  );
});

test.each([
  ["ADD r2,r1", "ADD takes 3 operands, but it has 2"],
  ["POP r16,r1", '"r16" must be a register from r0 to r15'],
  ["ADD r2,r1,131072", '"131072" must be a whole number from -131072 to 131071'],
  ["ADD r2,r1,1.5", '"1.5" must be a whole number from -131072 to 131071'],
  ["LOOP r2,0", '"0" must be a whole number from 1 to 1023'],
  ["JUMP 3", '"JUMP" is no instruction. Use one of HALT, POP, PUSH, ADD'],
])("%s is refused with its line", (statement, cause) => {
  expect(() => assembleSimd(`HALT\n${statement}`, { file: "sum.s" })).toThrow(`sum.s:2: in "${statement}", ${cause}`);
});
