import { relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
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

/** A prefetcher does not: it needs the context that `loadDesign` gives it. */
function buildsAlone(generator: (...options: object[]) => unknown, options: readonly object[]): boolean {
  try {
    return isModule(generator(...options));
  } catch {
    return false;
  }
}
