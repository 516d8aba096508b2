import {
  Bool,
  connect,
  Decoupled,
  flipped,
  lit,
  reg,
  Struct,
  type Target,
  UInt,
  Valid,
  when,
} from "../../../hdl/index.js";

/** Turns a page number from physical to virtual, or back. One request at a time, answered after any delay. */
export const TranslationPort = (pageBits: number) =>
  Struct({
    req: Decoupled(Struct({ toVirtual: Bool, page: UInt(pageBits) })),
    resp: flipped(Valid(Struct({ ok: Bool, page: UInt(pageBits) }))),
  });

type Translate = (page: UInt, toVirtual: boolean, then: (ok: Bool, page: UInt) => void) => void;

/** A way for a state to wait for a translation. With no port, every page is its own. */
export function translator(port?: Target<ReturnType<typeof TranslationPort>>): Translate {
  if (!port) return (page, _toVirtual, then) => then(lit(Bool, true), page);
  const asked = reg(Bool, { init: false });
  connect(port.req.bits, { toVirtual: false, page: 0 });
  port.req.valid.set(false);
  return (page, toVirtual, then) => {
    port.req.valid.set(asked.not());
    connect(port.req.bits, { toVirtual, page });
    when(port.req.ready, () => asked.set(true));
    when(asked.and(port.resp.valid), () => {
      asked.set(false);
      then(port.resp.bits.ok, port.resp.bits.page);
    });
  };
}
