/** `npm run api`: writes the report of each entry point into `api/`, from the build. With `--check` it only compares. */
import { resolve } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";

const silent = { logLevel: ExtractorLogLevel.None, addToApiReportFile: false };

for (const entry of ["hdl", "sim", "generators", "flow", "lab"]) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: `dist/${entry}/index.d.ts`,
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: "ES2023", module: "NodeNext", skipLibCheck: true },
          files: [`dist/${entry}/index.d.ts`],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: "api",
        reportTempFolder: "out/api",
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: silent }, tsdocMessageReporting: { default: silent } },
      newlineKind: "lf",
    },
  });
  if (!Extractor.invoke(config, { localBuild: !process.argv.includes("--check") }).succeeded) process.exitCode = 1;
}
