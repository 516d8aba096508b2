/** Makes logic of the nets that have tri-state drivers or pulls, and pads of the top's pins. */
import { groupBy } from "../../../hdl/backend.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft } from "../text/draft.js";
import { markers } from "../text/markers.js";
import { type Bit, type Bits, outputOf, type Placed, type YosysPort } from "../yosys-json.js";
import { type Bus, partBuses } from "./buses.js";
import type { Editor } from "./editor.js";
import { Floating } from "./floating.js";

export function lowerTriStates(editor: Editor, draft: Draft): void {
  const isMarker = (type: string): boolean =>
    !type.startsWith("$") && Object.values(markers).some((each) => each.type.test(type));
  const hasPins = [...editor.ports.values()].some(({ direction, bits }) => direction === "inout" || bits.includes("z"));
  const hasDrivers = [...editor.cells.values()].some(
    ({ type, connections: { A, B } }) =>
      isMarker(type) || type === "$tribuf" || (type.endsWith("mux") && (A.includes("z") || B?.includes("z"))),
  );
  if (hasPins || hasDrivers) new Resolver(editor, draft).resolve();
}

class Resolver {
  private readonly buses: Map<Bit, Bus>;
  private readonly floating: Floating;
  /** The `inout` that each bit of a pin is in. */
  private readonly pins: ReadonlyMap<Bit, string>;
  /** The nets that something drives. Any other is Z. */
  private readonly driven: ReadonlySet<Bit>;

  constructor(
    private readonly editor: Editor,
    private readonly draft: Draft,
  ) {
    this.buses = partBuses(editor);
    const ports = [...editor.ports];
    const bitsOf = (wanted: string) =>
      ports.flatMap(([name, { direction, bits }]) =>
        direction === wanted ? bits.map((bit) => [bit, name] as const) : [],
      );
    this.pins = new Map(bitsOf("inout"));
    this.driven = new Set([
      ...bitsOf("input").map(([bit]) => bit),
      ...[...editor.cells.values()].flatMap(outputOf),
      ...this.buses.keys(),
    ]);
    const inner = [...this.buses].filter(([bit, { pull }]) => !pull && !this.pins.has(bit));
    this.floating = new Floating(editor, new Map(inner.map(([bit, bus]) => [bit, this.sourcesOf(bus)])));
  }

  resolve(): void {
    const { editor, buses, pins } = this;
    const switched = this.switchedNets();
    for (const [bit, bus] of buses) {
      if (this.sourcesOf(bus).filter((source) => !this.floating.canFloat(source)).length < 2) continue;
      // The drivers go back on the net, to be refused.
      for (const [index, source] of bus.sources.entries())
        editor.add("$pos", { A: [source], Y: [bit] }, bus.places[index]);
      buses.delete(bit);
    }
    const inner = [...buses].filter(([bit]) => !pins.has(bit));
    const shapeOf = ([, { places, pull }]: [Bit, Bus]): string =>
      `${pull?.level} ${places.map(({ positions }) => positions).join(" ")}`;
    for (const word of groupBy(inner, shapeOf)) this.resolveInner(word);
    const taken = new Set<Bit>();
    for (const [name, port] of [...editor.ports]) {
      if (port.direction === "inout") this.resolvePin(name, port, taken);
      else if (port.direction === "output") this.resolveOutput(name, port, switched);
      const pad = editor.ports.get(name)?.pad;
      if (pad) editor.keep([...pad.out, ...pad.enable]);
    }
  }

  /** The nets behind a two-way choice with Z, as opposed to a `case` with Z in an arm. */
  private switchedNets(): Set<Bit> {
    const isZ = (bits: Bits): boolean => bits.every((bit) => bit === "z");
    const switches = this.editor
      .cellsOf(/^\$mux$/)
      .filter(([, { connections }]) => isZ(connections.A) || isZ(connections.B));
    return this.floating.reachedFrom(switches.flatMap(([, cell]) => cell.connections.Y));
  }

  private sourcesOf({ sources }: Bus): Bits {
    return [...new Set(sources.map((bit) => (typeof bit === "number" && !this.driven.has(bit) ? "z" : bit)))];
  }

