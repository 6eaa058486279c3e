/**
 * Remembers what a function of some names gave, since the recordings of a study mostly have the same leads. Its
 * results are shared, and must not be changed.
 */
export function rememberByNames<T>(compute: (names: string[]) => T, most = 32): (names: string[]) => T {
  const known = new Map<string, T>();
  return (names) => {
    const key = JSON.stringify(names);
    if (!known.has(key)) {
      if (known.size >= most) known.clear();
      known.set(key, compute(names));
    }
    return known.get(key) as T;
  };
}
