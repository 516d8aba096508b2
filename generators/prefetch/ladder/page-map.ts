import {
  Bool,
  type BoolType,
  connect,
  input,
  type Module,
  memory,
  mux,
  output,
  type Port,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  Valid,
  type ValidType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { delayed } from "../../common/delay.js";
import { bitsFrom, field } from "../../common/fields.js";
import { indexSweep } from "../../common/index-sweep.js";
import { integer, type Options, resolveOptions } from "../../common/options.js";
import { reduceTree } from "../../common/reduce.js";
import { TranslationPort } from "./translation.js";

export const pageMapOptions = {
  pageBits: integer(20, [4, 58], "Bits of a page number on the ports; a virtual one has the process in its top bits."),
  physicalPageBits: integer(12, [4, 26], "Bits of the physical pages that can be mapped."),
  hashBits: integer(12, [4, 26], "Bits of the hash that indexes the virtual pages."),
};

type PageMapPorts = {
  translation: Port<"input", TranslationPort>;
  write: Port<"input", ValidType<StructType<{ virtualPage: UIntType; physicalPage: UIntType; present: BoolType }>>>;
  ready: Port<"output", BoolType>;
};

/**
 * The page map of a `Ladder` with `translate`: two RAMs that software keeps up to date through `write`. The one for
 * virtual pages has no tags, so pages with equal hashes share an entry. It answers in the next cycle.
 * After reset it is cleared, and `ready` is low, for one cycle an entry.
 */
export function PageMap(options: Options<typeof pageMapOptions> = {}): Module<PageMapPorts> {
  const resolved = resolveOptions("PageMap", pageMapOptions, options);
  const { pageBits, physicalPageBits, hashBits } = resolved;
  const [Page, Frame] = [UInt(pageBits), UInt(physicalPageBits)];
  const ports = {
    translation: input(TranslationPort(pageBits)),
    write: input(Valid(Struct({ virtualPage: Page, physicalPage: Frame, present: Bool }))),
    ready: output(Bool),
  };
  const hash = (page: UInt): UInt => {
    const pieces = Array.from({ length: Math.ceil(pageBits / hashBits) }, (_, index) =>
      field(page, index * hashBits, hashBits),
    );
    return reduceTree(pieces, (left, right) => left.xor(right));
  };
  return defineBlock("PageMap", resolved, ports, ({ translation: { req, resp }, write, ready }) => {
    const virtualPages = memory(Valid(Page), { depth: 2 ** physicalPageBits });
    const physicalPages = memory(Valid(Frame), { depth: 2 ** hashBits });
    const clearing = indexSweep(2 ** Math.max(physicalPageBits, hashBits));
    const indexOr = (index: UInt): UInt => mux(clearing.active, clearing.index.truncate(index.width), index);
    when(clearing.active.or(write.valid), () => {
      const { virtualPage, physicalPage, present } = write.bits;
      const valid = present.and(clearing.active.not());
      virtualPages.write(indexOr(physicalPage), { valid, bits: virtualPage });
      physicalPages.write(indexOr(hash(virtualPage)), { valid, bits: physicalPage });
    });
    ready.set(clearing.active.not());
    req.ready.set(ready);

    const enable = req.valid.and(ready);
    const virtual = virtualPages.read(field(req.bits.page, 0, physicalPageBits), { enable });
    const physical = physicalPages.read(hash(req.bits.page), { enable });
    const asked = delayed(
      { toVirtual: req.bits.toVirtual, isMappable: bitsFrom(req.bits.page, physicalPageBits).eq(0) },
      { enable },
    );
    resp.valid.set(delayed(enable, { init: false }));
    connect(resp.bits, {
      ok: mux(asked.toVirtual, virtual.valid.and(asked.isMappable), physical.valid),
      page: mux(asked.toVirtual, virtual.bits, physical.bits.resize(pageBits)),
    });
  });
}
