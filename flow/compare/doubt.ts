/**
 * Which bits of the model may rightly differ from the Verilog in one sample. Where the Verilog has X, any value will do,
 * but a simulator's `if` and `case` turn X into values that look known. So X is followed through the model's own logic.
 */
import { evaluate, type FlatNetlist, type NetNode, type NodeId, type SignalId } from "../../hdl/backend.js";
import type { Pair, Piece } from "./pairs.js";
import type { Sample } from "./samples.js";

/** What does not change from one sample to the next. */
export interface Setting {
  readonly flat: FlatNetlist;
  /** The pairs that show bits of each node. */
  readonly views: ReadonlyMap<NodeId, readonly { readonly pair: Pair; readonly piece: Piece }[]>;
  readMemory(memory: number, address: number): Judged;
}

export interface Judged {
  readonly value: bigint;
  /** The bits that rest on an X. */
  readonly doubt: bigint;
}

export const allBits = -1n;

export class Doubts {
  /** What each register took from its logic. Call `forget` after changing it. */
  readonly carried = new Map<SignalId, bigint>();
  private readonly judged = new Map<NodeId, Judged>();

  constructor(
    private readonly setting: Setting,
    readonly sample: Sample,
  ) {}

  forget(): void {
    this.judged.clear();
  }

  /** Whether all the bits in which a pair differs are in doubt. */
  excuses(pair: Pair): boolean {
    const { pieces, pad } = pair;
    if (pad) return pieces.some(({ node }) => this.of(node).doubt !== 0n);
    const doubt = pieces.reduce(
      (bits, { node, low, at, width }) => bits | moved(this.of(node).doubt, low, at, width),
      0n,
    );
    return (this.sample.differingBits(pair) & ~doubt) === 0n;
  }

  of(root: NodeId): Judged {
    const { nodes } = this.setting.flat;
    const waiting = [root];
    while (waiting.length > 0) {
      const id = waiting[waiting.length - 1];
      const result = this.judged.get(id) ?? this.judge(id, nodes[id], waiting);
      if (!result) continue;
      this.judged.set(id, result);
      waiting.pop();
    }
    return this.judged.get(root) as Judged;
  }

  /** Gives nothing while it waits for arguments. A bit that is seen to agree is in no doubt. */
  private judge(id: NodeId, node: NetNode, waiting: NodeId[]): Judged | undefined {
    const { sample } = this;
    const whole = BigInt.asUintN(node.width, allBits);
    let [value, unknown, seen, differing] = [0n, 0n, 0n, 0n];
    for (const { pair, piece } of this.setting.views.get(id) ?? []) {
      const place = (bits: bigint): bigint => moved(bits, piece.at, piece.low, piece.width);
      value |= place(sample.model(pair));
      unknown |= place(sample.unknownBits(pair));
      differing |= place(sample.differingBits(pair));
      seen |= place(allBits);
    }
    const settled = seen & ~differing;
    if (settled === whole) return { value, doubt: unknown };
    const missing = this.neededBy(node).filter((arg) => !this.judged.has(arg));
    for (const arg of missing) waiting.push(arg);
    if (missing.length > 0) return undefined;
    const computed = this.compute(node);
    return { value: computed.value, doubt: ((computed.doubt & ~settled) | unknown) & whole };
  }

  private neededBy(node: NetNode): readonly NodeId[] {
    if (node.op !== "mux" && node.op !== "select") return node.args;
    return this.judged.has(node.args[0]) ? [this.armOf(node)] : [node.args[0]];
  }

  private armOf({ args, keys }: NetNode): NodeId {
    const { value } = this.judged.get(args[0]) as Judged;
    return keys ? args[keys.indexOf(value) + 2] : args[value ? 1 : 2];
  }

  private compute(node: NetNode): Judged {
    const { flat } = this.setting;
    const { op, signal, memory } = node;
    const [first] = node.args.map((arg) => this.judged.get(arg) as Judged);
    if (signal !== undefined) return { value: this.sample.model(signal), doubt: this.carried.get(signal) ?? 0n };
    if (memory !== undefined) {
      if (first.value >= flat.memories[memory].depth) return { value: 0n, doubt: allBits };
      const word = this.setting.readMemory(memory, Number(first.value));
      return first.doubt ? { ...word, doubt: allBits } : word;
    }
    if (op === "mux" || op === "select") {
      const arm = this.judged.get(this.armOf(node)) as Judged;
      return first.doubt ? { ...arm, doubt: allBits } : arm;
    }
    const args = node.args.map((arg) => this.judged.get(arg) as Judged);
    const widths = node.args.map((arg) => flat.nodes[arg].width);
    const apply = (values: bigint[]): bigint => evaluate(node, values, widths);
    return { value: apply(args.map(({ value }) => value)), doubt: spread(node, args, apply) };
  }
}

function spread({ op }: NetNode, args: readonly Judged[], apply: (values: bigint[]) => bigint): bigint {
  const [a, b] = args;
  const any = args.reduce((bits, { doubt }) => bits | doubt, 0n);
  if (/^(div|rem)/.test(op) && b.value === 0n) return allBits;
  if (any === 0n || op === "not" || op === "xor") return any;
  if (op === "and") return any & (a.value | a.doubt) & (b.value | b.doubt);
  if (op === "or") return any & (~a.value | a.doubt) & (~b.value | b.doubt);
  if (op === "slice" || op === "concat" || op.endsWith("Extend")) return apply(args.map(({ doubt }) => doubt));
  if (op.startsWith("sh") && b.doubt === 0n) return apply([a.doubt, b.value]);
  return allBits;
}

function moved(bits: bigint, from: number, to: number, width: number): bigint {
  return BigInt.asUintN(width, bits >> BigInt(from)) << BigInt(to);
}
