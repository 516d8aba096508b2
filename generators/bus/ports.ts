import {
  Bool,
  type BoolType,
  connect,
  Decoupled,
  type DecoupledType,
  Enum,
  type EnumType,
  type Flipped,
  flipped,
  indexBits,
  Struct,
  type StructType,
  type Target,
  UInt,
  type UIntType,
} from "../../hdl/index.js";
import { integer, type Options, powerOfTwo, resolveOptions } from "../common/options.js";

export const axiOptions = {
  addressBits: integer(32, [1, 64], "Bits of a byte address."),
  dataBits: powerOfTwo(32, [8, 1024], "Bits of one beat."),
  idBits: integer(0, [0, 32], "Bits of a transaction's id."),
};
export const axiLiteOptions = { addressBits: integer(12, [3, 64], "Bits of a byte address.") };
const axiStreamOptions = {
  dataBits: integer(32, [1, 65536], "Bits of one transfer."),
  idBits: integer(0, [0, 32], "Bits of `id`."),
  userBits: integer(0, [0, 65536], "Bits of `user`."),
};

/** The widths of an AXI4 port. */
export type AxiShape = Options<typeof axiOptions>;

/** How a slave answers. */
export const AxiResponse: AxiResponseType = Enum({ OKAY: 0, EXOKAY: 1, SLVERR: 2, DECERR: 3 });

type AxiResponseType = EnumType<"OKAY" | "EXOKAY" | "SLVERR" | "DECERR">;

/** The type of a request on `aw` or `ar`. */
export type AxiRequest = StructType<{
  id: UIntType;
  address: UIntType;
  /** Beats in the burst, less one. */
  length: UIntType;
  /** A beat carries 2^size bytes. */
  size: UIntType;
  burst: EnumType<"FIXED" | "INCR" | "WRAP">;
  cache: UIntType;
  prot: UIntType;
}>;

type AxiReadBeat = StructType<{ id: UIntType; data: UIntType; response: AxiResponseType; last: BoolType }>;
type AxiWriteBeat = StructType<{ data: UIntType; strobe: UIntType; last: BoolType }>;
type AxiWriteAnswer = StructType<{ id: UIntType; response: AxiResponseType }>;
type AxiLiteRequest = StructType<{ address: UIntType; prot: UIntType }>;

/** The hardware types of the ports, as in `Value<Axi4>`. */
export type Axi4 = StructType<{
  ar: DecoupledType<AxiRequest>;
  r: Flipped<DecoupledType<AxiReadBeat>>;
  aw: DecoupledType<AxiRequest>;
  w: DecoupledType<AxiWriteBeat>;
  b: Flipped<DecoupledType<AxiWriteAnswer>>;
}>;

export type Axi4Read = StructType<{ ar: DecoupledType<AxiRequest>; r: Flipped<DecoupledType<AxiReadBeat>> }>;

export type Axi4Write = StructType<{
  aw: DecoupledType<AxiRequest>;
  w: DecoupledType<AxiWriteBeat>;
  b: Flipped<DecoupledType<AxiWriteAnswer>>;
}>;

export type AxiLite = StructType<{
  aw: DecoupledType<AxiLiteRequest>;
  w: DecoupledType<StructType<{ data: UIntType; strobe: UIntType }>>;
  b: Flipped<DecoupledType<StructType<{ response: AxiResponseType }>>>;
  ar: DecoupledType<AxiLiteRequest>;
  r: Flipped<DecoupledType<StructType<{ data: UIntType; response: AxiResponseType }>>>;
}>;

export type AxiStream = StructType<{
  valid: BoolType;
  ready: Flipped<BoolType>;
  bits: StructType<{ data: UIntType; keep: UIntType; last: BoolType; id: UIntType; user: UIntType }>;
}>;

/** What the standard calls the fields that have longer names here. */
const standardNames: Readonly<Record<string, string>> = {
  address: "addr",
  length: "len",
  strobe: "strb",
  response: "resp",
};
const addressFields = ["id", "address", "length", "size", "burst", "cache", "prot"];
const readFields = { ar: addressFields, r: ["id", "data", "response", "last"] };
const writeFields = { aw: addressFields, w: ["data", "strobe", "last"], b: ["id", "response"] };
const liteFields = {
  aw: ["address", "prot"],
  w: ["data", "strobe"],
  b: ["response"],
  ar: ["address", "prot"],
  r: ["data", "response"],
};

