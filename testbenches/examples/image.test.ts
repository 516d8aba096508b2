import { readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { seededRandom } from "../../sim/index.js";
import { example } from "../support/command.js";
import { scratch } from "../support/scratch.js";

test("a colour picture wider than a strip comes out as its 3 x 3 mean", () => {
  const random = seededRandom(1);
  const picture = new PNG({ width: 1100, height: 3 });
  picture.data.set(picture.data.map(() => random.below(256)));
  const path = scratch({ "noise.png": PNG.sync.write(picture) });
  expect(example("image/main.ts", [path("noise.png"), "--out", path()]).status).toBe(0);
  const near = (centre, count) => [-1, 0, 1].map((step) => Math.max(0, Math.min(count - 1, centre + step)));
  const wanted = picture.data.map((alpha, at) => {
    const taps = near(Math.floor(at / 4400), 3).flatMap((y) =>
      near((at >> 2) % 1100, 1100).map((x) => picture.data[4400 * y + 4 * x + (at % 4)]),
    );
    return at % 4 === 3 ? alpha : Math.floor(taps.reduce((a, b) => a + b) / 9);
  });
  expect(PNG.sync.read(readFileSync(path("noise-mean.png"))).data.equals(wanted)).toBe(true);
  expect(PNG.sync.read(readFileSync(path("noise-mean-histogram.png"))).width).toBe(512);
});

test("a file that is no PNG, or too large, gets one message", () => {
  const path = scratch({ "text.png": "hello", "wide.png": PNG.sync.write(new PNG({ width: 5000, height: 1 })) });
  const errors = ["text.png", "wide.png"].map((name) => example("image/main.ts", [path(name)]));
  expect(errors).toMatchObject([
    { status: 2, stderr: expect.stringMatching(/text\.png is not a PNG/) },
    { status: 2, stderr: expect.stringMatching(/is 5000 x 1, and the limit is 4095 x 4095/) },
  ]);
});
