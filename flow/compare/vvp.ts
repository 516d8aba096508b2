/**
 * Changes a program that Icarus has compiled, in the assembly language of its `vvp`. Left alone, state with no initial
 * value would be X for ever, or take the `else` of every `if`. No name is needed here, so all of it is reached.
 */

const ending = /^(\s+%vpi_call\S* \d+ \d+ )"\$(?:finish|stop|fatal|dump\w+)"/;
const variable = /^(v\w+ \.var)(\/[si])? /;
const array = /^(v\w+) \.array(?:\/[si])? "(?:\\.|[^"\\])*", (-?\d+) (-?\d+), /;
const scope = /^(S_\w+) \.scope (\w+)/;

/** Its variables start as 0, it dumps them to a file, and the design's `$finish`, `$stop` and `$fatal` only print. */
export function adaptProgram(program: string, dumpFile: string): string {
  const added: string[] = [];
  let firstScope: string | undefined;
  // Their variables are no state of the model's, so an X in one stays an X.
  const subroutines = new Set<string | undefined>();
  let isInSubroutine = false;
  const lines = program.split("\n").map((line) => {
    const [, label, kind] = scope.exec(line) ?? [];
    firstScope ??= label;
    if (kind) {
      isInSubroutine = /function|task/.test(kind) || subroutines.has(/, (S_\w+);$/.exec(line)?.[1]);
      if (isInSubroutine) subroutines.add(label);
    }
    const [, memory, last, first] = array.exec(line) ?? [];
    if (memory && !isInSubroutine) added.push(clearing(memory, Math.abs(Number(last) - Number(first)) + 1));
    // A two-state variable differs only in its first value: the code that stores to one is what drops X.
    const declared = line.replace(variable, (_, head, sign) => `${head}/2${sign ? "s" : "u"} `);
    return isInSubroutine ? line : declared;
  });
  const text = withBlocksRunOnce(lines.map((line) => line.replace(ending, '$1"$$display"')).join("\n"));
  const threads = `    .scope ${firstScope};\n${added.join("")}${dumping(dumpFile)}`;
  return text.replace(/^(?=# The file index|:file_names)/m, () => threads);
}

/** With no change from X to wake them, blocks that wait for any change begin after their wait, as `always_comb` does. */
function withBlocksRunOnce(text: string): string {
  const levelled = new Set(Array.from(text.matchAll(/^\s+\.thread (\w+), \$push;/gm), ([, label]) => label));
  const entered = new Set<string>();
  return text
    .replace(/^(T_\d+) ;\n(?:\s+%file_line.*\n)?\s+%wait \w+;\n/gm, (head, label) => {
      if (!levelled.has(label)) return head;
      entered.add(label);
      return `${head}${label}.entry ;\n`;
    })
    .replace(/\.thread (\w+), \$push;/g, (line, label) => (entered.has(label) ? `.thread ${label}.entry;` : line));
}

/** Turns each X of an array into 0, before any `initial` block. */
function clearing(memory: string, depth: number): string {
  return `T_${memory} ;
    %pushi/vec4 ${depth}, 0, 32;
T_${memory}.next ;
    %subi 1, 0, 32;
    %dup/vec4;
    %ix/vec4 4;
    %load/vec4a ${memory}, 4;
    %cast2;
    %store/vec4a ${memory}, 4, 0;
    %dup/vec4;
    %cmpi/ne 0, 0, 32;
    %jmp/1 T_${memory}.next, 4;
    %pop/vec4 1;
    %end;
    .thread T_${memory}, $init;
`;
}

function dumping(file: string): string {
  const name = Array.from(Buffer.from(file), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `T_dump ;
    %vpi_call 0 0 "$dumpfile", "${name}" {0 0 0};
    %vpi_call 0 0 "$dumpvars" {0 0 0};
    %end;
    .thread T_dump;
`;
}