  /** Since Z reads as 0, the drivers are simply ORed. Where two disagree, a Verilog simulator has X. */
  private drive(sources: readonly Bits[], like: Placed): { out: Bits; enable: () => Bits } {
    const count = sources.reduce((most, { length }) => Math.max(most, length), 1);
    const words = Array.from({ length: count }, (_, driver): Bits => sources.map((each) => each[driver] ?? "0"));
    return {
      out: words.reduce((A, B) => this.editor.gate("$or", { A, B }, like)),
      enable: () => sources.map((each) => this.floating.enableOf(each, like)),
    };
  }

  private resolveInner(word: readonly [Bit, Bus][]): void {
    const [[, { places, pull }]] = word;
    const like = pull?.place ?? places[0];
    const { out, enable } = this.drive(
      word.map(([, bus]) => this.sourcesOf(bus)),
      like,
    );
    const value =
      pull?.level === "1"
        ? this.orWhileReleased(
            out,
            enable(),
            out.map(() => "1"),
            like,
          )
        : out;
    for (const [index, [bit]] of word.entries()) this.editor.alias(bit, value[index] === "z" ? "0" : value[index]);
  }

  private resolvePin(name: string, port: YosysPort, taken: Set<Bit>): void {
    const { editor, buses, draft } = this;
    const like = this.placeOf(name);
    const sources = port.bits.map((bit) => (buses.has(bit) ? this.sourcesOf(buses.get(bit) as Bus) : [bit]));
    const { out, enable: findEnable } = this.drive(sources, like);
    const enable = findEnable();
    const offered = editor.newBits(out.length);
    const isAlways = (level: Bit): boolean => enable.every((bit) => bit === level);
    const value = isAlways("0") ? offered : isAlways("1") ? out : this.orWhileReleased(out, enable, offered, like);
    for (const [index, bit] of port.bits.entries()) {
      if (taken.has(bit) && enable[index] !== "1") {
        const advice = "Give each pin a driver of its own, as in assign pin = enable ? value : 1'bz.";
        draft.refuse(like.positions[0], `${name} is one net with another pin. ${advice}`);
      }
      if (!buses.has(bit) || taken.has(bit)) continue;
      editor.alias(bit, value[index]);
      taken.add(bit);
    }
    editor.ports.set(name, { ...port, bits: offered, pad: { out, enable } });
    const pull = port.bits.map((bit) => buses.get(bit)?.pull).find(Boolean);
    if (!pull) return;
    draft.warn(pull.place.positions[0] ?? draft.top.at, {
      code: "ignored-pull",
      message: `The pull on the pin ${name} is left out. While nothing here drives it, it reads as ${name}.in.`,
      hint: `Set ${name}.in to ${pull.level === "1" ? "ones" : "0"} while nothing outside drives it.`,
    });
  }

  private resolveOutput(name: string, port: YosysPort, switched: ReadonlySet<Bit>): void {
    const { editor, floating, draft } = this;
    const { bits } = port;
    if (!bits.some((bit) => floating.canFloat(bit))) return;
    const like = this.placeOf(name);
    if (bits.some((bit) => bit === "z" || switched.has(bit))) {
      const pad = { out: bits, enable: bits.map((bit) => floating.enableOf([bit], like)) };
      editor.ports.set(name, { ...port, direction: "inout", bits: editor.newBits(bits.length), pad });
    } else {
      draft.warn(like.positions[0], {
        code: "floating-output",
        message: `${name} can be Z, and reads as 0 then.`,
        hint: "To make it a pad with an enable, declare it inout.",
      });
    }
  }

  private orWhileReleased(out: Bits, enable: Bits, other: Bits, like: Placed): Bits {
    const { editor } = this;
    if (new Set(enable).size === 1) return editor.gate("$mux", { A: other, B: out, S: [enable[0]] }, like);
    return editor.gate("$bwmux", { A: other, B: out, S: enable }, like);
  }

  private placeOf(port: string): Placed {
    const { tokens, top } = this.draft;
    const offset = tokens.slice(top.at, top.end).findIndex((token, index) => index > 1 && nameIn(token) === port);
    const { file, line, column } = tokens[top.at + Math.max(0, offset)];
    return { attributes: {}, positions: [top.at + Math.max(0, offset)], location: { file, line, column } };
  }
}
