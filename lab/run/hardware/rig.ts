import { allOf, anyOf, type MemoryPort, saturate } from "../../../generators/index.js";
import {
  Bool,
  connect,
  defineModule,
  type Incoming,
  type Instance,
  indexBits,
  input,
  instance,
  lit,
  type Module,
  memory,
  output,
  reg,
  type Target,
  UInt,
  Vec,
  when,
} from "../../../hdl/index.js";
import type { System } from "../system.js";
import { Count } from "./counting.js";
import { CacheCounters, countEvents, countTraffic, type Events, TrafficCounters } from "./monitors.js";
import { CpuCounters, Feed, Player, ringDepth } from "./player.js";
import { countOf, each, shapeOf, tieOff } from "./stage.js";

type Settable = Target<ReturnType<typeof UInt>>;
type Cpu = Instance<ReturnType<typeof Player>["ports"]>;

/** The ports that the rig knows, of a cache or of a memory. */
interface Part {
  readonly cpu: Target<MemoryPort> | Target<MemoryPort>[];
  readonly memory: Incoming<MemoryPort>;
  readonly port: Target<MemoryPort>;
  readonly events?: Events | Events[];
  readonly idle?: Bool;
  readonly activations?: UInt;
  readonly readQueueUsed?: UInt;
  readonly readQueueFree?: UInt;
}

interface HintPort {
  readonly valid: Target<typeof Bool>;
  readonly ready?: Bool;
  readonly bits: { readonly base: Settable; readonly bytes: Settable; readonly cancel: Target<typeof Bool> };
}

/** Entries in each core's log of outcomes: a ring's worth, and those in flight when it was refilled. */
export const logDepth: number = 2 * ringDepth;

/** The whole machine: a player for each core, the system, and counters on all of them. */
export function Rig(system: System, { outstanding, logsMisses }: { outstanding: number; logsMisses: boolean }) {
  const cores = countOf(system.stages[0].module, "cpu");
  const caches = system.stages.reduce((sum, { module }) => sum + countOf(module, "events"), 0);
  const ports = {
    feeds: input(Vec(cores, Feed)),
    /** The host has no more for the CPUs, and waits for the system itself. */
    settling: input(Bool),
    pauseAt: input(Count),
    /** The host is needed before the next edge. */
    pause: output(Bool),
    now: output(Count),
    idle: output(Bool),
    hungry: output(Vec(cores, Bool)),
    waiting: output(Vec(cores, Bool)),
    done: output(Bool),
    cpus: output(Vec(cores, CpuCounters)),
    caches: output(Vec(caches, CacheCounters)),
    traffic: output(TrafficCounters),
    activations: output(Count),
  };
  const player = Player(shapeOf(system.stages[0].module, "cpu", "input"), outstanding);

  return defineModule("Rig", ports, (io) => {
    const now = reg(Count, { init: 0 });
    now.set(now.add(1));
    const cpus = io.feeds.map((feed, core) => {
      const cpu = instance(player, { name: `cpu${core}` });
      connect(cpu.feed, feed);
      connect(io.cpus[core], cpu.counters);
      io.hungry[core].set(cpu.hungry);
      io.waiting[core].set(cpu.waiting);
      cpu.hint.ready.set(true);
      return cpu;
    });
    const mainMemory = place(system.memory, "memory");
    const stages = system.stages.map(({ name, module }, level) => {
      const stage = place(module, name);
      for (const [port, value] of Object.entries(stage)) {
        const [, known, core] = /^(hint|idleLatency|readQueueUsed|readQueueFree)(\d*)$/.exec(port) ?? [];
        if (module.ports[port].direction !== "input") continue;
        if (known === "hint") passHints(cpus[Number(core)], value);
        if (known === "idleLatency") setNearest(value, lit(Count, system.idleLatency(level)));
        if (known === "readQueueUsed" && mainMemory.readQueueUsed) setNearest(value, mainMemory.readQueueUsed);
        if (known === "readQueueFree") setNearest(value, mainMemory.readQueueFree ?? lit(Count, 255));
      }
      return stage;
    });
    for (const [core, port] of each(stages[0].cpu).entries()) connect(port, cpus[core].port);
    for (const [level, stage] of stages.entries()) {
      connect(each(stages[level + 1]?.cpu)[0] ?? mainMemory.port, stage.memory);
    }

    const events = stages.flatMap((stage) => each(stage.events));
    for (const [index, counters] of io.caches.entries()) countEvents(counters, events[index]);
    if (logsMisses) for (const [core, own] of events.slice(0, cores).entries()) logMisses(own, `missed${core}`);
    countTraffic(io.traffic, mainMemory.port, now);
    io.activations.set(mainMemory.activations ? saturate(mainMemory.activations, Count) : 0);

    io.now.set(now);
    io.idle.set(allOf(stages.map((stage) => stage.idle ?? lit(Bool, true))));
    io.done.set(allOf(cpus.map((cpu) => cpu.done)));
    const needsHost = anyOf([...io.hungry, io.done]).and(io.settling.not().or(io.idle));
    io.pause.set(needsHost.or(now.eq(io.pauseAt)));
  });
}

/** An instance whose inputs are 0 until something drives them, since a plug-in may add any. */
function place(module: Module, name: string): Part {
  const ports = instance(module, { name });
  for (const [key, { type, direction }] of Object.entries(module.ports))
    tieOff(ports[key], type, direction === "input");
  return ports as unknown as Part;
}

function setNearest(target: Settable, value: UInt): void {
  target.set(saturate(value, UInt(target.width)));
}

function passHints({ hint }: Cpu, port: HintPort): void {
  port.valid.set(hint.valid);
  port.bits.base.set(hint.bits.base.truncate(port.bits.base.width));
  setNearest(port.bits.bytes, hint.bits.bytes);
  port.bits.cancel.set(hint.bits.cancel);
  hint.ready.set(port.ready ?? true);
}

/** Keeps whether each access missed, in order, for the host to collect. */
function logMisses({ read, write, readMiss, writeMiss }: Events, name: string): void {
  const either = (...flags: (Bool | undefined)[]): Bool => anyOf(flags.filter((flag) => flag !== undefined));
  const log = memory(Bool, { depth: logDepth, name });
  const next = reg(UInt(indexBits(logDepth)), { init: 0 });
  when(either(read, write), () => {
    log.write(next, either(readMiss, writeMiss));
    next.set(next.add(1));
  });
}
