import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { startProgram } from "../../host/processes.js";
import { shippedPath } from "../../host/shipped.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { writeOutputs } from "../output.js";
import { print } from "../print.js";

const root: string = shippedPath();

function manifestIn(folder: string): Record<string, Record<string, string> | undefined> {
  const file = join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

/** The new project gets Ferrite from where the project around this copy did, or else links to this copy. */
function ownSource(): string {
  const host = resolve(root, "..", "..");
  const { dependencies, devDependencies } =
    basename(dirname(root)) === "node_modules" ? manifestIn(host) : ({} as ReturnType<typeof manifestIn>);
  const source = dependencies?.["ferrite-hdl"] ?? devDependencies?.["ferrite-hdl"];
  if (source && !source.startsWith("file:")) return source;
  const local = source && resolve(host, source.slice("file:".length));
  return `file:${local && existsSync(local) ? local : root}`;
}

function starterFiles(folder: string): Record<string, string> {
  const { "@types/node": nodeTypes, typescript, vitest } = manifestIn(root).devDependencies ?? {};
  const manifest = {
    name:
      basename(resolve(folder))
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "-")
        .replace(/^-|-$/g, "") || "design",
    private: true,
    type: "module",
    scripts: {
      test: "tsc && vitest run",
      emit: "ferrite emit blinker.ts --out out --strict",
      synth: "ferrite synth blinker.ts --strict",
      bitstream: "ferrite synth blinker.ts --board icebreaker --strict",
    },
    dependencies: { "ferrite-hdl": ownSource() },
    devDependencies: { "@types/node": nodeTypes, typescript, vitest },
  };
  const templates = join(root, "cli", "starter");
  const copies = readdirSync(templates).map((name) => [
    join(folder, basename(name, ".template")),
    readFileSync(join(templates, name), "utf8"),
  ]);
  return { [join(folder, "package.json")]: `${JSON.stringify(manifest, null, 2)}\n`, ...Object.fromEntries(copies) };
}

/** Whether `npm install` could be run there, and worked. */
async function installIn(folder: string): Promise<boolean> {
  const words = ["install", "--include=dev", "--no-audit", "--no-fund"];
  const [status] = await once(startProgram("npm", words, { cwd: folder, stdio: "inherit" }), "exit").catch(() => []);
  return status === 0;
}

export const command: Command = defineCommand(
  (parser) =>
    parser
      .positional("folder", { type: "string", demandOption: true, describe: "Where the project goes" })
      .option("install", {
        type: "boolean",
        default: true,
        describe: "Run npm install there; --no-install leaves that to you",
      }),
  async ({ folder, install }) => {
    const files = starterFiles(folder);
    const inTheWay = Object.keys(files).filter(existsSync);
    if (inTheWay.length > 0)
      throw new UsageError(`Nothing was written, since these exist: ${inTheWay.join(", ")}. Choose another folder.`);
    writeOutputs(files, false);
    const isInstalled = install && (await installIn(folder));
    print(
      `Wrote a project in ${folder}. There, run ${isInstalled ? "" : "npm install, and then "}npm test, npm run emit or npm run synth.\n`,
    );
  },
);
