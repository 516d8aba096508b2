/** Gives the fields of a memory's word their names back. In the netlist they are only slices. */
import { build } from "../language/shapes.js";
import type { NetMemory, NetModule, NetNode, NetSignal, NodeId, SignalId } from "../netlist/netlist.js";
import { remapNode, withNodes } from "../netlist/rewrite.js";
import { verified } from "../netlist/verify.js";
import { isFixed, type LeafType, type Type } from "../types.js";

export interface Field {
  /** The way to it, such as `evicted_valid`. */
  readonly name: string;
  readonly type: LeafType;
  readonly low: number;
  readonly width: number;
}

export interface Layout {
  /** Lowest first. */
  readonly fields: readonly Field[];
  /** The field that holds each bit. */
  readonly atBit: readonly Field[];
  /** Off for a plain vector, whose elements are easy to count. */
  readonly hasStructs: boolean;
}

/** The wires that `withFieldWires` added. */
export interface FieldWires {
  /** The memory of each signal that holds a whole word. */
  readonly words: ReadonlyMap<SignalId, number>;
  readonly fields: ReadonlyMap<SignalId, { readonly word: SignalId; readonly field: Field }>;
}

/** A slice of more fields than this is moving them about, and is clearer left whole. */
const mostFieldsJoined = 16;
const layouts = new WeakMap<object, Layout | undefined>();

/** Nothing for a word that is one value, or a vector of bits. */
export function layoutOf(memory: NetMemory): Layout | undefined {
  const type = memory.type as Type | undefined;
  if (type?.kind !== "struct" && type?.kind !== "vec") return undefined;
  if (layouts.has(type)) return layouts.get(type);
  const fields: Field[] = [];
  const atBit: Field[] = [];
  let hasStructs = false;
  build(type, (leaf, path) => {
    if (leaf.width === 0) return;
    const field = { name: path.join("_"), type: leaf, low: atBit.length, width: leaf.width };
    fields.push(field);
    for (let bit = 0; bit < leaf.width; bit++) atBit.push(field);
    hasStructs ||= path.some((step) => typeof step === "string");
  });
  const isWorthNaming = fields.length > 1 && (hasStructs || fields.length < atBit.length);
  layouts.set(type, isWorthNaming ? { fields, atBit, hasStructs } : undefined);
  return layouts.get(type);
}

/** The same logic, in which each field that is read out of a memory's word goes through a wire of its own. */
export function withFieldWires(module: NetModule): { module: NetModule; wires: FieldWires } {
  const words = new Map<SignalId, number>();
  const fields = new Map<SignalId, { word: SignalId; field: Field }>();
  if (!module.memories.some(layoutOf)) return { module, wires: { words, fields } };
  for (const [index, { reads }] of module.memories.entries()) for (const { data } of reads) words.set(data, index);

  const nodes: NetNode[] = [];
  const added: NetSignal[] = [];
  const moved = new Int32Array(module.nodes.length);
  const add = (node: NetNode): NodeId => nodes.push(node) - 1;
  const wires = new Map<string, NodeId>();
  /** The node that reads a wire, which is made the first time. */
  const wire = (key: string, describe: (signal: SignalId) => Omit<NetSignal, "role">): NodeId => {
    if (!wires.has(key)) {
      const signal = module.signals.length + added.length;
      added.push({ ...describe(signal), role: "wire" });
      wires.set(key, add({ op: "signal", width: added[added.length - 1].width, signal, args: [] }));
    }
    return wires.get(key) as NodeId;
  };
  const wordWire = (id: NodeId): NodeId => {
    const { memory, width, origin } = nodes[id];
    if (memory === undefined) return id;
    return wire(`${id}`, (signal) => {
      words.set(signal, memory);
      return { kind: "uint", width, driver: id, origin };
    });
  };
  const fieldWire = (word: NodeId, field: Field, { origin }: Pick<NetNode, "origin">): NodeId =>
    wire(`${word} ${field.low}`, (signal) => {
      const { type, low, width } = field;
      fields.set(signal, { word: nodes[word].signal as SignalId, field });
      return {
        kind: type.kind,
        width,
        enumeration: type.kind === "enum" ? type : undefined,
        fractionBits: isFixed(type) ? type.fractionBits : undefined,
        driver: add({ op: "slice", width, low, args: [word] }),
        origin,
      };
    });

  const place = (node: NetNode): NodeId => {
    const whole = node.op === "slice" ? nodes[node.args[0]] : undefined;
    const memory = whole && module.memories[whole.memory ?? words.get(whole.signal ?? -1) ?? -1];
    const layout = memory && layoutOf(memory);
    const { low = 0, width, origin } = node;
    const touched = layout ? fieldsIn(layout, low, width) : [];
    if (touched.length === 0) return add(node);
    const word = wordWire(node.args[0]);
    if (touched.length === 1 && touched[0].width === width) return fieldWire(word, touched[0], node);
    const parts = touched.toReversed().map((field) => {
      const [from, end] = [Math.max(low, field.low), Math.min(low + width, field.low + field.width)];
      const slice = {
        op: "slice",
        width: end - from,
        low: from - field.low,
        args: [fieldWire(word, field, {})],
      } as const;
      return add(touched.length === 1 ? { ...slice, origin } : slice);
    });
    return parts.length === 1 ? parts[0] : add({ op: "concat", width, args: parts, origin });
  };
  for (const [id, node] of module.nodes.entries()) moved[id] = place(remapNode(node, (arg) => moved[arg]));
  const placed = withNodes(module, nodes, (id) => moved[id]);
  const result = { ...placed, signals: [...placed.signals, ...added] };
  return { module: verified(result, "naming fields"), wires: { words, fields } };
}

/** The fields that hold some bits, lowest first. None if naming them would not help. */
function fieldsIn({ atBit, hasStructs }: Layout, low: number, width: number): Field[] {
  const touched: Field[] = [];
  for (let bit = low; bit < low + width; bit = atBit[bit].low + atBit[bit].width) {
    if (touched.push(atBit[bit]) > (hasStructs ? mostFieldsJoined : 1)) return [];
  }
  return touched;
}
