import { inspect } from "node:util";
import { Bool, defineModule, input, instance, match, memory, output, reg, UInt, when, wire } from "ferrite-hdl";
import { delayed, upDownCounter, wrappingCounter } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { elaborate } from "../../hdl/backend.js";
import { formerNameOf, nameOf } from "../../hdl/source/names.js";

const Byte = UInt(8);
const built = (body) => elaborate(defineModule("Top", { x: input(Byte), go: input(Bool) }, body)).modules.at(-1);
const registersOf = (body) => built(body).signals.filter(({ role }) => role === "register");
const namesIn = (body) => registersOf(body).map(nameOf).join(" ");
const formerNamesIn = (body) => registersOf(body).map(formerNameOf).join(" ");

function held(value) {
  const kept = reg(Byte);
  kept.set(value);
  return kept;
}

function line(value, length) {
  let latest = value;
  for (let stage = 0; stage < length; stage++) {
    const next = reg(Byte);
    next.set(latest);
    latest = next;
  }
  return latest;
}

test("what a helper returns takes its caller's name, and what it keeps takes that as a prefix", () => {
  const twice = (value) => {
    const first = held(value);
    const second = held(first);
    return second;
  };
  const body = (io) => {
    const _staged = delayed(io.x);
    const _late = delayed(io.x, { cycles: 3, enable: io.go });
    const _own = twice(io.x);
    const _looped = line(io.x, 3);
  };
  expect(namesIn(body)).toBe(
    "_staged _late_stage1 _late_stage2 _late _own_first _own _looped_stage1 _looped_stage2 _looped",
  );
  expect(formerNamesIn(body)).toBe(
    "_staged_earlier _late_earlier _late_earlier _late_earlier first_kept second_kept _looped_next _looped_next _looped_next",
  );
});

test("a name comes through many functions, and out of nested arms", () => {
  const nested = (depth, value) => (depth === 0 ? held(value) : nested(depth - 1, value));
  const guarded = (io) => {
    when(io.go, () =>
      when(io.go, () =>
        match(io.x, {
          1: () =>
            void when(io.go, () => {
              const _inner = held(io.x);
            }),
        }),
      ),
    );
  };
  const body = (io) => {
    const _deep = nested(10, io.x);
    const _outer = guarded(io);
  };
  expect(namesIn(body)).toBe("_deep _outer__inner");
  expect(formerNamesIn(body)).toBe("kept _inner_kept");
});

test("a name comes through objects, arrays, destructuring and choices", () => {
  const pair = () => {
    const low = reg(Byte);
    const both = { low, high: reg(Byte) };
    return { ...both, list: [reg(Byte), reg(Byte)] };
  };
  const body = (io) => {
    const _whole = pair();
    const {
      low: _a,
      high: _b,
      list: [_c, _d],
    } = pair();
    const _picked = pair().high;
    const _chosen = io.x.width > 4 ? delayed(io.x) : io.x;
    const [_even, _odd] = [0, 1].map(() => held(io.x));
    const { value: _count } = wrappingCounter(4);
  };
  expect(namesIn(body).split(" ")).toEqual([
    ...["_whole_low", "_whole_high", "_whole_list_0", "_whole_list_1", "_a", "_b", "_c", "_d"],
    ...["_picked_low", "_picked", "_picked_list_0", "_picked_list_1", "_chosen", "_even", "_odd", "_count"],
  ]);
});

test("a name never goes to a value that the variable may not hold", () => {
  const either = (isFirst) => {
    const first = reg(Byte);
    const second = reg(Byte);
    return isFirst ? first : second;
  };
  const bypassed = (value, isSkipped) => {
    const spare = reg(Byte);
    if (isSkipped) return value;
    return spare;
  };
  const replaced = () => {
    let value = reg(Byte);
    value = value.add(1);
    return value;
  };
  const shadowed = (other) => {
    {
      const other = reg(Byte);
      other.set(0);
    }
    return other;
  };
  const body = (io) => {
    const _a = either(false);
    const _b = bypassed(io.x, true);
    const _c = replaced();
    const _d = shadowed(io.x);
    const _e = held(io.x).add(1);
  };
  expect(namesIn(body)).toBe("_a_first _a_second _b_spare _c_value _d_other kept");
});

