import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  assert,
  assume,
  Bool,
  cover,
  Decoupled,
  defineModule,
  equal,
  fire,
  input,
  output,
  UInt,
  when,
} from "ferrite-hdl";
import { prove } from "ferrite-hdl/flow";
import { delayed, joinStreams, pipeline, stream } from "ferrite-hdl/generators";
import { Project } from "ts-morph";
import { expect, test } from "vitest";
import { needs } from "../../support/requirements.js";

const path = (name: string) => fileURLToPath(new URL(name, import.meta.url));

test("tsc refuses each marked line, and no other", () => {
  const project = new Project({ tsConfigFilePath: path("../../../tsconfig.json"), skipAddingFilesFromTsConfig: true });
  const file = project.addSourceFileAtPath(path("chain-type-errors.ts"));
  const lines = readFileSync(path("chain-type-errors.ts"), "utf8").split("\n");
  const problems = project.getProgram().getSemanticDiagnostics(file);
  const refused = new Set(problems.map((each) => each.getLineNumber()));
  expect(lines.filter((_, index) => refused.has(index + 1))).toEqual(lines.filter((line) => line.endsWith("// error")));
});

function offerStands(port, check) {
  const wasWaiting = delayed(port.valid.and(port.ready.not()), { init: false });
  const before = delayed(port.bits);
  when(wasWaiting, () => check(port.valid.and(equal(port.bits, before)), "an offer stands"));
}

const chains = {
  "a halt and a register of ready": (source, halt) => source.halt(halt).register({ cut: "ready" }).halt(halt.not()),
  "a fork, a halt and a join": (source, halt) => {
    const [first, second] = source.fork(2);
    return joinStreams({ first: first.halt(halt), second: second.register() }).map((both) =>
      both.first.add(both.second),
    );
  },
  "a pipeline that stalls and repeats": (source, halt) =>
    pipeline(source)
      .stage("first", (_, stage) => stage.repeat(halt) ?? {})
      .stage("second", (_, stage) => stage.stall(halt) ?? {})
      .result(({ bits }) => bits),
};

for (const [name, links] of Object.entries(chains)) {
  needs(
    "yosys",
    "yosys-smtbmc",
    "z3",
  )(`${name}: every offer is proved to stand`, () => {
    const ports = { in: input(Decoupled(UInt(2))), out: output(Decoupled(UInt(2))), halt: input(Bool) };
    const Proof = defineModule("Proof", ports, (io) => {
      links(stream(io.in), io.halt).to(io.out);
      offerStands(io.in, assume);
      offerStands(io.out, assert);
      cover(fire(io.out).and(io.halt), "an item leaves during a halt");
    });
    expect(prove(Proof, { depth: 6 })).toMatchObject({ status: "proved", covers: [{ cycle: expect.any(Number) }] });
  });
}
