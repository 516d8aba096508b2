import { assemble } from "./assemble.js";

/** For ever: draws 32 random words (Marsaglia's xorshift), sorts them as signed numbers and sends out a checksum. */
export const sortForever: readonly number[] = assemble(`
  addi x10, x0, 1        # the random state
  addi x11, x0, 1024     # the array
  addi x12, x11, 128     # its end
  lui  x13, 0x80000      # the output
round:
  addi x5, x11, 0
insert:
  jal  x1, random
  addi x6, x5, 0
shift:
  beq  x6, x11, place
  lw   x7, -4(x6)
  bge  x10, x7, place
  sw   x7, 0(x6)
  addi x6, x6, -4
  jal  x0, shift
place:
  sw   x10, 0(x6)
  addi x5, x5, 4
  bltu x5, x12, insert

  addi x5, x11, 0
  addi x8, x0, 0
checksum:                # sum = 31 * sum + byte
  lbu  x7, 0(x5)
  slli x6, x8, 5
  sub  x8, x6, x8
  add  x8, x8, x7
  addi x5, x5, 1
  bne  x5, x12, checksum
  sw   x8, 0(x13)
  jal  x0, round

random:
  slli x6, x10, 13
  xor  x10, x10, x6
  srli x6, x10, 17
  xor  x10, x10, x6
  slli x6, x10, 5
  xor  x10, x10, x6
  jalr x0, 0(x1)
`);
