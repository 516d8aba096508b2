import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  CompilerState,
  Extractor,
  ExtractorConfig,
  ExtractorLogLevel,
  type IConfigFile,
} from "@microsoft/api-extractor";
import ts from "typescript";
import { writeWhole } from "../../host/files.js";
import { entryPoints, wholeApi } from "./entry-points.js";

const silent = { logLevel: ExtractorLogLevel.None, addToApiReportFile: false };

function configure(entry: string, outputs: Pick<IConfigFile, "apiReport" | "dtsRollup">): ExtractorConfig {
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: entry,
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: "ES2023", module: "NodeNext", skipLibCheck: true },
          files: [entry],
        },
      },
      messages: { extractorMessageReporting: { default: silent }, tsdocMessageReporting: { default: silent } },
      newlineKind: "lf",
      ...outputs,
    },
  });
}

/** Writes the report of each entry point into `api/`, or only compares it. Says whether all went well. */
export function updateReports({ onlyCompare }: { onlyCompare: boolean }): boolean {
  const entries = entryPoints(resolve());
  const configs = [...entries].map(([name, file]) =>
    configure(file, {
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: "api",
        reportTempFolder: "out/api",
        includeForgottenExports: true,
      },
    }),
  );
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: [...entries.values()] });
  const results = configs.map((config) => Extractor.invoke(config, { localBuild: !onlyCompare, compilerState }));
  return results.every(({ succeeded }) => succeeded);
}

/** Every declaration that a built package's entry points reach, as one file without comments. */
export function rollUp(root: string, scratch: string): string {
  const entry = join(scratch, "entry.d.ts");
  const output = join(scratch, "rolled-up.d.ts");
  writeWhole(entry, wholeApi(root));
  const config = configure(entry, { dtsRollup: { enabled: true, untrimmedFilePath: output } });
  if (!Extractor.invoke(config).succeeded) throw new Error(`The declarations in ${root} could not be gathered.`);
  const source = ts.createSourceFile(output, readFileSync(output, "utf8"), ts.ScriptTarget.Latest);
  return ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed }).printFile(source);
}
