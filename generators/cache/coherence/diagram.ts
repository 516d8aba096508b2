import { type LineEvent, lineEvents, type Protocol, type Transition } from "./protocols.js";

const snooped: readonly LineEvent[] = ["GetS", "GetM", "Upg"];

function label(event: string, { action, ask, withdraw }: Transition): string {
  const effects = [action, ask, withdraw && "withdraw"].filter(Boolean);
  return effects.length === 0 ? event : `${event} / ${effects.join(" + ")}`;
}

/** A protocol's state diagram, in Mermaid. It leaves out the events that only hit, wait or are ignored. */
export function protocolDiagram({ table, fleeting }: Protocol): string {
  const arrows = new Map<string, string[]>();
  const add = (from: string, to: string, text: string): void => {
    const arrow = `${from} --> ${to}`;
    arrows.set(arrow, [...(arrows.get(arrow) ?? []), text]);
  };
  for (const [state, row] of Object.entries(table)) {
    for (const event of lineEvents) {
      const entry = row[event];
      if (!entry?.next && !entry?.withdraw) continue;
      const name = snooped.includes(event) ? `sees ${event}` : state === fleeting ? "next cycle" : event;
      add(state, entry.next ?? state, label(name, entry));
      if (entry.alone) add(state, entry.alone, label(`${name} alone`, entry));
    }
  }
  const lines = [...arrows].map(([arrow, texts]) => `  ${arrow}: ${texts.join(", ")}`);
  return ["stateDiagram-v2", "  [*] --> I", ...lines].join("\n");
}
