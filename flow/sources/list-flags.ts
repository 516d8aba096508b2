/** What simulators' file lists hold that has no bearing on what the Verilog means. */

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join(" ").replaceAll(" ", "|")})$`);

const withValue = anyOf(
  // Verilator's.
  "Mdir o prefix mod-prefix l2-name CFLAGS LDFLAGS MAKEFLAGS compiler make (build|verilate)-jobs threads(-[a-z-]+)?",
  "trace-(depth|max-array|max-width|threads) output-(split(-[a-z]+)?|groups) unroll-(count|stmts) inline-mult",
  "(converge|error|expand|reloop)-limit max-num-width if-depth unused-regexp waiver-output (no-)?clk pins-bv",
  // The text is always read as SystemVerilog, has no delays, and may have any value for X.
  "(default-)?language timescale(-override)? x-assign x-initial",
  // Other simulators'.
  "work access",
);

const alone = anyOf(
  "W.+ O\\w* fno-.+ j\\d* cc sc exe main build binary lint-only MMD MP vpi savable autoflush stats(-vars)? quiet(-[a-z]+)?",
  "(no-)?(timing|assert(-case)?|decoration|skip-identical|trace(-[a-z]+)?) coverage(-[a-z]+)? prof-[a-z]+ public(-[a-z-]+)?",
  "relative-includes report-unoptflat structs-packed flatten hierarchical sv sverilog g20(01|05|05-sv|09|12)",
  "full64 64bit debug(_all|_pp|_access.*)? kdb lca notice nologo mfcu incr timescale=.+",
);

const plus = anyOf(
  "v2k sv (systemverilog|verilog\\d+|\\d+-\\d+)ext\\+.* timescale\\+.* librescan notimingchecks? nospecify",
  "(lint|warn|acc)([=+].*)? access\\+.* vcs\\+lic\\+wait",
);

/** How many words to pass over, the flag included, or 0 if it may change the meaning. */
export function harmlessWords(flag: string, next = ""): number {
  if (flag.startsWith("+")) return Number(plus.test(flag.slice(1)));
  const name = flag.replace(/^--?/, "");
  if (withValue.test(name) || (name === "j" && /^\d+$/.test(next))) return 2;
  return Number(alone.test(name));
}

/** Verilator's waivers, and the C++ of a testbench. */
export function isHarmlessFile(path: string): boolean {
  return /\.(vlt|c|cc|cpp|cxx|a|o|so)$/i.test(path);
}
