/** A mean of fewer maps would come close to publishing a subject's own. */
const fewestInMean = 5;

function addMap(sums: Float64Array, values: ArrayLike<number>): void {
  for (let index = 0; index < sums.length; index++) sums[index] += values[index];
}

export function meanOfMaps(maps: ArrayLike<number>[]): Float64Array {
  const sums = new Float64Array(maps[0].length);
  for (const values of maps) addMap(sums, values);
  return sums.map((sum) => sum / maps.length);
}

/** The mean of maps, point by point. There is none of fewer than five. */
export function meanMap(maps: ArrayLike<number>[]): Float64Array | undefined {
  return maps.length < fewestInMean ? undefined : meanOfMaps(maps);
}
