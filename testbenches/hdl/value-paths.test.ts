import { defineModule } from "ferrite-hdl";
import { expect, test } from "vitest";
import { elaborate } from "../../hdl/backend.js";
import { pathOf, valueOrigin } from "../../hdl/source/names.js";

/** The paths of all the values that `body` makes with a stand-in for an operator, each at each of `parts`. */
function pathsIn(body, parts = [[]]) {
  const origins = [];
  const operator = () => {
    valueOrigin(origins, operator);
    return { tag: 0, valid: 0, add: operator, asSInt: operator };
  };
  elaborate(defineModule("Top", {}, () => body(operator)));
  return origins.flatMap((origin) => parts.map((part) => pathOf(origin, part)?.join(".") ?? "-")).join(" ");
}

test("a value is named by the variable that holds it, and an unnamed one by nothing", () => {
  const paths = pathsIn((make) => {
    const adder = () => {
      const _carry = make();
      const sum = make();
      return sum;
    };
    const _total = adder();
    const _signed = make().asSInt();
    const _list = [0, make(), { low: make() }];
    const _lanes = [0, 1].map(() => make());
    (() => make())().add();
  });
  expect(paths).toBe("_total__carry _total - _signed _list.1 _list.2.low _lanes.0 _lanes.1 - -");
});

test("of the values that a variable takes in turn, only the last has its name", () => {
  const paths = pathsIn((make) => {
    let sum = make();
    for (let tap = 0; tap < 3; tap++) sum = sum.add();
  });
  expect(paths).toBe("sum_step0 sum_step1 sum_step2 sum");
});

test("the parts of a value are named through destructuring and fields", () => {
  const body = (make) => {
    const _entry = make();
    const { valid: _hit } = make();
    const _tag = make().tag;
  };
  expect(pathsIn(body, [["tag"], ["valid"]])).toBe("_entry.tag _entry.valid - _hit _tag -");
});

test("an element has no index once its array is reordered", () => {
  const paths = pathsIn((make) => {
    const lanes = [0, 1].map(() => make());
    lanes.reverse();
    const rest = () => {
      const all = [make(), make()];
      all.shift();
      return all;
    };
    const _tail = rest();
  });
  expect(paths).toBe("lanes_item lanes_item _tail_item _tail_item");
});
