/** A column for Arquero that holds nothing, and takes each value from its item when it is read. */
export function lazyColumn<Item, Value>(
  items: readonly Item[],
  valueOf: (item: Item) => Value,
): readonly Value[] {
  // A join asks for a row that is not there when it finds no match.
  const at = (row: number): Value | undefined => (items[row] === undefined ? undefined : valueOf(items[row]));
  const isRow = (key: string | symbol): boolean => key !== "length" && Object.hasOwn(items, key);
  // An analyst may take the column for an array. Arquero calls only `at`, and so is not slowed by the proxy.
  const asArray = new Proxy([], {
    get: (array, key) => (isRow(key) ? at(Number(key)) : Reflect.get(array, key)),
    has: (array, key) => isRow(key) || key in array,
  });
  return Object.setPrototypeOf(
    {
      length: items.length,
      at: (row: number) => at(row < 0 ? items.length + row : row),
      [Symbol.isConcatSpreadable]: true,
      *[Symbol.iterator]() {
        for (const item of items) yield valueOf(item);
      },
    },
    asArray,
  );
}
