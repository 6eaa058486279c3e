import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { contoursOf } from "../../src/core/contours/contours.js";
import { unrolledPosition, upsample } from "../../src/core/contours/field.js";
import { bandOf, contourLevels, correlationBand, largestMagnitude } from "../../src/core/contours/levels.js";
import { gridPlaces, landmarkColumns } from "../../src/core/maps/grid.js";

const seeded = { seed: 7, numRuns: 25 };
const maps = fc
  .array(fc.integer({ min: -1000, max: 1000 }), { minLength: 150, maxLength: 150 })
  .map((values) => Float64Array.from(values, (value) => value + 0.37));
const mapOf = (valueAt) =>
  Float64Array.from(gridPlaces, ({ row, column }) => valueAt((column - 0.5) / 15, (row - 1) / 9));

function covers(rings, [x, y]) {
  let crossings = 0;
  for (const ring of rings) {
    ring.slice(1).forEach(([x1, y1], index) => {
      const [x0, y0] = ring[index];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) crossings++;
    });
  }
  return crossings % 2 === 1;
}

describe("the field behind a contour map", () => {
  test("has the front on the left half and the back on the right", () => {
    const across = (column) => unrolledPosition(1, column)[0];
    expect(Object.values(landmarkColumns).map(across)).toEqual([0, 0.25, 0.5, 0.75]);
    expect([unrolledPosition(1, 1)[1], unrolledPosition(10, 1)[1]]).toEqual([0, 1]);
  });

  test("is finite, within the map's range, equal on both sides of the seam, and through every grid value", () => {
    fc.assert(
      fc.property(maps, (map) => {
        const { width, height, values } = upsample(map, 4);
        expect(Math.max(...values)).toBe(Math.max(...map));
        expect(Math.min(...values)).toBe(Math.min(...map));
        const column = (x) => Array.from({ length: height }, (_, y) => values[y * width + x]);
        expect(column(0)).toEqual(column(width - 1));
        expect(
          mapOf((x, y) => values[Math.round(y * (height - 1)) * width + Math.round(x * (width - 1))]),
        ).toEqual(map);
      }),
      seeded,
    );
  });

  test("follows a smooth function across the seam and up to the top and bottom", () => {
    const truth = (x, y) => Math.sin(2 * Math.PI * x + 0.6) + y;
    const { width, height, values } = upsample(mapOf(truth), 6);
    const errors = values.map((value, index) =>
      Math.abs(value - truth((index % width) / (width - 1), Math.floor(index / width) / (height - 1))),
    );
    // A peak between columns is cut at the greatest grid value, which costs at most 1 - cos(12°).
    expect(Math.max(...errors)).toBeLessThan(1 - Math.cos(Math.PI / 15));
  });
});

describe("contours", () => {
  test("of a tilted map are level lines from edge to edge, without rounded corners", () => {
    const contours = contoursOf(
      mapOf((_, y) => 4 * y - 1.3),
      { step: 1, count: 3 },
    );
    expect(contours.map(({ band }) => band)).toEqual([-2, -1, 0, 1, 2]);
    for (const { band, rings } of contours.slice(1)) {
      const [ring] = rings;
      const twiceArea = ring
        .slice(1)
        .reduce((sum, [x, y], index) => sum + ring[index][0] * y - x * ring[index][1], 0);
      expect(Math.abs(twiceArea) / 2).toBeCloseTo(1 - (band + 1.3) / 4, 9);
    }
  });

  test("put the zero line of a side-to-side dipole a quarter turn from its poles", () => {
    const zero = contoursOf(
      mapOf((x) => Math.cos(2 * Math.PI * x)),
      { step: 0.5, count: 2 },
    ).find(({ band }) => band === 0);
    const inner = zero.rings.flat().filter(([x, y]) => x > 0 && x < 1 && y > 0 && y < 1);
    expect(zero.rings).toHaveLength(2);
    expect(Math.max(...inner.map(([x]) => Math.abs(Math.abs(x - 0.5) - 0.25)))).toBeLessThan(1e-3);
  });

  test("paint each grid point with the band of its value", () => {
    fc.assert(
      fc.property(maps, (map) => {
        const levels = contourLevels(700);
        const contours = contoursOf(map, levels, 2);
        const painted = mapOf(
          (x, y) => contours.findLast(({ rings }) => covers(rings, [x + 1e-9, 1e-9 + y * (1 - 2e-9)])).band,
        );
        expect(painted).toEqual(map.map((value) => Math.max(-7, Math.min(6, Math.floor(value / 100)))));
      }),
      { ...seeded, numRuns: 8 },
    );
  });

  test("of a flat map are one area", () => {
    const flat = new Float64Array(150);
    expect(contoursOf(flat, contourLevels(largestMagnitude(flat)))).toHaveLength(1);
  });
});

describe("levels", () => {
  test.each([
    [66.2, 10, 7],
    [100, 10, 10],
    [102, 20, 6],
    [0.47, 0.05, 10],
    [0.0013, 0.0002, 7],
  ])("reach %f in round steps of %f", (limit, step, count) => {
    expect(contourLevels(limit)).toEqual({ step, count });
  });

  test("give values beyond the scale its last bands", () => {
    expect([-1e9, -0.01, 0, 1e9].map((value) => bandOf(value, { step: 10, count: 5 }))).toEqual([
      -5, -1, 0, 4,
    ]);
  });

  test("of correlations part exactly where the ACM's types do", () => {
    expect([1, 0.9, 0.8999999999999999, 0.8, 0, -1e-17, -1].map(correlationBand)).toEqual([
      9, 9, 8, 8, 0, -1, -10,
    ]);
  });
});
