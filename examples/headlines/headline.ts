/** One figure measured on the simulated RTL, beside the one that was worked out without it. */
export interface Headline {
  readonly block: string;
  readonly figure: string;
  readonly expected: number | string;
  readonly measured: number | string;
}
