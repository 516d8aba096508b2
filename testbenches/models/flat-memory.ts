/** Bytes at addresses. Unless `zeroed`, each starts as a hash of its address, so that a wrong line shows. */
export function flatMemory({ zeroed = false } = {}) {
  const written = new Map<bigint, number>();
  const initial = (address: bigint) => (zeroed ? 0 : Math.imul(Number(address % 1000003n) + 1, 0x9e3779b1) >>> 24);
  return {
    /** The aligned word of `bytes` that holds `address`. */
    read(address: bigint, bytes: number) {
      const first = address - (address % BigInt(bytes));
      let word = 0n;
      for (let at = first + BigInt(bytes - 1); at >= first; at--) {
        word = (word << 8n) | BigInt(written.get(at) ?? initial(at));
      }
      return word;
    },
    written,
    copy(other: { written: Map<bigint, number> }) {
      written.clear();
      for (const [address, byte] of other.written) written.set(address, byte);
    },
    write(address: bigint, bytes: number, data: bigint, mask: bigint) {
      const first = address - (address % BigInt(bytes));
      for (let lane = 0n; lane < bytes; lane++) {
        if ((mask >> lane) & 1n) written.set(first + lane, Number((data >> (8n * lane)) & 0xffn));
      }
    },
  };
}
