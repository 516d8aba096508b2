/** What `read_slang` is always given, for an import and for synthesis. */
export const slangOptions: readonly string[] = [
  // These let in what simulators take.
  "--compat vcs",
  "--allow-use-before-declare",
  "--allow-dup-initial-drivers",
  "--allow-genblk-reference",
  "--timescale 1ns/1ps",
  // The budget is for all of a module's constant functions. Past it, slang makes logic of them, which is far slower.
  "--max-constexpr-steps 100000000",
  "--diag-source=false",
  "-Wnone",
];
