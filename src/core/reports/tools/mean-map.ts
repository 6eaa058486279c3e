/** A mean of fewer maps would come close to publishing a subject's own. */
const fewestInMean = 5;

function addMap(sums: Float64Array, values: ArrayLike<number>): void {
  for (let index = 0; index < sums.length; index++) sums[index] += values[index];
}

/** There is none of fewer than `fewest` maps. */
export function meanOfMaps(maps: Iterable<ArrayLike<number>>, fewest: number): Float64Array | undefined {
  let sums: Float64Array | undefined;
  let count = 0;
  for (const values of maps) {
    addMap((sums ??= new Float64Array(values.length)), values);
    count++;
  }
  return count < fewest ? undefined : sums?.map((sum) => sum / count);
}

/** The mean of maps, point by point. There is none of fewer than five. */
export function meanMap(maps: Iterable<ArrayLike<number>>): Float64Array | undefined {
  return meanOfMaps(maps, fewestInMean);
}
