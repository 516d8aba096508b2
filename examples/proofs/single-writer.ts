import { CoherentCaches, msi, type Protocol } from "ferrite-hdl/generators";

/** Two caches of one line each, with no data. Their assertions hold them to the single-writer rule on any line. */
export const SingleWriterProof = ({ protocol = msi }: { protocol?: Protocol } = {}) =>
  CoherentCaches({
    protocol,
    size: 4,
    ways: 1,
    lineBytes: 4,
    addressBits: 16,
    storeData: false,
    checkSingleWriter: true,
  });
