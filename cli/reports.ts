import { extname } from "node:path";
import { formatReport, type Report, reportFormats } from "../lab/index.js";
import { UsageError } from "./failure.js";
import { listFlag } from "./flags.js";
import { checkOutput, writeOutput } from "./output.js";

export const reportFlag = listFlag("Write a report to this .html, .csv or .json file; may be repeated");

/** Checks the reports' files before the work starts, and returns what writes them after it. */
export function prepareReports(files: readonly string[], force: boolean): (report: Report) => Promise<void> {
  const formats = files.map((file) => {
    const format = reportFormats.find((each) => `.${each}` === extname(file).toLowerCase());
    if (!format) throw new UsageError(`--report ${file}: the name must end in .html, .csv or .json.`);
    checkOutput(file, format, force);
    return format;
  });
  return async (report) => {
    for (const [index, file] of files.entries()) writeOutput(file, await formatReport(report, formats[index]), force);
  };
}
