export interface HistogramSettings {
  maskLow: number;
  maskHigh: number;
  noise: number;
  emitBins: boolean;
  emitStatistics: boolean;
}

/** The pairs that one group turns into. `step` counts the group's pixels, and then the flush cycles. */
export function decouple(pixels: number[], { depth = 3, maskLow = 0, maskHigh = Infinity, ceiling = Infinity } = {}) {
  const slots: ({ value: number; count: number } | undefined)[] = Array(depth).fill(undefined);
  const pairs: { value: number; count: number; step: number }[] = [];
  const shiftIn = (slot: (typeof slots)[number], step: number) => {
    const oldest = slots.shift();
    if (oldest) pairs.push({ ...oldest, step });
    slots.push(slot);
  };
  pixels.forEach((value, step) => {
    if (value < maskLow || value > maskHigh) return;
    const same = slots.find((slot) => slot?.value === value);
    if (same) same.count = Math.min(ceiling, same.count + 1);
    else shiftIn({ value, count: 1 }, step);
  });
  for (let step = 0; step < depth; step++) shiftIn(undefined, pixels.length + step);
  return pairs;
}

/** The words that report one group. */
export function histogramWords(pixels: number[], pixelBits: number, settings: HistogramSettings, ceiling = Infinity) {
  const counts: number[] = Array(2 ** pixelBits).fill(0);
  for (const pixel of pixels) if (pixel >= settings.maskLow && pixel <= settings.maskHigh) counts[pixel]++;
  const bins = counts.map((count) => Math.min(count, ceiling)).map((count) => (count > settings.noise ? count : 0));
  return [...(settings.emitBins ? bins : []), ...(settings.emitStatistics ? statistics(bins) : [])];
}

function statistics(bins: number[]) {
  const values = bins.flatMap((count, value) => Array<number>(count).fill(value));
  if (values.length === 0) return [0, 0, 0, 0, 0, 0];
  const sum = values.reduce((total, value) => total + value, 0);
  const mode = bins.indexOf(Math.max(...bins));
  return [values.length, sum, values[0], values[values.length - 1], Math.floor(sum / values.length), mode];
}
