import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { acmType, cellsAboveFloor } from "../../src/core/indices/acm-cells.js";
import { autocorrelationMap, measureAcm } from "../../src/core/indices/acm.js";
import { project } from "../../src/core/maps/projection.js";
import { beatOf, cohort, expected, projection } from "./cohort.js";

/** A beat at 1 kHz from one map per sample. */
const beatFrom = (maps) => ({
  rateHz: 1000,
  startMs: 0,
  leads: maps[0].map((_, point) => ({
    name: `e${point}`,
    samplesMv: Float64Array.from(maps, (map) => map[point]),
  })),
});
const sequence = (mapAt) => beatFrom(Array.from({ length: 21 }, (_, step) => mapAt(step)));

describe("against NumPy", () => {
  test("ACM measures agree to 1e-9, for all four types", () => {
    expected.subjects.forEach((subject, index) => {
      const { acm } = cohort.subjects[index];
      for (const key of ["meanR", "minR", "pctR90", "pctR80", "tMaxMv", "tMinMv"])
        expect(acm[key]).toBeCloseTo(subject.acm[key], 10);
      expect(acm.type).toBe(subject.acm.type);
    });
    expect(new Set(cohort.subjects.map(({ acm }) => acm.type))).toEqual(new Set(["I", "II", "III", "IV"]));
  });

  test("integral maps with marks between samples agree to 1e-9", () => {
    expected.subjects.forEach(({ integrals }, index) => {
      for (const [interval, values] of Object.entries(integrals)) {
        values.forEach((value, point) =>
          expect(cohort.subjects[index].integrals[interval][point]).toBeCloseTo(value, 10),
        );
      }
    });
  });

  test("projecting the whole beat first gives the same map", () => {
    const [subject] = expected.subjects;
    expect(measureAcm(project(projection, beatOf(subject)), subject.marks).meanR).toBeCloseTo(
      subject.acm.meanR,
      10,
    );
  });
});

test("a pattern that turns by an angle correlates by its cosine, whatever its size and reference", () => {
  const numbers = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(numbers(0, 0.3), numbers(1e-3, 1e3), numbers(-5, 5), (turn, size, offset) => {
    const beat = sequence((step) =>
      [0, 1, 2, 3, 4, 5].map(
        (point) => (1 + step) * (offset + size * Math.cos((Math.PI * point) / 3 + turn * step)),
      ),
    );
    autocorrelationMap(beat, 0, 20).cells.forEach((r, cell) => {
      expect(r).toBeCloseTo(Math.cos(turn * (Math.floor(cell / 21) - (cell % 21))), 9);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([
  [-1e-9, 100, "IV"],
  [0, 75, "I"],
  [0.2, 74.9, "II"],
  [0.2, 50, "II"],
  [0.2, 25, "III"],
  [0.2, 24.9, "unclassified"],
])("least r %d with a high area of %d is type %s", (minR, pct, type) => {
  expect(acmType(minR, pct)).toBe(type);
});

describe("a map that has no correlation gives a reason", () => {
  const pattern = [1, 2, 4];
  test.each([
    [
      "zero",
      sequence((step) => pattern.map((value) => value * (20 - step))),
      /map 21 of 21 is the same at every point/,
    ],
    [
      "constant but for rounding",
      sequence((step) => (step === 4 ? [0.3, 0.1 + 0.2, 0.3] : pattern)),
      /map 5 of 21/,
    ],
    ["missing", sequence((step) => (step === 4 ? [1, NaN, 2] : pattern)), /missing/],
    ["of two points", sequence(() => [1, 2]), /three points/],
  ])("%s", (_, beat, reason) => {
    expect(measureAcm(beat, { qrsOffsetMs: 0, tOffsetMs: 20 })).toEqual({
      ok: false,
      reason: expect.stringMatching(reason),
    });
  });

  test("beyond the beat, or backwards", () => {
    expect(
      autocorrelationMap(
        sequence(() => pattern),
        0,
        20.5,
      ).reason,
    ).toMatch(/reaches outside the beat/);
    expect(
      autocorrelationMap(
        sequence(() => pattern),
        9,
        9,
      ).reason,
    ).toMatch(/does not end after/);
  });
});

test("a noise floor that leaves under three maps gives no cells", () => {
  const acm = autocorrelationMap(
    sequence((step) => [1, 2, 4].map((value) => (step < 2 ? value : value / 10))),
    0,
    20,
  );
  expect(cellsAboveFloor(acm, 0.09)).toHaveLength(441);
  expect(cellsAboveFloor(acm, 0.11)).toBeUndefined();
});

test("a lead that is shorter than the others holds its last value", () => {
  const whole = sequence((step) => [Math.sin(step), Math.min(step, 9), 30 - step, 2]);
  const leads = whole.leads.map((lead, at) =>
    at !== 1 ? lead : { ...lead, samplesMv: lead.samplesMv.slice(0, 10) },
  );
  const [full, cut] = [whole, { ...whole, leads }].map((beat) => autocorrelationMap(beat, 0, 20).cells);
  expect(cut).toEqual(full);
  expect(full).toHaveLength(441);
});
