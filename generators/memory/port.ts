import { Bool, Decoupled, flipped, indexBits, Struct, UInt } from "../../hdl/index.js";

/** The widths of a memory port. Two ports join when their shapes are equal. */
export interface PortShape {
  /** Bits of a byte address. */
  readonly addressBits: number;
  /** Bits of one beat: a power of two, at least 8. */
  readonly dataBits: number;
  /** Beats in the longest burst: a power of two. The default, 1, means no bursts. */
  readonly beats?: number;
  readonly idBits?: number;
  readonly pcBits?: number;
  /** How many cores' requests pass here. */
  readonly cores?: number;
}

/** One read, or one beat of a write. A field that a shape does not need has no bits. */
export const MemoryRequest = ({ addressBits, dataBits, beats = 1, idBits = 0, pcBits = 0, cores = 1 }: PortShape) =>
  Struct({
    /** Comes back in the response. */
    id: UInt(idBits),
    /** The instruction behind the request, for prefetchers. */
    pc: UInt(pcBits),
    core: UInt(indexBits(cores)),
    /** A byte address. Its low bits do not shift the data: byte i of an aligned beat is always in lane i. */
    address: UInt(addressBits),
    /** Beats in the burst, less one. A burst is a power of two long, and aligned to its size. */
    length: UInt(indexBits(beats)),
    isWrite: Bool,
    /** No instruction waits for this read yet. */
    isPrefetch: Bool,
    /** The line is newly allocated, so a cache that lacks it may make a line of zeros and read nothing. */
    fresh: Bool,
    data: UInt(dataBits),
    /** One bit for each byte of `data` to write. */
    mask: UInt(dataBits / 8),
  });

/** One beat of an answer. `last` is high on a burst's final beat, and on a lone one. */
export const MemoryResponse = ({ dataBits, idBits = 0 }: PortShape) =>
  Struct({ id: UInt(idBits), data: UInt(dataBits), last: Bool });

/**
 * The port that joins CPUs, caches and memories: `output(...)` on the side that asks, `input(...)` on the side that answers.
 *
 * 1. Requests take effect in the order in which they are accepted.
 * 2. A read is one request, answered by `length + 1` beats, lowest address first, no earlier than the next cycle.
 *    Answers with different ids may overtake and interleave, so requests in flight together need different ids.
 * 3. A write is `length + 1` requests with no other between them, each with its own address, lowest first. It is
 *    complete once accepted and has no answer, except from a cache with `answerWrites`, as a CPU expects.
 * 4. The side that asks takes answers without waiting for a later request to be accepted.
 */
export const MemoryPort = (shape: PortShape) =>
  Struct({ req: Decoupled(MemoryRequest(shape)), resp: flipped(Decoupled(MemoryResponse(shape))) });

/** The hardware types of a port, a request and a response, as in `Value<MemoryRequest>`. */
export type MemoryPort = ReturnType<typeof MemoryPort>;
export type MemoryRequest = ReturnType<typeof MemoryRequest>;
export type MemoryResponse = ReturnType<typeof MemoryResponse>;
