/** All text is read as SystemVerilog, which reserves words that older Verilog uses as names, such as `bit` and `final`. */
import { exactName, type SourceLocation } from "../../../hdl/backend.js";
import { isSystemVerilog } from "../../black-box-files.js";
import type { Token } from "../../sources/tokens.js";
import type { Reading } from "../readings.js";
import { withTokens } from "./units.js";

/** IEEE 1364-2005, annex B, without the words of configurations, which tools let designs use. */
const verilogWords: ReadonlySet<string> = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge else
  end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork
  function generate genvar highz0 highz1 if ifnone initial inout input integer join localparam macromodule module
  nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real
  realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 signed specify specparam strong0 strong1
  supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned uwire wait wand
  weak0 weak1 while wire wor xnor xor`.split(/\s+/),
);

export function isNewKeyword({ kind, text }: Token): boolean {
  return kind === "word" && /^[a-z]\w*$/.test(text) && !verilogWords.has(text) && exactName(text) !== text;
}

function mayBeName(token: Token): boolean {
  return isNewKeyword(token) && !isSystemVerilog(token.file);
}

/** Whether such a word may be why a file was refused. */
export function mayBePlainVerilog({ tokens }: Reading, { file }: SourceLocation): boolean {
  return tokens.some((token) => token.file === file && mayBeName(token));
}

/** With those words as escaped names, but in files whose names say that they are SystemVerilog. */
export function asPlainVerilog(reading: Reading): Reading {
  const tokens = reading.tokens.map((token) => (mayBeName(token) ? { ...token, text: `\\${token.text}` } : token));
  return withTokens(reading, tokens);
}