function portNames(channels: Readonly<Record<string, readonly string[]>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(channels).flatMap(([channel, fields]) => [
      [`${channel}.valid`, `${channel}valid`],
      [`${channel}.ready`, `${channel}ready`],
      ...fields.map((field) => [`${channel}.bits.${field}`, channel + (standardNames[field] ?? field)]),
    ]),
  );
}

/** The payload types of the five channels; `aw` and `ar` share `request`. */
export function axiPayloads(shape: AxiShape) {
  const { addressBits, dataBits, idBits } = resolveOptions("Axi4", axiOptions, shape);
  const id = UInt(idBits);
  const data = UInt(dataBits);
  return {
    request: Struct({
      id,
      address: UInt(addressBits),
      length: UInt(8),
      size: UInt(3),
      burst: Enum({ FIXED: 0, INCR: 1, WRAP: 2 }),
      cache: UInt(4),
      prot: UInt(3),
    }),
    writeBeat: Struct({ data, strobe: UInt(dataBits / 8), last: Bool }),
    writeAnswer: Struct({ id, response: AxiResponse }),
    readBeat: Struct({ id, data, response: AxiResponse, last: Bool }),
  };
}

function readChannels(shape: AxiShape) {
  const { request, readBeat } = axiPayloads(shape);
  return { ar: Decoupled(request), r: flipped(Decoupled(readBeat)) };
}

function writeChannels(shape: AxiShape) {
  const { request, writeBeat, writeAnswer } = axiPayloads(shape);
  return { aw: Decoupled(request), w: Decoupled(writeBeat), b: flipped(Decoupled(writeAnswer)) };
}

/** An AXI4 port: `output(...)` on a master, `input(...)` on a slave. */
export const Axi4 = (shape: AxiShape = {}): Axi4 =>
  Struct(
    { ...writeChannels(shape), ...readChannels(shape) },
    { protocol: "axi4", portNames: portNames({ ...writeFields, ...readFields }) },
  );

/** The `ar` and `r` channels of an AXI4 port. */
export const Axi4Read = (shape: AxiShape = {}): Axi4Read =>
  Struct(readChannels(shape), { protocol: "axi4", portNames: portNames(readFields) });

/** The `aw`, `w` and `b` channels of an AXI4 port. */
export const Axi4Write = (shape: AxiShape = {}): Axi4Write =>
  Struct(writeChannels(shape), { protocol: "axi4", portNames: portNames(writeFields) });

/** A 32-bit AXI4-Lite port: `output(...)` on a master, `input(...)` on a slave. */
export function AxiLite(shape: Options<typeof axiLiteOptions> = {}): AxiLite {
  const { addressBits } = resolveOptions("AxiLite", axiLiteOptions, shape);
  const request = Decoupled(Struct({ address: UInt(addressBits), prot: UInt(3) }));
  return Struct(
    {
      aw: request,
      w: Decoupled(Struct({ data: UInt(32), strobe: UInt(4) })),
      b: flipped(Decoupled(Struct({ response: AxiResponse }))),
      ar: request,
      r: flipped(Decoupled(Struct({ data: UInt(32), response: AxiResponse }))),
    },
    { protocol: "axi4-lite", portNames: portNames(liteFields) },
  );
}

/** An AXI4-Stream port, which works wherever a `Decoupled` does. `keep` has one bit for each byte of `data`. */
export function AxiStream(shape: Options<typeof axiStreamOptions> = {}): AxiStream {
  const { dataBits, idBits, userBits } = resolveOptions("AxiStream", axiStreamOptions, shape);
  const keep = UInt(Math.ceil(dataBits / 8));
  const fields = { data: UInt(dataBits), keep, last: Bool, id: UInt(idBits), user: UInt(userBits) };
  const names = Object.fromEntries(Object.keys(fields).map((field) => [`bits.${field}`, `t${field}`]));
  return Struct(
    { valid: Bool, ready: flipped(Bool), bits: Struct(fields) },
    { protocol: "axi4-stream", portNames: { valid: "tvalid", ready: "tready", ...names } },
  );
}

/** Normal memory, which an interconnect may buffer and resize, but not cache. */
const bufferableAndModifiable = 0b0011;

/** Fills in a request for an incrementing burst of `length + 1` beats that use the whole bus. */
export function setBurst(
  request: Target<AxiRequest>,
  dataBits: number,
  { address, length = 0, id = 0 }: { address: UInt | number; length?: UInt | number; id?: UInt | number },
): void {
  const size = indexBits(dataBits / 8);
  connect(request, { id, address, length, size, burst: "INCR", cache: bufferableAndModifiable, prot: 0 });
}
