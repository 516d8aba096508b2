/** The system tasks of imported Verilog. Unlike the language's own checks, they take no notice of resets. */
import type { CheckDeclaration, MessagePart } from "../elaboration/builder.js";
import { concat, high, not } from "../elaboration/expression.js";
import { requireBuilder } from "../elaboration/faults.js";
import type { NetFormatPart, NetTask } from "../netlist/netlist.js";
import { captureOrigin } from "../source/origin.js";
import { type Bool, UInt } from "../types.js";
import { condition, read } from "./operands.js";
import type { Signal } from "./signal.js";
import { declare } from "./state.js";

/** Runs a task where `enable` is high: on the edges of the current domain, or else at power-up. */
export function addTask(task: NetTask, enable: Bool, values: readonly UInt[]): void {
  const builder = requireBuilder(task.name);
  const origin = captureOrigin(addTask);
  const enabled = condition(enable, task.name);
  const signals = values as readonly unknown[] as readonly Signal[];
  if (task.runs !== "beforeEdge") {
    const value = concat([...signals.map((signal) => read(signal)), enabled]);
    const naming = { name: "ferrite$task", fallbackName: "task" };
    const { cell } = declare(builder, { ...naming, role: "wire", type: UInt(value.width), origin, task });
    builder.root.statements.push({ kind: "assign", cell, low: 0, value, origin });
  }
  if (task.runs === "atStart") return;
  builder.checks.push({
    kind: kindOf(task),
    domain: builder.domain,
    enable: task.effect === "fail" ? high : enabled,
    condition: task.effect === "fail" ? not(enabled) : high,
    message: task.runs === "beforeEdge" ? messageOf(task.format, signals.values()) : [],
    origin,
    task,
  });
}

function kindOf({ name, effect }: NetTask): CheckDeclaration["kind"] {
  if (effect === "fail") return name === "assume" ? "assume" : "assert";
  return effect === "count" ? "cover" : "printf";
}

function messageOf(format: readonly NetFormatPart[], values: Iterator<Signal>): MessagePart[] {
  return format.flatMap((part): MessagePart[] => {
    if (typeof part === "string") return [part];
    if (typeof part.of !== "string") return messageOf(part.of, values);
    if (part.of !== "value") return [];
    const signal = values.next().value as Signal;
    return [{ value: read(signal), type: signal.type, radix: part.conversion === "d" ? 10 : 16 }];
  });
}
