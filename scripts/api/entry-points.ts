import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** The declaration file of each entry point of a built package, by its folder's name, such as `sim`. */
export function entryPoints(root: string): Map<string, string> {
  const targets: string[] = Object.values(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports);
  const scripts = targets.filter((target) => target.endsWith(".js"));
  return new Map(scripts.map((script) => [basename(dirname(script)), join(root, script.replace(/\.js$/, ".d.ts"))]));
}

/** A declaration file that exports each entry point as a namespace. A release is kept in the same form. */
export function wholeApi(root: string): string {
  return [...entryPoints(root)]
    .map(([name, file]) => {
      const script = JSON.stringify(file.replace(/\.d\.ts$/, ".js"));
      return `import * as ${name} from ${script};\nexport { ${name} };\n`;
    })
    .join("");
}
