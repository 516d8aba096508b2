import ts from "typescript";
import { Comparison } from "./comparison.js";
import { type Break, broken, distinct, type Flow } from "./relation.js";
import type { Roles } from "./roles.js";
import { declaredTypeParameters, hasFlag, resolved } from "./types.js";

/** One export of a release, and today's of that name. */
interface Export {
  readonly name: string;
  readonly before: ts.Symbol;
  readonly after?: ts.Symbol;
}

/** Loads declaration files into one program, so that the compiler can relate their types. */
export function loadDeclarations(files: readonly string[]): ts.Program {
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    strict: true,
    skipDefaultLibCheck: true,
    types: [],
  });
  // A name that is not found would stand for any type, and hide every break behind it.
  const own = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
  const faults = [
    ...program.getOptionsDiagnostics(),
    ...own.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]),
  ];
  if (faults.length > 0) throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
  return program;
}

function pairExports(checker: ts.TypeChecker, before: ts.Symbol, after: ts.Symbol, prefix = ""): Export[] {
  const later = checker.getExportsOfModule(after);
  return checker.getExportsOfModule(before).flatMap((symbol) => {
    const name = prefix + symbol.name;
    const namesake = later.find((candidate) => candidate.name === symbol.name);
    const was = resolved(checker, symbol);
    const now = namesake && resolved(checker, namesake);
    const isNamespace = was.flags & ts.SymbolFlags.Module && now && now.flags & ts.SymbolFlags.Module;
    return isNamespace ? pairExports(checker, was, now, `${name}.`) : [{ name, before: was, after: now }];
  });
}

function compareValue(comparison: Comparison, { before, after }: Export): readonly Break[] {
  if (!after) return broken("the export was removed");
  if (!(before.flags & ts.SymbolFlags.Value)) return [];
  if (!(after.flags & ts.SymbolFlags.Value)) return broken("it is no longer a value");
  const { checker } = comparison;
  return comparison.compare(checker.getTypeOfSymbol(before), checker.getTypeOfSymbol(after), "out");
}

/** A type is held to the ways in which the exported values use it. If none does, a program may use it either way. */
function flowsOfType(comparison: Comparison, symbol: ts.Symbol): Flow[] {
  if (!(symbol.flags & ts.SymbolFlags.Type)) return [];
  const type = comparison.checker.getDeclaredTypeOfSymbol(symbol);
  const flows = comparison.flowsOf(type);
  if (flows.length > 0) return flows;
  return hasFlag(type, ts.TypeFlags.Object) ? ["in", "out"] : ["in"];
}

function compareType(comparison: Comparison, { before, after }: Export, flows: readonly Flow[]): Break[] {
  if (!after || flows.length === 0) return [];
  if (!(after.flags & ts.SymbolFlags.Type)) return broken("it is no longer a type");
  const { checker } = comparison;
  const changed = comparison.pair(declaredTypeParameters(checker, before), declaredTypeParameters(checker, after));
  if (changed.length > 0) return changed;
  const was = checker.getDeclaredTypeOfSymbol(before);
  return flows.flatMap((flow) => comparison.compare(was, checker.getDeclaredTypeOfSymbol(after), flow));
}

function compareExports(comparison: Comparison, exports: readonly Export[]): Break[] {
  const ofValues = exports.map((entry) => compareValue(comparison, entry));
  const flows = exports.map(({ before }) => flowsOfType(comparison, before));
  return exports.flatMap((entry, index) =>
    [...ofValues[index], ...compareType(comparison, entry, flows[index])].map(({ path, cause }) => ({
      path: [entry.name, ...path],
      cause,
    })),
  );
}

/** What would stop a program written against the module `before` from compiling against `after`: a line for each. */
export function findBreaks(program: ts.Program, before: string, after: string, roles: Roles): string[] {
  const checker = program.getTypeChecker();
  const moduleOf = (file: string): ts.Symbol => {
    const source = program.getSourceFile(file);
    const symbol = source && checker.getSymbolAtLocation(source);
    if (!symbol) throw new Error(`${file} is not a module.`);
    return symbol;
  };
  const exports = pairExports(checker, moduleOf(before), moduleOf(after));

  // A first pass learns which new union members are accepted somewhere, since results may echo those.
  const survey = new Comparison(program, roles, () => true);
  compareExports(survey, exports);
  const breaks = compareExports(new Comparison(program, roles, (addition) => survey.accepted.has(addition)), exports);
  const lines = distinct(breaks).map(({ path, cause }) => `${path.join("")}: ${cause.message}`);
  return [...new Set(lines)];
}
