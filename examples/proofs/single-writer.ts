import {
  assume,
  Bool,
  connect,
  defineModule,
  fire,
  input,
  instance,
  reg,
  Struct,
  typeOf,
  UInt,
  Valid,
  Vec,
  when,
  zero,
} from "ferrite-hdl";
import { CoherentCaches, msi, type Protocol } from "ferrite-hdl/generators";

const Line = UInt(1);
const ports = {
  accesses: input(Vec(2, Valid(Struct({ line: Line, isWrite: Bool })))),
  memory: input(Struct({ takes: Bool, answers: Bool })),
  watchedLine: input(Line),
};

/**
 * Two caches of one line each, with no data, that compete for two lines under any traffic and any delays. Their own
 * assertions hold them to the single-writer rule, and to the protocol's table.
 */
export const SingleWriterProof = ({ protocol = msi }: { protocol?: Protocol } = {}) =>
  defineModule("SingleWriterProof", ports, (io) => {
    const caches = instance(
      CoherentCaches({
        protocol,
        size: 4,
        ways: 1,
        lineBytes: 4,
        addressBits: 16,
        storeData: false,
        checkSingleWriter: true,
      }),
    );
    caches.watchedLine.set(io.watchedLine);
    for (const [core, { req, resp }] of caches.cpu.entries()) {
      const { valid, bits } = io.accesses[core];
      req.valid.set(valid);
      connect(req.bits, { ...zero(typeOf(req.bits)), address: bits.line.shlWide(2), isWrite: bits.isWrite });
      resp.ready.set(true);
    }

    const { req, resp } = caches.memory;
    const isAwaited = reg(Bool, { init: false });
    req.ready.set(io.memory.takes);
    resp.valid.set(io.memory.answers);
    connect(resp.bits, { id: 0, data: 0, last: true });
    when(fire(req), () => isAwaited.set(req.bits.isWrite.not())).elseWhen(resp.valid, () => isAwaited.set(false));
    when(resp.valid, () => assume(isAwaited, "memory answers only what it was asked"));
  });
