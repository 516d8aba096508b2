import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("the headlines command measures each figure as expected", () => {
  const command = ["--import", "tsx", "examples/headlines/main.ts"];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  for (const figure of ["12,288", "4,102", "103,432", "8,293", "409", "251", "39", "64"]) {
    expect(stdout).toMatch(new RegExp(`${figure} │ +${figure} │ ok`));
  }
});
