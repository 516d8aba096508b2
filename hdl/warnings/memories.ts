/** Memories with words that can never be written or read. */
import type { MemoryAccess, MemoryDeclaration } from "../elaboration/builder.js";
import { bitLength } from "../elaboration/expression.js";
import { countBits } from "../language/operands.js";
import { spell } from "../source/names.js";
import { append, type Body } from "./body.js";
import { type Finding, findingAt, findingAtDeclaration } from "./finding.js";

export function emptyMemories({ builder }: Body): Finding[] {
  const used = new Set(builder.accesses.map(({ memory }) => memory));
  return builder.memories
    .filter((memory) => used.has(memory) && memory.writes.length === 0 && memory.init.length === 0)
    .map((memory) =>
      findingAtDeclaration("empty-memory", memory.origin, () => ({
        message: `${nameOf(memory)} is read, but has no write port and no contents, so in hardware every word is 0.`,
        hint: "Give it an `init`, or a write(). What a test loads through sim.memory() is no part of the design.",
      })),
    );
}

/** A port may cover part of a memory, so long as the ports of its direction reach every word between them. */
export function narrowAddresses({ builder }: Body): Finding[] {
  const ports = { read: new Map<MemoryDeclaration, MemoryAccess[]>(), write: new Map() };
  for (const access of builder.accesses) append(ports[access.kind], access.memory, access);
  return [...ports.read.values(), ...ports.write.values()].flatMap(narrowAmong);
}

function narrowAmong(ports: readonly MemoryAccess[]): Finding[] {
  const [{ memory, kind }] = ports;
  const moving = ports.filter(({ address }) => address.value === undefined);
  const reach = moving.reduce((most, { address }) => Math.max(most, 2 ** address.width), 0);
  const beyond = new Set(ports.flatMap(({ address: { value = -1n } }) => (value >= reach ? value : [])));
  const isPreset = kind === "write" && memory.init.length > reach;
  if (isPreset || reach + beyond.size >= memory.depth) return [];
  const needed = bitLength(BigInt(memory.depth - 1));
  return moving.map(({ address: { width }, origin }) =>
    findingAt("narrow-address", [origin, memory.origin], () => ({
      message:
        `This address has ${countBits(width)}, so it reaches only ${2 ** width} of the ${memory.depth} words of ` +
        `${nameOf(memory)}, and no other ${kind} reaches them all.`,
      hint: `Give it ${needed} bits, or lower the memory's depth. If only the first words are meant, say .extend(${needed}).`,
    })),
  );
}

function nameOf(memory: MemoryDeclaration): string {
  return `\`${spell(memory, "memory")}\``;
}
