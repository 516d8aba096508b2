import { type Bool, type Incoming, memory, mux, pack, UInt, unpack, Vec, when } from "../../hdl/index.js";
import { bitsOf } from "../common/encoders.js";
import type { WindowPort } from "./register-fields.js";

/** The block's own use of a RAM that it shares with software. */
export interface OwnAccess {
  readonly address: UInt;
  readonly read: Bool;
  readonly write?: { readonly valid: Bool; readonly data: UInt };
}

const Bytes = Vec(4, UInt(8));

/**
 * A single-port RAM of 32-bit words behind a `windowField`. Software's access wins, so lock the window while the block
 * runs. Returns the word that was read last.
 */
export function windowRam(host: Incoming<WindowPort>, depth: number, own: OwnAccess, name: string): UInt {
  const words = memory(Bytes, { depth, readDuringWrite: "forbidden", name });
  const address = mux(host.read.or(host.write.valid), host.index, own.address);
  const writes = host.write.valid.or(own.write?.valid ?? false);
  const { data, strobe } = host.write.bits;
  const written = own.write
    ? mux(host.write.valid, { data, strobe }, { data: own.write.data, strobe: 15 })
    : { data, strobe };
  when(writes, () => words.write(address, unpack(Bytes, written.data), { mask: bitsOf(written.strobe) }));
  const word = pack(words.read(address, { enable: host.read.or(own.read).and(writes.not()) }));
  host.readData.set(word);
  return word;
}
