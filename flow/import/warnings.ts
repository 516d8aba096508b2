/** Warns of Verilog that imports, but may not do what its author or a Verilog simulator would expect. */
import {
  DesignError,
  describeWarning,
  type Fault,
  requireLegal,
  type SourceLocation,
  trueOrFalse,
  type WarningOptions,
} from "../../hdl/backend.js";
import type { ClockPorts } from "./clock-ports.js";
import type { Cones } from "./cones.js";
import { type Assignment, assignmentsAround } from "./text/assignments.js";
import type { Draft } from "./text/draft.js";
import { clocksOf, isLatch, isRegister, netOf, outputOf, type YosysCell, type YosysModule } from "./yosys-json.js";

const printed = new Set<string>();

export function reportWarnings(warnings: readonly Fault[], options: WarningOptions): void {
  const { strict = false, warn = printOnce } = options;
  requireLegal("strict", strict, trueOrFalse);
  requireLegal("warn", warn, {
    legal: "a function that takes each warning",
    accepts: (value) => typeof value === "function",
  });
  if (strict && warnings.length > 0) throw new DesignError(warnings);
  for (const warning of warnings) warn(warning);
}

function printOnce(warning: Fault): void {
  const text = describeWarning(warning);
  if (!printed.has(text)) process.stderr.write(`warning: ${text}\n`);
  printed.add(text);
}

/** One for each place in the source. */
export function findWarnings(draft: Draft, module: YosysModule, cones: Cones, { clocks, doubts }: ClockPorts): Fault[] {
  const cells = Object.entries(module.cells);
  const pins = new Set(cells.flatMap(([, cell]) => clocksOf(cell)));
  const clockBits = new Set([...pins, ...[...clocks].flatMap((name) => module.ports[name].bits)]);
  const makers = new Set(Array.from(cones.sourcesOf([...clockBits]).keys(), (bit) => cones.stateOf(bit)));
  const isOpenedByClock = ({ connections }: YosysCell): boolean =>
    clockBits.has(connections.EN[0]) || [...cones.sourcesOf(connections.EN).keys()].some((bit) => clockBits.has(bit));
  const dividers = cells.filter(([, cell]) => isRegister(cell) && makers.has(cell));
  const latches = cells.filter(([, cell]) => isLatch(cell) && !makers.has(cell) && !isOpenedByClock(cell));

  const assignmentsTo = (cell: YosysCell): Assignment[] => {
    const bits = new Set(outputOf(cell));
    const nets = Object.entries(module.netnames).filter(([, net]) => net.bits.some((bit) => bits.has(bit)));
    const variables = new Set(nets.map(([name]) => /([^.[\]]+)(\[[^.]*\])?$/.exec(name)?.[1]));
    return assignmentsAround(draft, cell.positions).filter(({ variable }) => variables.has(variable));
  };
  const nameOf = (cell: YosysCell): string => netOf(module, outputOf(cell))?.[0] ?? "A signal";

  const warnings = [
    ...dividers.flatMap(([, cell]) =>
      assignmentsTo(cell)
        .filter(({ isBlocking }) => isBlocking)
        .slice(0, 1)
        .map(blockingClock),
    ),
    ...latches.flatMap(([, cell]) => {
      const own = assignmentsTo(cell);
      if (own.length > 0 && own.every(isMeantLatch)) return [];
      return accidentalLatch(own[0]?.variable ?? nameOf(cell), own[0]?.location ?? cell.location);
    }),
    ...doubts.map(({ cell, inputs }) => unclearClock(nameOf(cell), inputs, cell.location)),
  ];
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
}

function isMeantLatch({ blockKind, isBlocking }: Assignment): boolean {
  return blockKind === "latch" || (blockKind === "listed" && !isBlocking);
}

function blockingClock({ variable, location }: Assignment): Fault {
  return {
    code: "blocking-clock",
    message: `${variable} makes a clock, and is assigned with =. In a Verilog simulator, what it clocks may see other registers' values from before this edge; here it sees those after it.`,
    hint: "Assign it with <=, and all simulators agree.",
    location,
  };
}

function accidentalLatch(name: string, location: SourceLocation | undefined): Fault {
  return {
    code: "accidental-latch",
    message: `${name} is a latch, as some path through its always block does not assign it.`,
    hint: "Assign it on every path. If a latch is meant, write always_latch, or list the block's inputs and assign with <=.",
    location,
  };
}

function unclearClock(name: string, inputs: readonly string[], location: SourceLocation | undefined): Fault {
  return {
    code: "unclear-clock",
    message: `${name} is clocked by ${inputs.join(" and ")}, taken as data: a poke makes an edge, and a step makes none.`,
    hint: "Name a one-bit clock with `clock` or --clock, or give the inputs' types in `ports`.",
    location,
  };
}
