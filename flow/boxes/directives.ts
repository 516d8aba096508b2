/** Verilog that gives macros their values. No value passes through a command line or a script. */

export function defineLines(defines: Readonly<Record<string, string>>): string[] {
  return Object.entries(defines).flatMap(([macro, text]) => [
    ...undefineLines([macro]),
    // A last backslash would join the next line to the macro.
    ...`\`define ${macro} ${text.replace(/\\\s*$/, "\\ /**/")}`.replace(/\r?\n/g, " \\\n").split("\n"),
  ]);
}

/** Some tools warn of an `undef` of what is not defined. */
export function undefineLines(macros: readonly string[]): string[] {
  return macros.flatMap((macro) => [`\`ifdef ${macro}`, `\`undef ${macro}`, "`endif"]);
}
