import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gridPlaces, gridPointSet, surfaceDistanceMm } from "../../src/core/maps/grid.js";
import { integralMaps, mapAt, mapMeasures } from "../../src/core/maps/index.js";
import { twelveLeadPointSet } from "../../src/core/maps/twelve-lead.js";
import { beatOf } from "./torsos.js";

const marksOf = ([qrsOnsetMs, qrsOffsetMs, tOffsetMs]) => ({ qrsOnsetMs, qrsOffsetMs, tOffsetMs });

describe("integral maps", () => {
  test("a ramp integrates to its formula wherever the marks fall, even within one sample", () => {
    const ramp = {
      ...beatOf({ a: Array.from({ length: 11 }, (_, index) => 50 + 4 * index) }),
      rateHz: 250,
      startMs: 50,
    };
    const steps = fc.uniqueArray(fc.integer({ min: 200, max: 360 }), { minLength: 3, maxLength: 3 });
    const property = fc.property(steps, (quarters) => {
      const [a, b, c] = quarters.sort().map((quarter) => quarter / 4);
      const { qrs, stt, qrst } = integralMaps(ramp, marksOf([a, b, c]));
      expect(qrs[0]).toBeCloseTo((b * b - a * a) / 2, 9);
      expect(stt[0]).toBeCloseTo((c * c - b * b) / 2, 9);
      expect(qrst[0]).toBeCloseTo((c * c - a * a) / 2, 9);
      expect(mapAt(ramp, b)[0]).toBeCloseTo(b, 9);
    });
    fc.assert(property, { seed: 1, examples: [[[201, 202, 203]], [[200, 216, 360]]] });
  });

  test("missing samples matter only between the marks", () => {
    const beat = beatOf({ a: [NaN, 1, 1, 1, NaN] });
    expect([...integralMaps(beat, marksOf([1, 2, 3])).qrst]).toEqual([2]);
    expect(() => integralMaps(beat, marksOf([1, 2, 3.5]))).toThrow(/samples are missing/);
  });

  test("marks out of order or off the beat are refused", () => {
    const beat = beatOf({ a: [1, 1, 1, 1] });
    expect(() => integralMaps(beat, marksOf([1, 0, 3]))).toThrow(/not in order/);
    expect(() => integralMaps(beat, marksOf([0, 1, 3.1]))).toThrow(/3.1 ms lies outside/);
  });
});

describe("map measures", () => {
  const hills = (...tops) =>
    gridPlaces.map((place) =>
      tops.reduce(
        (sum, [row, column, height]) =>
          sum + height * Math.exp(-((surfaceDistanceMm(place, { row, column }) / 110) ** 2)),
        0,
      ),
    );

  test("a dipolar map has two extrema, at its places", () => {
    const measures = mapMeasures(hills([7, 6, 80], [1, 13, -30]), gridPointSet);
    expect(measures).toMatchObject({
      maximum: { point: "96", row: 7, column: 6 },
      minimum: { point: "13" },
      extrema: 2,
    });
    expect(measures.peakToPeak).toBeCloseTo(110, 3);
  });

  test("a hill across the seam counts once, wherever the map is turned", () => {
    for (let turn = 0; turn < 15; turn++) {
      const map = hills([5, 0.5 + turn, 60], [8, 6 + turn, 40], [2, 10 + turn, -40]);
      expect(mapMeasures(map, gridPointSet).extrema).toBe(3);
    }
  });

  test("a ripple counts only above the prominence, and a flat map has no extrema", () => {
    const map = hills([7, 6, 80], [1, 13, -30], [9, 13, 3]);
    expect(mapMeasures(map, gridPointSet).maxima).toHaveLength(1);
    expect(mapMeasures(map, gridPointSet, { prominence: 0.01 }).maxima).toHaveLength(2);
    expect(mapMeasures(Array(150).fill(2), gridPointSet).extrema).toBe(0);
  });

  test("nine points have extremes but no count", () => {
    expect(mapMeasures([0, 5, 1, 1, 1, 1, -2, 0, 0], twelveLeadPointSet)).toEqual({
      maximum: { value: 5, index: 1, point: "V2" },
      minimum: { value: -2, index: 6, point: "VR" },
      peakToPeak: 7,
    });
  });
});
