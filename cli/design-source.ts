import { relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { elaborate } from "../hdl/backend.js";
import { isModule } from "../hdl/index.js";
import { loadExport, parseSettings } from "../lab/index.js";

/** TypeScript that builds a design which `loadDesign` has loaded, for a file that will be written in `folder`. */
export async function designSource(
  design: string,
  parameters: readonly string[],
  folder: string,
): Promise<{ imports: string; design: string }> {
  const loaded = {
    imports: 'import { loadDesign } from "ferrite-hdl/lab";',
    design: `await loadDesign(${JSON.stringify(design)}, ${JSON.stringify(parameters)})`,
  };
  const [, file, given] = /^(.*\.[cm]?[jt]s)(?:#(.*))?$/s.exec(design) ?? [];
  if (file === undefined) return loaded;
  const exported = await loadExport(design);
  const settings = parseSettings(parameters, "--param");
  const options = parameters.length > 0 ? [settings] : [];
  // Only `loadDesign` can tell whether a generator takes a text as a list.
  if (parameters.some((text) => /[,[]/.test(text))) return loaded;
  if (!isModule(exported) && !buildsAlone(exported as (...options: object[]) => unknown, options)) return loaded;

  const names = Object.keys(await import(pathToFileURL(resolve(file)).href));
  const name = given ?? (names.length === 1 ? names[0] : "default");
  const path = relative(folder, file)
    .replaceAll("\\", "/")
    .replace(/^(?!\.\.\/)/, "./")
    .replace(/ts$/, "js");
  const [binding, local] = name === "default" ? ["Design", "Design"] : [`{ ${name} }`, name];
  const call = isModule(exported) ? "" : `(${options.map((each) => inspect(each, { breakLength: Infinity }))})`;
  return { imports: `import ${binding} from ${JSON.stringify(path)};`, design: local + call };
}

/** Not so one that needs what `loadDesign` gives it: a prefetcher its context, or another a lone value as a list. */
function buildsAlone(generator: (...options: object[]) => unknown, options: readonly object[]): boolean {
  try {
    const built = generator(...options);
    if (isModule(built)) elaborate(built);
    return isModule(built);
  } catch {
    return false;
  }
}
