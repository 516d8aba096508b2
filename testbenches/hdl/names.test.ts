import { Bool, currentDomain, defineModule, reg, Struct, UInt, withDomain } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { elaborate, nameOf } from "../../hdl/backend.js";

const namesIn = (body) =>
  elaborate(defineModule("Top", {}, body))
    .flat.signals.filter(({ role }) => role === "register")
    .map(nameOf);

test("names come from the variable that keeps the value, through helpers that return it", () => {
  const flag = () => reg(Bool);
  const names = namesIn(() => {
    const _plain = reg(Bool);
    const _helped = flag();
    const _group = { first: reg(Bool), second: flag() };
    const [_left, _right] = [reg(Bool), reg(Bool)];
    const _inside = withDomain(currentDomain(), () => reg(Bool));
    const _ignored = reg(Bool, { name: "given" });
    reg(Bool).set(true);
  });
  expect(names).toEqual([
    "_plain",
    "_helped",
    "_group_first",
    "_group_second",
    "_left",
    "_right",
    "_inside",
    "given",
    undefined,
  ]);
});

test("the elements of an array are numbered from 0", () => {
  const names = namesIn(() => {
    const _ways = [0, 1].map(() => ({ tag: reg(Bool), age: reg(Bool) }));
    const stages = [];
    for (let stage = 0; stage < 2; stage++) stages.push(reg(Struct({ valid: Bool })));
  });
  expect(names).toEqual([
    "_ways_0_tag",
    "_ways_0_age",
    "_ways_1_tag",
    "_ways_1_age",
    "stages_0_valid",
    "stages_1_valid",
  ]);
});

test("every usual way to fill an array names its elements", () => {
  const names = namesIn(() => {
    const _made = Array.from({ length: 2 }, () => reg(Bool));
    const _joined = [0].flatMap(() => [reg(Bool), reg(Bool)]);
    const _listed = [reg(Bool), reg(Bool)];
    const indexed = [];
    for (const index of [0, 1]) indexed[index] = reg(Bool);
  });
  expect(names).toEqual(["_made", "_joined", "_listed", "indexed"].flatMap((name) => [`${name}_0`, `${name}_1`]));
});

test("a field that an init leaves out ignores reset", () => {
  const sim = simulate(
    defineModule("Top", {}, () => {
      const stage = reg(Struct({ valid: Bool, bits: UInt(4) }), { init: { valid: false } });
      stage.valid.set(stage.valid);
    }),
  );
  sim.poke(sim.signal("stage"), { valid: true, bits: 9 });
  sim.reset();
  sim.expect(sim.signal("stage"), { valid: false, bits: 9 });
});

test("what several calls of one helper declare is told apart by their callers' names", () => {
  const pointer = () => {
    const value = reg(Bool);
    return { value };
  };
  const names = namesIn(() => {
    const _head = pointer();
    const _tail = pointer();
  });
  expect(names).toEqual(["_head_value", "_tail_value"]);
});
