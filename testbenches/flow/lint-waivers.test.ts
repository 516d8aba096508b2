import { checkSources } from "ferrite-hdl/flow";
import { expect, test } from "vitest";
import { scratchFile } from "../support/traces.js";

test("a waiver covers its own line or, if it stands alone, the next one, and no other", () => {
  const lines = [
    'import type { Bool } from "ferrite-hdl";',
    "declare const bit: Bool;",
    "if (bit) {} // reported",
    "if (bit) {} // ferrite-ignore",
    "if (bit) {} // reported",
    "// ferrite-ignore",
    "if (bit) {}",
    "if (bit) {} // reported",
    "/* ferrite-ignore */",
    "if (bit) {}",
    "// ferrite-ignore",
    "",
    "if (bit) {} // reported",
    "if (bit) {} // ferrite-ignored is another word, so this is reported",
  ];
  const faults = checkSources([scratchFile(lines.join("\n"), "top.ts")]);
  expect(faults.map(({ location }) => location?.line)).toEqual(
    lines.flatMap((line, index) => (line.endsWith("reported") ? index + 1 : [])),
  );
});
