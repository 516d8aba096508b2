/** Verilog that gives macros their values. No value passes through a command line or a script. */

export function defineLines(defines: Readonly<Record<string, string>>): string[] {
  return Object.entries(defines).flatMap(([macro, text]) => [
    ...undefineLines([macro]),
    // A last backslash would join the next line to the macro.
    `\`define ${macro} ${text.replace(/\\\s*$/, "\\ /**/")}`,
  ]);
}

/** Some tools warn of an `undef` of what is not defined. */
export function undefineLines(macros: readonly string[]): string[] {
  return macros.flatMap((macro) => [`\`ifdef ${macro}`, `\`undef ${macro}`, "`endif"]);
}

/** The lines before and after a file that give these macros to it alone. A tool's own `SYNTHESIS` is left as it was. */
export function aroundFile(defines: Readonly<Record<string, string>>): [before: string[], after: string[]] {
  const { SYNTHESIS: synthesis, ...others } = defines;
  const [before, after] = [defineLines(others), undefineLines(Object.keys(others))];
  if (synthesis !== undefined) {
    before.push(
      "`ifndef SYNTHESIS",
      "`define FERRITE_SET_SYNTHESIS",
      ...defineLines({ SYNTHESIS: synthesis }),
      "`endif",
    );
    after.push("`ifdef FERRITE_SET_SYNTHESIS", "`undef FERRITE_SET_SYNTHESIS", "`undef SYNTHESIS", "`endif");
  }
  return before.length > 0
    ? [
        ["// Ferrite has added this box's macros, here and at the end.", ...before],
        [...after, ""],
      ]
    : [[], []];
}
