/** The text that Verilog's `$readmemh` and `$readmemb` read (IEEE 1364-2005, 17.2.9). */
import { show } from "../../show.js";
import type { Image } from "./image.js";

export type ReadmemFormat = "readmemh" | "readmemb" | "hexBytes";

const longestShown = 40;

/** Each word and `@address`, with its line. An open block comment comes as `/*`. */
export function* tokensOf(text: string): Generator<{ readonly token: string; readonly line: number }> {
  let line = 1;
  for (const [token] of text.matchAll(/\n|\/\/[^\n]*|\/\*(?:.*?\*\/)?|[^\s/]+|\//gs)) {
    if (token === "\n") line++;
    else if (token.startsWith("/*") && token !== "/*") line += token.split("\n").length - 1;
    else if (!token.startsWith("//")) yield { token, line };
  }
}

export function readReadmem(text: string, format: ReadmemFormat, image: Image): void {
  let address = image.base;
  for (const { token, line } of tokensOf(text)) {
    image.line = line;
    if (token.startsWith("@")) {
      address = Number(numberIn(token, "readmemh", image, token.slice(1)));
    } else if (format !== "hexBytes") {
      image.putWord(address++, numberIn(token, format, image));
    } else {
      const byte = numberIn(token, "readmemh", image);
      if (byte > 0xffn) image.refuse(`${token} is more than a byte.`, 'For whole words, use the format "readmemh".');
      image.putByte(address++, Number(byte));
    }
  }
}

function numberIn(token: string, format: "readmemh" | "readmemb", image: Image, written = token): bigint {
  const isHexadecimal = format === "readmemh";
  const prefix = isHexadecimal ? "0x" : "0b";
  const digits = written
    .toLowerCase()
    .replaceAll("_", "")
    .replace(isHexadecimal ? /^0x/ : /^0b/, "");
  if ((isHexadecimal ? /^[\da-f]+$/ : /^[01]+$/).test(digits)) return BigInt(prefix + digits);
  if (token === "/*") image.refuse("This comment is never closed.", "End it with */.");
  const shown = show(token.length > longestShown ? `${token.slice(0, longestShown)}...` : token);
  if (/^[\da-f]*[xz?][\da-fxz?]*$/.test(digits)) {
    image.refuse(`${shown} has unknown bits, and every bit of a memory is 0 or 1.`, "Write 0 in their place.");
  }
  return image.refuse(
    `${shown} is not a ${isHexadecimal ? "hexadecimal" : "binary"} number.`,
    "Write bare words with spaces or line ends between them, @ before an address, and // before a comment.",
  );
}
