/** From the user's files to one flat module of Yosys's cells, by the first reading and front end that will do. */
import type { Fault } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { SourceError } from "../sources/reader.js";
import type { Sources } from "../sources/sources.js";
import { failureOfAll, withInstallAdvice } from "./failures.js";
import { chosenFrontEnds, type FrontEnd } from "./front-ends.js";
import { type Concession, isSameText, type Reading, waysToRead } from "./readings.js";
import { refuseUnsupported } from "./refusals.js";
import { rewrites } from "./rewrites/index.js";
import { ElaborationError } from "./rewrites/tasks/index.js";
import { runYosys } from "./run-yosys.js";
import { Draft, type ReadOptions } from "./text/draft.js";
import { asPlainVerilog, mayBePlainVerilog } from "./text/keywords.js";
import { parametersOf } from "./text/units.js";
import { watchToolMacros } from "./tool-macros.js";
import { mayBeInCheck, withoutChecksAt } from "./unread-checks.js";
import type { YosysModule } from "./yosys-json.js";

export interface ReadDesign {
  /** What Yosys was given, with the files that memories were loaded from. */
  readonly draft: Draft;
  readonly design: YosysModule;
  readonly warnings: readonly Fault[];
}

/** Each costs another run of Yosys. Past this many, all checks go at once. */
const mostDroppedLines = 3;

export function readDesign(sources: Sources, options: ReadOptions): ReadDesign {
  for (const name of [options.top ?? "top", ...Object.keys(options.parameters ?? {})]) {
    if (!/^[A-Za-z_][\w$]*$/.test(name)) throw new InputError(`"${name}" is not a plain Verilog name.`);
  }
  const frontEnds = chosenFrontEnds();
  const tried: Reading[] = [];
  const failures: InputError[] = [];
  for (const way of waysToRead(sources, options.top)) {
    const reading = attempt(way.read);
    if (reading instanceof InputError) {
      if (tried.length === 0) failures.push(reading);
      continue;
    }
    if (tried.some((other) => isSameText(reading, other))) continue;
    tried.push(reading);
    const result = attempt(() => withChecksIfPossible(reading, options, frontEnds));
    if (result instanceof InputError) {
      failures.push(result);
      continue;
    }
    const conceded = way.concession ? [warningOf("read-for-synthesis", way.concession, failures[0])] : [];
    return { ...result, warnings: [...conceded, ...result.warnings] };
  }
  throw withInstallAdvice(failureOfAll(failures, tried[0]), tried.at(-1));
}

/** What a print or an assertion is given may be more than a front end can read. */
function withChecksIfPossible(
  reading: Reading,
  options: ReadOptions,
  frontEnds: readonly FrontEnd[],
  linesLeft = mostDroppedLines,
): ReadDesign {
  const result = attempt(() => withAnyFrontEnd(reading, options, frontEnds));
  if (!(result instanceof InputError)) return result;
  if (options.checks === false) throw result;
  const fewer = result instanceof SourceError ? withoutChecksAt(reading, result.location) : undefined;
  if (!fewer && !mayBeInCheck(result, reading)) throw result;
  const isPartial = fewer && linesLeft > 0;
  const rest = isPartial
    ? withChecksIfPossible(fewer, options, frontEnds, linesLeft - 1)
    : withAnyFrontEnd(reading, { ...options, checks: false }, frontEnds);
  const concession = {
    message: isPartial
      ? "This print or assertion is left out."
      : "The design's prints and assertions are all left out.",
    hint: "To say that this is meant, give `checks: false` or --no-checks.",
  };
  return { ...rest, warnings: [warningOf("dropped-checks", concession, result), ...rest.warnings] };
}

/** The best front end's failure is the one to show. */
function withAnyFrontEnd(reading: Reading, options: ReadOptions, frontEnds: readonly FrontEnd[]): ReadDesign {
  const known = parametersOf(reading.tokens, reading.top, { isStrict: false });
  const unknown = Object.keys(options.parameters ?? {}).find((name) => !known.includes(name));
  if (unknown) throw new InputError(`${reading.top.name} has no parameter ${unknown}.`);
  const failures: InputError[] = [];
  for (const frontEnd of frontEnds) {
    let result = attempt(() => read(reading, options, frontEnd));
    if (result instanceof SourceError && mayBePlainVerilog(reading, result.location)) {
      const plain = attempt(() => read(asPlainVerilog(reading), options, frontEnd));
      if (!(plain instanceof SourceError) || isFurther(plain, result, reading)) result = plain;
    }
    if (!(result instanceof InputError)) return result;
    failures.push(result);
  }
  throw failures[0];
}

function read(
  { sources, tokens, items, top, toolMacros }: Reading,
  options: ReadOptions,
  frontEnd: FrontEnd,
): ReadDesign {
  const draft = new Draft(sources, options, tokens, items, top, frontEnd);
  const macroWarnings = watchToolMacros(draft, toolMacros);
  const completions = rewrites.map((rewrite) => rewrite(draft));
  const design = completions.reduce((module, complete) => complete?.(module) ?? module, runYosys(draft));
  refuseUnsupported(top.name as string, design);
  return { draft, design, warnings: [...macroWarnings(), ...draft.warnings] };
}

function isFurther(one: SourceError, other: SourceError, { tokens }: Reading): boolean {
  const [position, otherPosition] = [one, other].map(({ location }) =>
    tokens.findIndex(({ file, line }) => file === location.file && line === location.line),
  );
  return position > otherPosition;
}

function warningOf(code: string, { message, hint }: Concession, cause: InputError): Fault {
  const isPlaced = cause instanceof SourceError;
  return {
    code,
    message: `${message} Otherwise it does not import: ${isPlaced ? cause.reason : cause.message}`,
    hint,
    location: isPlaced ? cause.location : undefined,
  };
}

function attempt<Result>(work: () => Result): Result | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError && !(error instanceof ElaborationError)) return error;
    throw error;
  }
}
