import { expect, test } from "vitest";
import { alignComplexes } from "../../src/core/signal/alignment.js";

test.each([8, 25, 50])("scaled copies of a complex match where they lie, in frames of %i ms", (frameMs) => {
  const [peaks, sizes] = [
    [20, 50, 80, 110],
    [1, 1.4, 0.9, 1.2],
  ];
  const slope = new Float64Array(130);
  peaks.forEach((peak, at) =>
    slope.set(
      [1, 3, 1].map((value) => value * sizes[at]),
      peak - 1,
    ),
  );
  const matches = alignComplexes({ slopes: [slope], allSlopes: slope, frameMs }, peaks);
  expect(matches.map(({ frame }) => frame)).toEqual(peaks);
  matches.forEach(({ correlation, size }, at) => {
    expect(correlation).toBeCloseTo(1, 12);
    // The template is their mean.
    expect(size).toBeCloseTo(sizes[at] / 1.125, 12);
  });
});