test.each([
  [
    "taps_1 taps_2 taps_3",
    (io) => {
      const taps = [io.x];
      for (let tap = 0; tap < 3; tap++) taps.push(delayed(taps[tap]));
    },
  ],
  [
    "taps_1 taps_2",
    (io) => {
      const taps = [io.x];
      for (let tap = 1; tap < 3; tap++) taps[tap] = delayed(taps[tap - 1]);
    },
  ],
  [
    "taps_0 taps_1",
    (io) => {
      const taps = [];
      let sample = io.x;
      [0, 1].forEach(() => {
        sample = delayed(sample);
        taps.push(sample);
      });
    },
  ],
  [
    "taps_0 taps_1 taps_2 taps_3",
    (io) => {
      const taps = [];
      for (const _ of [0, 1]) {
        const tap = held(io.x);
        taps.push(tap);
        taps.push(held(tap));
      }
    },
  ],
  [
    "_taps_1 _taps_2_stage1 _taps_2 _taps_3_stage1 _taps_3_stage2 _taps_3",
    (io) => {
      const _taps = [0, 1, 2, 3].map((cycles) => delayed(io.x, { cycles }));
    },
  ],
  [
    "_taps_1 _taps_2",
    (io) => {
      const _taps = [io.x, ...Array.from({ length: 2 }, () => held(io.x))];
    },
  ],
  [
    "sample_stage1 sample_stage2 sample",
    (io) => {
      let sample = io.x;
      for (let tap = 0; tap < 3; tap++) sample = delayed(sample);
    },
  ],
  [
    "_sample_stage1 _sample",
    (io) => {
      const _sample = [0, 1].reduce((sample) => delayed(sample), io.x);
    },
  ],
  [
    "_banks_0_busy _banks_0_ways_0 _banks_0_ways_1 _banks_1_busy _banks_1_ways_0 _banks_1_ways_1",
    () => {
      const _banks = [0, 1].map(() => {
        const busy = reg(Bool);
        const ways = [0, 1].map(() => reg(Byte));
        return { busy, ways };
      });
    },
  ],
])("a delay line or an array is numbered as the source has it: %s", (names, body) => {
  expect(namesIn(body)).toBe(names);
});

test("an element has no number where the source does not show which it is", () => {
  const body = (io) => {
    const _skipped = [0, 1, 2].map((tap) => (tap === 0 ? io.x : held(io.x)));
    const _lines = [2, 1].map((length) => line(io.x, length));
    const reversed = [];
    for (const _ of [0, 1]) reversed.push(held(io.x));
    reversed.reverse();
  };
  expect(namesIn(body)).toBe(
    "_skipped_item _skipped_item _lines_item_stage1 _lines_item_stage2 _lines_item_stage3 reversed_item reversed_item",
  );
});

test("elements keep their former numbers where the true ones would take each other's", () => {
  const body = (io) => {
    const taps = [io.x];
    for (const _ of [0, 1]) taps.push(reg(Byte));
  };
  expect([namesIn(body), formerNamesIn(body)]).toEqual(["taps_0 taps_1", "taps_0 taps_1"]);
});

test("a result with no name is called after what was done, and to what", () => {
  const body = (io) => {
    wire(Byte).set(delayed(io.x));
    wire(Byte).set(held(io.x).add(held(io.go)));
    when(upDownCounter(3, { up: io.go, down: io.go }).eq(0), () => {});
  };
  expect(namesIn(body)).toBe("x_delayed x_held go_held upDownCounter");
});

test("each link of a chain names what it declares", () => {
  const Child = defineModule("Child", { y: output(Bool) }, (io) => io.y.set(true));
  class Chain {
    count = reg(Byte);
    register() {
      const _slot = reg(Byte);
      return this;
    }
    queue() {
      const _words = memory(Byte, { depth: 2 });
      const _control = instance(Child);
      return this;
    }
  }
  const chain = (_start) => new Chain();
  const { signals, memories, instances } = built((io) => {
    const queued = chain(io.x).register().queue();
    const _fresh = new Chain();
    queued.register().register();
  });
  expect([...signals.filter(({ role }) => role === "register"), ...memories, ...instances].map(nameOf)).toEqual([
    ...["count", "queued_register__slot", "_fresh_count", "queued_register__slot", "queued_register__slot"],
    ...["queued__words", "queued__control"],
  ]);
});

test("a name that is asked for while the body runs is worked out again afterwards", () => {
  const body = (io) => {
    let sample = io.x;
    for (const _ of [0, 1]) {
      sample = held(sample);
      inspect(sample);
    }
  };
  expect(namesIn(body)).toBe("sample_stage1 sample");
});

test("an assignment passes its value on to an array", () => {
  const body = (io) => {
    let last = io.x;
    const _taps = [0, 1].map(() => (last = delayed(last)));
  };
  expect(namesIn(body)).toBe("_taps_0 _taps_1");
});

test("the paths of the first release keep their meaning beside the new names", () => {
  const Table = defineModule("Table", {}, () => {
    const table = () => {
      const words = memory(Byte, { depth: 2, init: [5, 6] });
      return words;
    };
    const _lookup = table();
  });
  const placed = () => {
    const child = instance(Table);
    return child;
  };
  const sim = simulate(
    defineModule("Top", { x: input(Byte) }, (io) => {
      const staged = delayed(io.x);
      const earlier = reg(Byte);
      earlier.set(staged);
      const _unit = placed();
    }),
  );
  for (const value of [1, 2]) {
    sim.poke(sim.io.x, value);
    sim.step();
  }
  const paths = ["staged", "staged_earlier", "earlier"];
  expect(paths.map((path) => sim.peek(sim.signal(path)))).toEqual([2, 2, 1]);
  expect(["_unit._lookup", "child.words"].map((path) => sim.memory(path).read(1))).toEqual([6, 6]);
});

test("a former path wins over a new name that is spelt the same", () => {
  const sim = simulate(
    defineModule("Top", { x: input(Byte) }, (io) => {
      const first = wire(Byte);
      first.set(held(io.x));
      const kept = delayed(first);
      wire(Byte).set(kept);
    }),
  );
  for (const value of [1, 2]) {
    sim.poke(sim.io.x, value);
    sim.step();
  }
  expect(["kept", "earlier"].map((path) => sim.peek(sim.signal(path)))).toEqual([2, 1]);
});
