/** A variable of imported Verilog may be several registers in its model, a port with one behind it, or a word of a memory. */
import { type FlatNetlist, runsOf, type SignalId } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { Leaf, shapeOf } from "../leaf.js";
import { writeWord } from "../memory.js";
import type { Signals } from "../signals.js";

interface Makeup {
  readonly pieces: readonly { readonly leaf: Leaf; readonly at: bigint }[];
  /** What the bits that no register holds always are. */
  readonly fixed: { readonly mask: bigint; readonly bits: bigint };
}

function bitsOf(leaf: Leaf, value: unknown): bigint {
  const words = new Uint32Array(leaf.size);
  leaf.encode(value, words, 0);
  return leaf.decodeBits(words, 0);
}

export class ImportedVariables {
  private readonly makeups = new Map<SignalId, Makeup | undefined>();
  private readonly registers = new Map<SignalId, Leaf>();

  constructor(
    private readonly signals: Signals,
    private readonly flat: FlatNetlist,
  ) {}

  /** The same leaves, with its registers in place of each such variable. */
  withRegisters(leaves: readonly Leaf[]): Leaf[] {
    return leaves.flatMap((leaf) => this.makeupOf(leaf)?.pieces.map((piece) => piece.leaf) ?? leaf);
  }

  /** Each register with its part of a value. Nothing unless it is such a variable, and no logic drives any of it. */
  share(leaf: Leaf, value: unknown): Map<Leaf, bigint> | undefined {
    const makeup = this.makeupOf(leaf);
    if (!makeup) return undefined;
    const bits = bitsOf(leaf, value);
    const { pieces, fixed } = makeup;
    if ((bits & fixed.mask) !== fixed.bits) {
      throw new InputError(
        `${leaf.name} cannot be 0x${bits.toString(16)}: no register holds its bits 0x${fixed.mask.toString(16)}, ` +
          `which are always 0x${fixed.bits.toString(16)}.`,
      );
    }
    return new Map(pieces.map((piece) => [piece.leaf, BigInt.asUintN(piece.leaf.width, bits >> piece.at)]));
  }

  /** Returns whether it is such a variable. */
  write(leaf: Leaf, value: unknown): boolean {
    const { signals } = this;
    const word = this.wordOf(leaf);
    if (word) {
      const bits = bitsOf(leaf, value);
      signals.change(() => writeWord(signals.machine.memory(word.memory), word.address, bits));
      return true;
    }
    const shares = this.share(leaf, value);
    for (const [register, bits] of shares ?? []) signals.write(register, bits);
    return shares !== undefined;
  }

  /** Where it is, if the variable is an element of an array that the model keeps as a memory. */
  wordOf({ signal = -1 }: Leaf): { readonly memory: number; readonly address: number } | undefined {
    const { nodes, signals } = this.flat;
    const { isVariable, driver } = signals[signal] ?? {};
    if (!isVariable || driver === undefined) return undefined;
    const [first, ...others] = runsOf(nodes, driver);
    const { memory, args } = nodes[first.node ?? driver];
    const address = nodes[args[0]]?.value;
    const isWord = memory !== undefined && address !== undefined && others.every(({ node }) => node === first.node);
    return isWord ? { memory, address: Number(address) } : undefined;
  }

  private makeupOf({ signal = -1 }: Leaf): Makeup | undefined {
    const { isVariable, driver } = this.flat.signals[signal] ?? {};
    if (!isVariable || driver === undefined) return undefined;
    if (!this.makeups.has(signal)) this.makeups.set(signal, this.examine(driver));
    return this.makeups.get(signal);
  }

  private examine(driver: number): Makeup | undefined {
    const { nodes, signals } = this.flat;
    const pieces: Makeup["pieces"][number][] = [];
    const fixed = { mask: 0n, bits: 0n };
    for (const { node = -1, at, low, width } of runsOf(nodes, driver)) {
      const { value, signal = -1 } = nodes[node] ?? { value: 0n };
      if (value !== undefined) {
        fixed.mask |= BigInt.asUintN(width, -1n) << BigInt(at);
        fixed.bits |= BigInt.asUintN(width, value >> BigInt(low)) << BigInt(at);
      } else if (signals[signal]?.role === "register" && signals[signal].width === width) {
        pieces.push({ leaf: this.register(signal), at: BigInt(at) });
      } else return undefined;
    }
    return pieces.length > 0 ? { pieces, fixed } : undefined;
  }

  private register(signal: SignalId): Leaf {
    const declared = this.flat.signals[signal];
    const leaf =
      this.registers.get(signal) ?? new Leaf(this.signals, `${declared.name}`, shapeOf(declared), "state", signal);
    this.registers.set(signal, leaf);
    return leaf;
  }
}
