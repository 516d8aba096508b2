import {
  Bool,
  connect,
  indexBits,
  lit,
  memory,
  mux,
  reg,
  SInt,
  Struct,
  typeOf,
  UInt,
  Vec,
  when,
} from "../../../hdl/index.js";
import { wrappingCounter } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { indexSweep } from "../../common/index-sweep.js";
import { sumOf } from "../../common/reduce.js";
import { saturatingStep } from "../../common/saturate.js";

interface Shape {
  readonly classes: number;
  readonly history: number;
  readonly hidden: number;
  readonly weightBits: number;
  readonly trainMargin: number;
  readonly issueMargin: number;
  readonly window: number;
  readonly seed: number;
}

/** An instruction's stride classes, newest first: the one just seen, and the history before it. */
export interface Job {
  readonly valid: Bool;
  readonly classes: readonly UInt[];
}

const termsInStage = 8;

/** Random signs for the first layer, a row a cycle after reset, from a xorshift generator. */
function initialWeights({ classes, history, hidden, weightBits, seed }: Shape) {
  const { active } = indexSweep(classes * history);
  const row = wrappingCounter(classes, { enable: active });
  const layer = wrappingCounter(history, { enable: active.and(row.last) });
  const state = reg(UInt(32), { init: seed });
  const first = state.xor(state.shl(13));
  const second = first.xor(first.shr(17));
  const random = second.xor(second.shl(5));
  when(active, () => state.set(random));
  const weights = Array.from({ length: hidden }, (_, unit) => mux(random.bit(unit), lit(SInt(weightBits), 3), -3));
  return { active, row: row.value, layer: layer.value, weights };
}

/**
 * Three layers with no multiplier: inputs are one-hot, and hidden units give +1 or -1. With K classes, a job that is
 * taken in cycle -1 goes through these steps:
 *
 *     0      1       2 .. K+1   K+3       K+2 .. 2K+1   2K+3 .. 2K+6   2K+11
 *     read   hidden  scores     predict   old scores    train          free
 */
export function network(shape: Shape, job: Job) {
  const { classes, history, hidden } = shape;
  const Class = UInt(indexBits(classes));
  const Row = Vec(hidden, SInt(shape.weightBits));
  const rows = { depth: classes, readDuringWrite: "forbidden" } as const;
  const inputWeights = Array.from({ length: history }, () => memory(Row, rows));
  const outputWeights = memory(Row, rows);
  const initial = initialWeights(shape);

  const busy = reg(Bool, { init: false });
  const step = wrappingCounter(2 * classes + 11, { enable: busy });
  const inStep = (...steps: number[]): Bool =>
    steps
      .map((each) => step.value.eq(each))
      .reduce((a, b) => a.or(b))
      .and(busy);
  const takes = job.valid.and(busy.not());
  when(takes, () => busy.set(true)).elseWhen(step.last, () => busy.set(false));
  const strides = delayed(job.classes, { enable: takes });
  const [actual] = strides;

  const readsInputs = inStep(0, classes);
  const chosen = inputWeights.map((weights, age) =>
    weights.read(mux(step.value.eq(0), strides[age], strides[age + 1]), { enable: readsInputs }),
  );
  const units = delayed(
    Array.from({ length: hidden }, (_, unit) => {
      const sum = sumOf(chosen.map((row) => row[unit])).extend(shape.weightBits + 4);
      return { isOn: sum.gt(0), isNear: sum.extend(13).le(shape.window).and(sum.extend(13).ge(-shape.window)) };
    }),
    { enable: delayed(readsInputs, { init: false }) },
  );

  const scanning = reg(Bool, { init: false });
  when(inStep(0), () => scanning.set(true)).elseWhen(inStep(2 * classes), () => scanning.set(false));
  const scanned = wrappingCounter(classes, { enable: scanning });
  const Score = SInt(shape.weightBits + indexBits(hidden) + 2);
  const leader = reg(Struct({ index: Class, score: Score }));
  const [runnerUp, actualScore] = [reg(Score), reg(Score)];
  const readsActual = inStep(2 * classes + 3);
  const outputs = outputWeights.read(mux(scanning, scanned.value, mux(readsActual, actual, leader.index)), {
    enable: scanning.or(inStep(2 * classes + 3, 2 * classes + 4)),
  });

  const adding = delayed(scanning, { init: false });
  // -w is ~w + 1, and the ones are the same for every class, so they cannot change a comparison.
  const terms = outputs.map((weight, unit) => mux(units[unit].isOn, weight, weight.not()));
  const groups = Array.from({ length: Math.ceil(hidden / termsInStage) }, (_, group) =>
    sumOf(terms.slice(group * termsInStage, (group + 1) * termsInStage)),
  );
  const score = sumOf(delayed(groups, { enable: adding })).resize(Score.width);
  const index = delayed(scanned.value, { cycles: 2, enable: busy });
  const lowest = lit(Score, -(2 ** (Score.width - 1)));
  const isTraining = reg(Bool);
  when(takes, () => isTraining.set(false)).elseWhen(inStep(classes + 2), () => isTraining.set(true));
  when(delayed(adding, { init: false }), () => {
    const isFirst = index.eq(0);
    when(isTraining.and(index.eq(actual)), () => {
      actualScore.set(score);
      when(isFirst, () => leader.score.set(lowest));
    })
      .elseWhen(isFirst.or(score.gt(leader.score)), () => {
        connect(leader, { index, score });
        runnerUp.set(mux(isFirst, lowest, leader.score));
      })
      .elseWhen(score.gt(runnerUp), () => runnerUp.set(score));
  });
  const leads = (first: SInt, second: SInt, margin: number): Bool =>
    first
      .subWide(second)
      .resize(Math.max(14, Score.width + 1))
      .gt(margin);

  const learns = delayed(leads(actualScore, leader.score, shape.trainMargin).not(), { enable: readsActual });
  const actualRow = delayed(outputs, { enable: inStep(2 * classes + 4) });
  const [raising, lowering] = [5, 6].map((offset) => inStep(2 * classes + offset).and(learns));
  const directions = delayed(
    actualRow.map((weight, unit) => ({
      up: weight.gt(outputs[unit]),
      moves: weight.ne(outputs[unit]).and(units[unit].isNear),
    })),
    { enable: raising },
  );
  const nudged = mux(raising, actualRow, outputs).map((weight, unit) =>
    saturatingStep(weight, units[unit].isOn.eq(raising)),
  );
  when(initial.active.or(raising).or(lowering), () =>
    outputWeights.write(
      mux(initial.active, initial.row, mux(raising, actual, leader.index)),
      nudged.map((weight) => mux(initial.active, lit(typeOf(weight), 0), weight)),
    ),
  );
  for (const [age, weights] of inputWeights.entries()) {
    const moved = chosen[age].map((weight, unit) =>
      mux(directions[unit].moves, saturatingStep(weight, directions[unit].up), weight),
    );
    when(initial.active.and(initial.layer.eq(age)).or(lowering), () =>
      weights.write(mux(initial.active, initial.row, strides[age + 1]), mux(initial.active, initial.weights, moved)),
    );
  }

  const isSure = leader.index.ne(0).and(leads(leader.score, runnerUp, shape.issueMargin));
  return {
    ready: initial.active.not(),
    busy,
    takes,
    updates: raising,
    prediction: { valid: inStep(classes + 3).and(isSure), bits: leader.index },
  };
}
