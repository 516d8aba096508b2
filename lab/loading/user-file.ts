import { statSync } from "node:fs";
import Module, { register } from "node:module";
import { extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../hdl/index.js";
import { noteInput } from "../../host/inputs.js";
import { resolveInThread } from "./resolve-hook.js";

/** Whether a design or plug-in is `file.ts[#Export]`, as opposed to a built-in name. */
export function isFileReference(reference: string): boolean {
  return /\.[cm]?[jt]s(#|$)|[\\/]/.test(reference);
}

let loaderReady: Promise<void> | undefined;

async function registerLoader(): Promise<void> {
  (await import("tsx/esm/api")).register();
  // Node 26 warns at `register`, and the first versions with `registerHooks` have faults in it.
  if (Number.parseInt(process.versions.node, 10) < 26) {
    register(`./resolve-hook${extname(import.meta.url)}`, import.meta.url);
  } else {
    (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve: resolveInThread });
  }
}

/**
 * Imports `file.ts[#Export]`, which needs no build and no install. Without `#Export` it takes the default export, or
 * else the only one.
 */
export async function loadExport(reference: string): Promise<unknown> {
  const [, file, name] = /^(.*?)(?:#([\w$]+))?$/s.exec(reference) ?? [];
  const found = statSync(file, { throwIfNoEntry: false });
  if (found?.isDirectory()) throw new InputError(`${file}: this is a folder; name a TypeScript or JavaScript file.`);
  if (!found?.isFile()) throw new InputError(`${file}: no such file.`);
  if (!/\.[cm]?[jt]s$/.test(file)) throw new InputError(`${file}: expected a TypeScript or JavaScript file.`);
  noteInput(file);
  loaderReady ??= registerLoader();
  await loaderReady;
  const exports: Record<string, unknown> = await import(pathToFileURL(resolve(file)).href).catch((error: Error) => {
    const unreadable = ["TransformError", "SyntaxError"].includes(error.name) || "code" in error;
    if (!unreadable) throw error;
    throw new InputError(`${file} cannot be loaded: ${error.message.replace(/^Transform failed.*\n/, "")}`);
  });
  const names = Object.keys(exports);
  const chosen = name ?? (names.length === 1 ? names[0] : "default");
  if (names.includes(chosen)) return exports[chosen];
  if (names.length === 0) throw new InputError(`${file} exports nothing. Put \`export\` before what it defines.`);
  const cause = name ? `has no export "${name}"` : "has several exports and no default one";
  throw new InputError(`${file} ${cause}. Name one of ${names.join(", ")}, as in ${file}#${names[0]}.`);
}
