export interface LazyColumn<Value> extends Iterable<Value> {
  length: number;
  at(row: number): Value;
}

/** A column for Arquero that holds nothing, and takes each value from its item when it is read. */
export function lazyColumn<Item, Value>(
  items: readonly Item[],
  valueOf: (item: Item) => Value,
): LazyColumn<Value> {
  return {
    length: items.length,
    // A join asks for a row that is not there when it finds no match.
    at: (row) => (items[row] === undefined ? (undefined as Value) : valueOf(items[row])),
    *[Symbol.iterator]() {
      for (const item of items) yield valueOf(item);
    },
  };
}
