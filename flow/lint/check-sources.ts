import { readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { SourceFile } from "ts-morph";
import { type Fault, InputError } from "../../hdl/backend.js";
import { findSlips } from "./rules.js";

const sourcePattern = /(?<!\.d)\.[cm]?[jt]s$/;
const skippedFolders = /^(\..*|node_modules|dist|out)$/;

/**
 * Finds the slips that neither tsc nor elaboration can see, such as `if (signal)` or an operator whose result is
 * dropped. It reads the given files and folders, and the files that they import by a relative path.
 */
export function checkSources(paths: readonly string[]): Fault[] {
  const files = paths.flatMap(sourcesAt);
  const morph: typeof import("ts-morph") = createRequire(import.meta.url)("ts-morph");
  const { ModuleKind, ModuleResolutionKind, ScriptTarget } = morph.ts;
  const entry = (folder: string): string[] => [fileURLToPath(new URL(`../../${folder}/index`, import.meta.url))];
  const project = new morph.Project({
    compilerOptions: {
      strict: true,
      allowJs: true,
      target: ScriptTarget.ES2023,
      lib: ["lib.es2023.d.ts"],
      types: [],
      module: ModuleKind.ESNext,
      moduleResolution: ModuleResolutionKind.Bundler,
      // The running copy, as when the file is loaded, so that a lone file with no install is checked too.
      paths: { "ferrite-hdl": entry("hdl"), "ferrite-hdl/*": entry("*") },
    },
  });
  const reached = new Set<SourceFile>(files.map((file) => project.addSourceFileAtPath(file)));
  project.resolveSourceFileDependencies();
  for (const file of reached) {
    for (const link of [...file.getImportDeclarations(), ...file.getExportDeclarations()]) {
      const target = link.isModuleSpecifierRelative() ? link.getModuleSpecifierSourceFile() : undefined;
      if (target && !target.isDeclarationFile()) reached.add(target);
    }
  }
  const checker = project.getTypeChecker().compilerObject;
  return [...reached].flatMap((file) => findSlips(morph.ts, checker, file.compilerNode));
}

function sourcesAt(path: string): string[] {
  const entry = statSync(path, { throwIfNoEntry: false });
  if (!entry) throw new InputError(`${path}: no such file or folder. Name TypeScript files, or folders of them.`);
  if (entry.isFile() && !sourcePattern.test(path)) {
    throw new InputError(`${path}: only TypeScript and JavaScript are checked, not ${extname(path) || "this"} files.`);
  }
  const found = entry.isFile() ? [resolve(path)] : sourcesUnder(resolve(path));
  if (found.length === 0) throw new InputError(`${path} holds no TypeScript files. Name your design's file or folder.`);
  return found;
}

function sourcesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return skippedFolders.test(entry.name) ? [] : sourcesUnder(path);
    return sourcePattern.test(entry.name) ? [path] : [];
  });
}
