/** The items that no other beats on two costs at once, in order of the first. Of equal ones, the earliest stays. */
export function paretoFront<Item>(items: readonly Item[], costsOf: (item: Item) => readonly [number, number]): Item[] {
  const costed = items.map((item) => ({ item, costs: costsOf(item) }));
  let lowest = Number.POSITIVE_INFINITY;
  return costed
    .sort((a, b) => a.costs[0] - b.costs[0] || a.costs[1] - b.costs[1])
    .flatMap(({ item, costs: [, second] }) => {
      if (second >= lowest) return [];
      lowest = second;
      return [item];
    });
}
