import { expect, test } from "vitest";
import { example } from "../support/command.js";

test("the headlines command measures each figure as expected", () => {
  const { status, stdout, stderr } = example("headlines/main.ts");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  for (const figure of ["12,288", "4,102", "103,432", "8,293", "409", "251", "39", "64"]) {
    expect(stdout).toMatch(new RegExp(`${figure} │ +${figure} │ ok`));
  }
});
