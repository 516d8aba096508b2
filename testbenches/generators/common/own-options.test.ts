import { resolveOptions } from "ferrite-hdl/generators";
import { expect, test } from "vitest";

test("an option of the user's own may judge a value with a method", () => {
  const lanes = {
    default: 1,
    summary: "Lanes.",
    legal: "at most 4",
    most: 4,
    accepts(value) {
      return value <= this.most;
    },
  };
  expect(resolveOptions("Block", { lanes }, { lanes: 2 })).toEqual({ lanes: 2 });
  expect(() => resolveOptions("Block", { lanes }, { lanes: 5 })).toThrow("Block: lanes must be at most 4");
});
