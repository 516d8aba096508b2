import { seededRandom } from "ferrite-hdl/sim";

/**
 * Sends `items` to `in`, and gives all that leaves `out` until `count` have and it has gone quiet. Each side's rate of
 * stalls changes every 30 cycles, so that what lies between both fills and drains. `each` runs before every cycle.
 */
export function passDrifting(sim, items, { count = items.length, each = (_random) => {} } = {}) {
  const random = seededRandom(count);
  const source = sim.source(sim.io.in);
  const sink = sim.sink(sim.io.out);
  source.push(...items);
  for (let cycle = 0; sink.items.length < count; cycle++) {
    if (cycle > 100 * count) throw new Error(`Only ${sink.items.length} of ${count} items arrived.`);
    if (cycle % 30 === 0) for (const side of [source, sink]) side.stall = [0, 0.3, 0.9][random.below(3)];
    each(random);
    sim.step();
  }
  sink.stall = 0;
  sim.step(30);
  return sink.items;
}

/** The cycles that `items` take when nothing stalls, beyond one for each. */
export function latencyAtFullRate(sim, items) {
  sim.source(sim.io.in).push(...items);
  const sink = sim.sink(sim.io.out);
  return sim.stepUntil(() => sink.items.length === items.length) - items.length;
}
