/** Addresses are in bytes. `hint` gives the lines to fetch, and `access` whether the line is fresh. */
export function allocationModel({
  mode = "create",
  regionLines = 8,
  entries = 16,
  maxBytes = 512,
  lineBytes = 64,
  addressBits = 32,
} = {}) {
  const table = new Map<number, { region: number; lines: Set<number> }>();
  const regionOf = (line) => Math.floor(line / regionLines);
  const entryOf = (line) => table.get(regionOf(line) % entries);
  return {
    hint(base: number, bytes: number, cancel = false) {
      const end = Math.min(base + Math.min(bytes, maxBytes), 2 ** addressBits);
      const fetched = [];
      for (let line = Math.floor(base / lineBytes); bytes > 0 && line * lineBytes < end; line++) {
        const isWhole = line * lineBytes >= base && (line + 1) * lineBytes <= end;
        if (cancel) entryOf(line)?.lines.delete(line);
        else if (isWhole && mode !== "prefetch") {
          if (entryOf(line)?.region !== regionOf(line))
            table.set(regionOf(line) % entries, { region: regionOf(line), lines: new Set() });
          entryOf(line).lines.add(line);
        } else if (mode !== "create") fetched.push(line);
      }
      return fetched;
    },
    access: (address: number) =>
      entryOf(Math.floor(address / lineBytes))?.lines.delete(Math.floor(address / lineBytes)) ?? false,
  };
}
