/** Both front ends unroll loops far too slowly and see none of the user's files, so we give arrays their first contents. */
import type { Syntax } from "../../sources/outline.js";
import { Computability } from "../contents/computable.js";
import { DataFiles } from "../contents/data-files.js";
import { HandedFiles } from "../contents/handed-files.js";
import { installContents } from "../contents/install.js";
import { Lifter } from "../contents/lift.js";
import { Planner } from "../contents/plan.js";
import { Probes } from "../contents/probes.js";
import { runPrograms } from "../contents/run.js";
import { Wiring } from "../contents/wiring.js";
import { gatherMemories } from "../gather-memories.js";
import { runYosys } from "../run-yosys.js";
import type { Draft } from "../text/draft.js";
import { variablesOf } from "../text/variables.js";
import type { YosysModule } from "../yosys-json.js";
import { unfoldInitialCases } from "./constant-cases.js";

/** It may run Yosys again, so no completion before it may change the design. */
export function liftInitialContents(draft: Draft): (design: YosysModule) => YosysModule {
  const { tokens, items } = draft;
  const computability = new Computability(tokens, items);
  const probes = new Probes(draft);
  const files = new DataFiles(draft);
  const handed = new HandedFiles(draft, probes, files);
  const removed = new Set<Syntax>();
  const programs = items
    .filter(({ kind, keyword }) => kind === "unit" && keyword !== "package")
    .flatMap((unit) => {
      const plan = new Planner(draft, unit, variablesOf(tokens, unit), computability).plan();
      handed.findIn(unit, plan);
      for (const statement of plan.removed) removed.add(statement);
      return new Lifter(draft, variablesOf(tokens, unit), probes).lift(plan);
    });
  if (draft.frontEnd.name === "slang") unfoldInitialCases(draft, removed);
  if (!probes.finish()) return gatherMemories;
  return (design) => {
    const first = new Wiring(gatherMemories(design));
    const wiring = handed.restore(first) ? new Wiring(gatherMemories(runYosys(draft))) : first;
    return installContents(draft, wiring.withoutProbes(), runPrograms(draft, wiring, files, programs, probes.shapes));
  };
}
