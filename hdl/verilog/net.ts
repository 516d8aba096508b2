import type { Attributes, NetEnum, NetSignal } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";
import type { Layout } from "./fields.js";
import { attributePrefix, partSelect, rangePrefix } from "./literals.js";

export type NetDetails = Partial<
  Pick<NetSignal, "attributes" | "origin" | "assignedAt" | "enumeration" | "kind" | "fractionBits"> & {
    readonly remark: string;
  }
>;

/** A port, wire, register or memory as Verilog declares it. It knows which of its bits the text has read. */
export class Net {
  keyword: "wire" | "reg" = "wire";
  direction?: "input" | "output" | "inout";
  /** Set on a memory. */
  depth?: number;
  attributes?: Attributes;
  /** Set on a memory of structs or vectors, and on each word read from it. */
  layout?: Layout;
  memoryName?: string;
  readonly origin?: Origin;
  readonly assignedAt?: Origin;
  readonly enumeration?: NetEnum;
  /** What its declaration cannot say. */
  readonly remark?: string;
  private readWhole = false;
  private readBits?: Uint8Array;

  constructor(
    readonly name: string,
    readonly width: number,
    details: NetDetails = {},
  ) {
    this.attributes = details.attributes;
    this.origin = details.origin;
    this.assignedAt = details.assignedAt;
    this.enumeration = details.enumeration;
    this.remark = details.remark;
    const { kind, fractionBits } = details;
    if (fractionBits !== undefined)
      this.remark = `${kind === "sint" ? "S" : "U"}Fixed(${width - fractionBits}, ${fractionBits})`;
  }

  declaration(): string {
    const direction = this.direction ? `${this.direction} ` : "";
    const words = this.depth === undefined ? "" : ` [0:${this.depth - 1}]`;
    return `${attributePrefix(this.attributes)}${direction}${this.keyword} ${rangePrefix(this.width)}${this.name}${words}`;
  }

  markRead(low: number, width: number): void {
    if (width === this.width) this.readWhole = true;
    if (this.readWhole) return;
    this.readBits ??= new Uint8Array(this.width);
    this.readBits.fill(1, low, low + width);
  }

  /** An expression for each run of bits that nothing reads. */
  unreadParts(): string[] {
    if (this.readWhole || this.direction === "output") return [];
    if (!this.readBits) return [this.depth === undefined ? this.name : `${this.name}[0]`];
    const parts: string[] = [];
    for (let low = this.readBits.indexOf(0); low >= 0; ) {
      const next = this.readBits.indexOf(1, low);
      const end = next < 0 ? this.width : next;
      parts.push(this.name + partSelect(this.width, low, end - low));
      low = this.readBits.indexOf(0, end);
    }
    return parts.reverse();
  }
}
