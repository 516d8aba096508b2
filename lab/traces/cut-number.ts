const fieldsOf = (line: string): string[] => line.trim().split(/[\s,;|"]+/);
const digitsOf = (field = ""): string | undefined => /^(?:0x)?([\da-f]+)$/i.exec(field)?.[1];

/**
 * Whether a last line with no line end seems to stop inside a number. Part of an address is still an address, so a cut
 * shows only as a number that is shorter than some above it, and like none of its own length.
 */
export function endsInCutNumber(line: string, earlier: readonly string[]): boolean {
  const fields = fieldsOf(line);
  const last = digitsOf(fields.at(-1));
  if (last === undefined || /#|\/\/|\s$/.test(line)) return false;
  const above = earlier.flatMap((each) => digitsOf(fieldsOf(each)[fields.length - 1]) ?? []);
  const opening = last.slice(0, Math.floor(last.length / 2));
  const hasNeighbour = above.some((digits) => digits.length === last.length && digits.startsWith(opening));
  return !hasNeighbour && above.some((digits) => digits.length > last.length);
}
