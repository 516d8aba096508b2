/** Parts the nets that can be tri-stated from their drivers, so that each driver has a net of its own. */
import { markers } from "../text/markers.js";
import { type Bit, type Bits, initialDigits, outputOf, type Placed } from "../yosys-json.js";
import type { Editor } from "./editor.js";

/** One bit with several drivers, a pull or a pin. */
export interface Bus {
  readonly sources: Bit[];
  /** One for each source. */
  readonly places: Placed[];
  pull?: { readonly level: Bit; readonly place: Placed };
}

export function partBuses(editor: Editor): Map<Bit, Bus> {
  restoreZ(editor);
  const bitsOf = (wanted: string): Bits =>
    [...editor.ports.values()].flatMap(({ direction, bits }) => (direction === wanted ? bits : []));
  const inputs = new Set(bitsOf("input"));
  const buses = new Map<Bit, Bus>();
  const note = (bit: Bit): Bus | undefined => {
    if (typeof bit === "number" && !inputs.has(bit) && !buses.has(bit)) buses.set(bit, { sources: [], places: [] });
    return buses.get(bit);
  };
  bitsOf("inout").forEach(note);
  for (const [name, cell] of editor.cellsOf(markers.pull.type)) {
    editor.cells.delete(name);
    for (const [index, bit] of cell.connections.Y.entries()) {
      const bus = note(bit);
      if (bus) bus.pull = { level: cell.connections.B[index], place: cell };
    }
  }
  for (const [name, cell] of editor.cellsOf(markers.release.type)) {
    const { B, Y } = cell.connections;
    const own = editor.newBits(Y.length);
    editor.cells.set(name, { ...cell, type: "$pos", connections: { A: own, Y } });
    for (const [index, bit] of own.entries()) {
      buses.set(bit, { sources: [B[index]], places: [cell], pull: { level: "1", place: cell } });
    }
  }
  const initial = initialDigits(editor.netnames.values());
  const driven = new Set<Bit>();
  for (const cell of editor.cells.values()) {
    for (const bit of outputOf(cell)) {
      if (driven.has(bit)) note(bit);
      driven.add(bit);
    }
  }
  for (const [name, cell] of [...editor.cells]) {
    const output = outputOf(cell);
    const isMarker = markers.drive.type.test(cell.type);
    if (!isMarker && !output.some((bit) => buses.has(bit))) continue;
    const own = isMarker ? cell.connections.B : output.map((bit) => (buses.has(bit) ? editor.newBits(1)[0] : bit));
    for (const [index, bit] of output.entries()) {
      buses.get(bit)?.sources.push(own[index]);
      buses.get(bit)?.places.push(cell);
      if (!isMarker || buses.has(bit)) continue;
      // A second driver of an input or a constant is kept, to be refused.
      if (typeof bit !== "number" || inputs.has(bit)) editor.add("$pos", { A: [own[index]], Y: [bit] }, cell);
      else editor.alias(bit, own[index]);
    }
    if (isMarker) editor.cells.delete(name);
    else {
      const pin = Object.keys(cell.connections).find((each) => cell.connections[each] === output) as string;
      editor.cells.set(name, { ...cell, connections: { ...cell.connections, [pin]: own } });
      if (pin === "Q")
        editor.powerUpAs(
          own,
          output.map((bit) => initial.get(bit) ?? "x"),
        );
    }
  }
  for (const { sources } of buses.values()) sources.splice(0, sources.length, ...sources.map(editor.resolve));
  editor.applyAliases();
  return buses;
}

/** A literal with Z in it came as two, which differ where it is Z. */
function restoreZ(editor: Editor): void {
  for (const [name, { connections }] of editor.cellsOf(markers.z.type)) {
    const { A, B, Y } = connections;
    editor.cells.delete(name);
    for (const [index, bit] of Y.entries()) editor.alias(bit, A[index] === B[index] ? A[index] : "z");
  }
  for (const [name, cell] of editor.cellsOf(/^\$tribuf$/)) {
    const { A, EN, Y } = cell.connections;
    editor.cells.set(name, { ...cell, type: "$mux", connections: { A: A.map(() => "z"), B: A, S: EN, Y } });
  }
  editor.applyAliases();
}
