/** How a trace writes the addresses that have no `0x`. */
export type AddressRadix = "hexadecimal" | "decimal";

/** The radix that a trace's first addresses show, or `undefined` where either would fit. */
export function radixShownBy(addresses: readonly string[]): AddressRadix | undefined {
  if (!addresses.every((address) => /^\d+$/.test(address))) return "hexadecimal";
  const distinct = [...new Set(addresses)];
  if (isAlignedOnlyAsDecimal(distinct) || carriesAfterNine(distinct)) return "decimal";
  const readsAlike = distinct.every((address) => address.length === 1);
  return readsAlike || distinct.some((address) => /^0\d/.test(address)) ? "hexadecimal" : undefined;
}

/** Addresses at one stride share their last digits, so only those that end differently count as evidence. */
const endingsOf = (addresses: readonly string[]): string[] => [...new Set(addresses.map((each) => each.slice(-2)))];

/** A coincidence of one in 4,096 is taken for none. */
const enoughBits = 12;

/** Real addresses are mostly multiples of a word or a line, and those of the wrong radix only by chance. */
function isAlignedOnlyAsDecimal(addresses: readonly string[]): boolean {
  const bits = [6, 5, 4, 3, 2].find((each) =>
    addresses.every((address) => Number(address.slice(-6)) % 2 ** each === 0),
  );
  if (bits === undefined) return false;
  const unalignedAsHexadecimal = addresses.filter((address) => Number(address.at(-1)) % 2 ** bits !== 0);
  return bits * endingsOf(unalignedAsHexadecimal).length >= enoughBits;
}

/** So many hexadecimal endings, some with a 9, would come with an A. */
function carriesAfterNine(addresses: readonly string[]): boolean {
  const endings = endingsOf(addresses);
  return endings.length >= 40 && endings.some((ending) => ending.includes("9"));
}
