import { CoherentCaches, coherentShapes } from "../../../generators/cache/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";
import { coherenceModel } from "../../models/coherence.js";
import { cpuAgent, eventCounter, memoryAgent, runUntil, tick } from "./agents.js";
import { read, scoreboard, write } from "./bench.js";
import { prefetchAgent, Scripted } from "./scripted.js";

/** No request may take longer than this, however busy the other cores keep the bus. */
const longestWait = 5000;

/**
 * Coherent caches between CPUs and a memory. Every step and grant is held to the model of `modelled`, and every answer
 * to a flat memory that takes the loads and stores in the order in which the model says that they are performed.
 */
export function multiCoreBench(
  options,
  { seed = 1, stall = 0, latency = 3, zeroed = false, engine, modelled = options.protocol ?? "msi", ...design } = {},
) {
  const { module = CoherentCaches(options), shapes = coherentShapes(options) } = design;
  const sim = simulate(module, { seed, randomizeState: !engine, history: 0, engine });
  const random = seededRandom(seed);
  const cores = sim.io.cpu.length;
  const { lineBytes = 64 } = options;
  const board = scoreboard(shapes.cpu.dataBits / 8, { zeroed });
  const state = { model: coherenceModel(modelled, cores), answered: 0, grants: [], steps: [], logs: true };
  /** Loads and stores in the order of their performance; each learns its request when that is answered. */
  const performed = [];
  const unanswered = sim.io.cpu.map(() => []);
  const accepted = sim.io.cpu.map(() => []);
  const lineOf = ({ address }) => (Number(address) / lineBytes) >>> 0;

  function onAnswer(core, request) {
    const access = unanswered[core].shift();
    const line = lineOf(request);
    if (access?.line !== line) throw new Error(`Core ${core} was answered for line ${line}, which it had not reached.`);
    const oldest = accepted[core].findIndex((other) => lineOf(other) === line);
    if (accepted[core].splice(oldest, 1)[0] !== request) throw new Error(`Core ${core} reordered line ${line}.`);
    access.request = request;
    state.answered++;
    while (performed[0]?.request) {
      board.onAccept(performed[0].request);
      board.onAnswer(performed.shift().request);
    }
  }

  const follower = {
    sample() {
      const touched = [];
      for (const [core, { valid, bits }] of sim.io.steps.entries()) {
        if (accepted[core][0]?.acceptedAt < sim.cycle - longestWait) throw new Error(`Core ${core} is starved.`);
        if (!sim.peek(valid)) continue;
        const step = sim.peek(bits);
        touched.push(step.line);
        if (state.logs) state.steps.push({ core, ...step });
        if (state.model.step(core, step) !== "hit") continue;
        performed.push({ line: step.line });
        unanswered[core].push(performed.at(-1));
      }
      const grant = sim.peek(sim.io.grant.valid) ? sim.peek(sim.io.grant.bits) : undefined;
      if (grant && state.logs) state.grants.push(grant);
      state.model.endCycle(touched, grant);
    },
  };

  const cpus = sim.io.cpu.map((port, core) =>
    cpuAgent(sim, port, shapes.cpu, {
      random,
      stall,
      onAccept: (request) => accepted[core].push(request),
      onAnswer: (request) => onAnswer(core, request),
    }),
  );
  const memory = memoryAgent(sim, sim.io.memory, shapes.memory, { random, stall, latency, zeroed });
  const counts = { read: 0, write: 0, flush: 0, writeback: 0, upgrade: 0, invalidation: 0 };
  const counters = (sim.io.events.l1 ?? sim.io.events).map((events) => eventCounter(sim, events, counts));
  const agents = [...cpus, memory, follower, ...counters];
  const isBusy = () => cpus.some((cpu) => !cpu.isDone());

  /** Gives each core its list of requests, and waits until all is quiet. */
  function run(...lists) {
    for (const [core, list] of lists.entries()) cpus[core].queue.push(...list);
    runUntil(sim, agents, () => !isBusy() && sim.peek(sim.io.idle), longestWait + 200 * lists.flat().length);
    return lists;
  }

  run();
  return Object.assign(state, {
    sim,
    random,
    cpus,
    memory,
    counts,
    agents,
    isBusy,
    run,
    /** One core's request, alone. Returns its answer. */
    runOn: (core, request) => Number(run(...Array(core).fill([]), [request])[core][0].answers[0]),
    tick: () => tick(sim, agents),
    reset() {
      sim.reset();
      for (const agent of [...cpus, memory]) agent.forget();
      for (const list of [performed, ...unanswered, ...accepted]) list.length = 0;
      board.reference.copy(memory.contents);
      state.model = coherenceModel(modelled, cores);
    },
  });
}

/** Caches so small, and lines so few, that every race comes up. */
export const crowded = { size: 8, ways: 2, lineBytes: 4, addressBits: 16, wordBits: 16 };
export const overlapping = { blocking: false, idBits: 2, missRegisters: 2, prefetcher: Scripted };

/** For each core, random loads and masked stores on the first few lines, with pauses that differ by core. */
export function randomLists({ random, cpus }, count, { lineBytes, wordBits = 32 }, lines) {
  const bytes = wordBits / 8;
  return cpus.map(() => {
    const [pause, writeShare] = [random.pick([1, 2, 12]), random.pick([0.1, 0.3, 0.6])];
    return Array.from({ length: count }, () => {
      const address = random.below((lines * lineBytes) / bytes) * bytes;
      const gap = random.below(pause);
      return random.chance(writeShare)
        ? write(address, random.bits(wordBits), { mask: random.bits(bytes), gap })
        : read(address, { gap });
    });
  });
}

/** Random rounds until `isEnough`. Each ends quiet, with the counters and the memory's traffic equal to the model's. */
export function stress(options, settings, isEnough) {
  const bench = multiCoreBench(options, { stall: 0.2, latency: 1, ...settings });
  const { sim, random, cpus, memory, counts, model } = bench;
  const capacity = options.size / options.lineBytes;
  const lines = Array.from({ length: 2 * capacity + 1 }, (_, line) => line);
  const wanted = [...cpus.keys()].flatMap((core) => sim.io[`wanted${core}`] ?? []);
  bench.agents.push(...wanted.map((port) => prefetchAgent(sim, port, random, lines, bench.isBusy)));
  bench.logs = false;
  const traffic = { memoryReads: 0, memoryWrites: 0 };
  while (!isEnough(bench)) {
    bench.run(...randomLists(bench, 40, options, capacity + 1 + random.below(capacity + 1)));
    for (const { isWrite } of memory.log.splice(0)) traffic[isWrite ? "memoryWrites" : "memoryReads"]++;
    const seen = { ...counts, ...(settings.module ? {} : traffic), answered: counts.read + counts.write };
    for (const [name, expected] of Object.entries({ ...model.totals, answered: bench.answered })) {
      if (name in seen && seen[name] !== expected) throw new Error(`${name} is ${seen[name]}, and not ${expected}.`);
    }
  }
  return bench;
}
