import { readFileSync } from "node:fs";
import { join } from "node:path";
import { counterexampleTest, type ProofResult, prove } from "../../flow/index.js";
import { elaborate, emitDesign } from "../../hdl/backend.js";
import { loadDesign } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { designSource } from "../design-source.js";
import { UsageError } from "../failure.js";
import { designFlags, forceFlag, jsonFlag, textFlag } from "../flags.js";
import { formatLocation } from "../location.js";
import { checkOutput, printResult, warn, writeOutputs } from "../output.js";
import { withStatus } from "../progress.js";

export const command: Command = defineCommand(
  (parser) =>
    designFlags(parser)
      .option("depth", { type: "number", default: 20, requiresArg: true, describe: "Cycles to search from reset" })
      .option("seconds", { type: "number", default: 60, requiresArg: true, describe: "The limit for each solver run" })
      .option("induction", {
        type: "boolean",
        default: true,
        describe: "Try for all time; --no-induction only searches",
      })
      .option("out", textFlag("out", "The folder for a counterexample; the default is out"))
      .option("force", forceFlag)
      .option("json", jsonFlag),
  async ({ design, param = [], depth, seconds, induction, out = "out", strict, force, json }) => {
    const module = await loadDesign(design, param);
    const stem = join(out, `${emitDesign(elaborate(module)).top.replace(/\W/g, "_")}-counterexample`);
    tryOutputs(stem, force);
    const result = withStatus(`Proving ${module.name}`, () => prove(module, { depth, seconds, induction, strict }));
    if (result.status !== "failed") {
      if (result.covers.some(({ cycle }) => cycle === undefined)) process.exitCode = 1;
      return printResult(json, result, () => describe(result, depth));
    }

    const { message, location, cycles } = result.counterexample;
    const text = counterexampleTest(result.counterexample, await designSource(design, param, out));
    const [vcd, test] = [`${stem}.vcd`, text && `${stem}.test.ts`];
    const cycle = cycles && cycles.length - 1;
    const when = cycles ? (cycles.length > 0 ? ` in cycle ${cycle}` : " before cycle 0, during reset") : "";
    const finding = `${formatLocation(location)}: this assertion can fail${when}${message && `: ${message}`}`;
    try {
      writeOutputs({ [vcd]: readFileSync(result.counterexample.vcd), ...(test && text && { [test]: text }) }, force);
    } catch (error) {
      throw new UsageError(`${finding}\nIts counterexample was not saved. ${(error as Error).message}`);
    }
    process.exitCode = 1;
    printResult(json, { ...result, counterexample: { message, location, cycle, vcd, test } }, () =>
      [
        `${result.top}: failed.`,
        finding,
        `Waveform: ${vcd}`,
        test
          ? `Failing test: ${test}`
          : "There is no test: the failure needs uneven clock edges, a reset between two edges, or a black box's Verilog.",
      ].join("\n"),
    );
  },
);

/** Only a failure writes anything, so a bad place must not stop a proof that may pass. */
function tryOutputs(stem: string, force: boolean): void {
  try {
    checkOutput(`${stem}.vcd`, "waveform", force);
    checkOutput(`${stem}.test.ts`, "test", force);
  } catch (error) {
    warn(`If there is a counterexample, it cannot be saved. ${(error as Error).message}`);
  }
}

function describe(result: Exclude<ProofResult, { status: "failed" }>, depth: number): string {
  const { top, assertions, assumptions, covers } = result;
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;
  const claims =
    count(assertions, "assertion") + (assumptions > 0 ? `, given ${count(assumptions, "assumption")}` : "");
  const verdict =
    result.status === "proved"
      ? `proved by induction${result.method === "invariant" ? " on an invariant that the solver found" : ""} (${claims}).`
      : `bounded. No failure in the first ${count(result.cycles, "cycle")} (${claims}); later ones are unchecked.`;
  const points = covers.map(({ message, location, cycle }) => {
    const outcome = cycle === undefined ? `not reached (--depth ${depth})` : `reached in cycle ${cycle}`;
    return `${formatLocation(location)}: cover ${outcome}${message && `: ${message}`}`;
  });
  const advice = result.cutShort
    ? ["A solver was stopped before it had an answer. Give it longer with --seconds."]
    : [];
  return [`${top}: ${assertions > 0 ? verdict : "no assertions."}`, ...points, ...advice].join("\n");
}
