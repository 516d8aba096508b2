/** Programs for the pixel core. Each says what it expects in the registers, and from the window cache. */

const taps = Array.from({ length: 8 }, (_, tap) => `MAC.p r4,r30,r${12 + tap}`).join("; ");

export const programs = {
  /** A 1 x 1 scan of r1 pixels. */
  copy: "LOOP r1,1; MOV.p.x r0,r30; HALT",

  /** A 3 x 3 LINE scan of r1 pixels, with weights in r11 to r19, a shift in r2 and a rounding term in r3. */
  convolution: `LOOP r1,12; MUL.p r4,r30,r11; ${taps}
    ADD r4,r4,r3; SRA r4,r4,r2; CLIP.x r0,r4,255
    HALT`,

  /** A 3 x 3 RECURSIVE scan of r1 columns and r2 rows, with 65536 / 9 in r3. */
  mean: `LOOP r2,rowDone
      MOV.p r4,r30; ADD.p r4,r4,r30; ADD.p r4,r4,r30
      MOV.p r5,r30; ADD.p r5,r5,r30; ADD.p r5,r5,r30
      ADD r4,r4,r5                  # r4 has the last two columns, and r5 the last one
      LOOP r1,pixelDone
        MOV.p r7,r30; ADD.p r7,r7,r30; ADD.p r7,r7,r30
        ADD r6,r4,r7; ADD r4,r5,r7; MOV r5,r7
        MUL r6,r6,r3; SHR.x r0,r6,16
      pixelDone: MOV r0,r0
    rowDone: HALT`,

  /** A 1 x 1 scan to the histogram. */
  histogram: "LOOP 256,1; MOV.h.x r0,r31; HALT",

  /** The same scan, of r1 pixels. It leaves the map that equalises them in the data RAM. */
  equalisingMap: `MOV r2,0; MOV r3,0; SHR r5,r1,1
    LOOP 256,7; ADD.h r2,r2,r31; MUL r4,r2,255; ADD r4,r4,r5; DIV r4,r1; MOV r4,r29; ST r4,r3,0; ADD r3,r3,1
    HALT`,

  /** A 1 x 1 scan of r1 pixels, each replaced by its word of the data RAM. */
  applyMap: "LOOP r1,1; LD.p.x r0,r30,0; HALT",
};
