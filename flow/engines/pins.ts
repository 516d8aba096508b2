/** The harness's side of a pad that is driven from Verilog that Ferrite did not write, and so has no net for its enable. */

export interface Pin {
  readonly name: string;
  readonly width: number;
  /** The harness's nets for the pad's parts. */
  readonly offered: string;
  readonly out: string;
  readonly enable: string;
  readonly isPerBit: boolean;
}

/** The test drives the pin weakly, so its strength tells whether the design drives it. Only Icarus has strengths. */
export function watchPin({ name, width, offered, out, enable, isPerBit }: Pin): string[] {
  const samples = Array.from({ length: width }, (_, bit) => [
    `  $sformat(${name}Strength, "%v", ${name}[${bit}]);`,
    `  ${name}Driven[${bit}] = ${name}Strength[23:8] == "St" || ${name}Strength[23:8] == "Su";`,
  ]);
  return [
    `wire [${width - 1}:0] ${name};`,
    `assign (weak0, weak1) ${name} = ${offered};`,
    `reg [${width - 1}:0] ${name}Driven = 0;`,
    `reg [23:0] ${name}Strength;`,
    "always @(negedge tick) begin",
    ...samples.flat(),
    "end",
    `assign ${out} = ${name} & ${name}Driven;`,
    `assign ${enable} = ${isPerBit ? "" : "|"}${name}Driven;`,
  ];
}
