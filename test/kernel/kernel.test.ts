/** The vector kernels beside their formulas, on arrays in the workspace, outside it, and too long for it. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { acmOutline } from "../../src/core/indices/acm-cells.js";
import { kernels } from "../../src/core/kernel/kernel.js";
import { inWorkspace, scratch, scratchCopy, scratchRows } from "../../src/core/kernel/workspace.js";
import { averageBeats, measureScatter, trimmedAverage } from "../../src/core/signal/averaging.js";
import { movingAverage, spatialCurvature, spatialVelocity } from "../../src/core/signal/filters.js";
import { extremesOf, rankedValue } from "../../src/core/signal/series.js";

const value = fc.integer({ min: -4000, max: 4000 }).map((whole) => whole / 1000);
const curve = (minLength = 1) => fc.array(value, { minLength, maxLength: 41 });
const held = (values, at) => values[Math.max(0, Math.min(values.length - 1, at))];
const sum = (values) => values.reduce((total, each) => total + each, 0);
const range = (length) => [...Array(length).keys()];

function expectNear(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(0, ...expected.map((each, at) => Math.abs(each - actual[at])))).toBeLessThan(1e-11);
}

/** `check` gets a function that makes its arrays, once in each place. */
function forAll(...given) {
  const check = given.pop();
  const property = fc.property(...given, (...values) => {
    check((numbers) => Float64Array.from(numbers), ...values);
    inWorkspace(() => check(scratchCopy, ...values));
  });
  fc.assert(property, { seed: 17, numRuns: 60 });
}

test("the filters hold a curve's end values beyond its ends", () => {
  forAll(curve(), fc.integer({ min: 1, max: 9 }), (make, values, reach) => {
    const around = (at) => range(2 * reach + 1).map((step) => held(values, at - reach + step));
    const formula = (of) => values.map((_, at) => of(around(at)));
    expectNear(
      movingAverage(make(values), reach),
      formula((near) => sum(near) / near.length),
    );
    expectNear(
      spatialVelocity([make(values)], reach),
      formula((near) => Math.abs(near.at(-1) - near[0]) / (2 * reach)),
    );
    expectNear(
      spatialCurvature([make(values)], reach),
      formula((near) => Math.abs(near.at(-1) - 2 * near[reach] + near[0])),
    );
  });
});

test("the extremes leave out missing values, and the ranked value is that of a sort", () => {
  forAll(curve(), fc.nat(), fc.nat(10), (make, values, gap, tenths) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    expect(extremesOf(make(values))).toMatchObject({ low, high, isWhole: true });
    expect(extremesOf(make(values.toSpliced(gap % 42, 0, NaN)))).toMatchObject({ low, high, isWhole: false });
    const sorted = values.toSorted((a, b) => a - b);
    expect(rankedValue(values, tenths / 10)).toBe(sorted[Math.round((tenths / 10) * (values.length - 1))]);
  });
});

test("a matrix product has its formula's values, also with the left matrix transposed", () => {
  const size = fc.integer({ min: 1, max: 19 });
  forAll(size, size, size, curve(41), (make, rows, terms, columns, pool) => {
    const left = (row, term) => pool[(7 * row + term) % 41];
    const right = (term, column) => pool[(term + 5 * column) % 41];
    const flat = (count, width, of) =>
      range(count * width).map((at) => of(Math.floor(at / width), at % width));
    const expected = flat(rows, columns, (row, column) =>
      sum(range(terms).map((term) => left(row, term) * right(term, column))),
    );
    const [product, second] = [make(expected).fill(NaN), make(flat(terms, columns, right))];
    kernels.multiply([make(flat(rows, terms, left)), second, product], rows, terms, columns, terms, 1);
    expectNear(product, expected);
    const transposed = make(flat(terms, rows, (term, row) => left(row, term)));
    kernels.multiply([transposed, second, product.fill(NaN)], rows, terms, columns, 1, rows);
    expectNear(product, expected);
  });
});

test("beats are averaged, trimmed and compared after a line through their knots is subtracted", () => {
  const centres = fc.array(fc.nat(29), { minLength: 3, maxLength: 6 });
  forAll(curve(33), centres, fc.integer({ min: 1, max: 12 }), (make, values, ats, to) => {
    const cuts = ats.map((at) => ({ at, knots: [at, at + 3].map((centre) => ({ centre, reach: 0 })) }));
    const span = { from: -5, to };
    const steps = range(to + 6).map((step) => step - 5);
    const beats = ats.map((at) =>
      steps.map((step) => held(values, at + step) - values[at] - (step * (values[at + 3] - values[at])) / 3),
    );
    const across = (of) => steps.map((_, step) => of(beats.map((beat) => beat[step])));
    const mean = across((all) => sum(all) / all.length);
    expectNear(averageBeats([make(values)], cuts, span)[0], mean);
    const trimmed = across((all) => sum(all.toSorted((a, b) => a - b).slice(1, -1)) / (all.length - 2));
    expectNear(trimmedAverage([make(values)], cuts, span)[0], trimmed);
    const distances = beats.map(
      (beat) => Math.hypot(...beat.map((each, at) => each - mean[at])) / Math.sqrt(beat.length),
    );
    expectNear(measureScatter([make(values)], cuts, span, 1).distancesMv, distances);
  });
});

test("the ranked value is right for long, ordered and repetitive lists, which it leaves as they are", () => {
  const shapes = [(at) => at, (at) => -at, (at) => at % 3, () => 1, (at) => Math.abs(at - 25_000)];
  for (const shape of shapes)
    inWorkspace(() => {
      const given = range(50_001).map(shape);
      const [values, sorted] = [scratchCopy(given), given.toSorted((a, b) => a - b)];
      for (const quarter of range(5)) expect(rankedValue(values, quarter / 4)).toBe(sorted[12_500 * quarter]);
      expect(given.every((each, at) => each === values[at])).toBe(true);
    });
});

test("the slope is a difference of means, whatever their width and gap", () => {
  const size = fc.integer({ min: 1, max: 5 });
  forAll(curve(), size, size, size, (make, values, step, gap, width) => {
    const expected = range(Math.ceil(values.length / step)).map((frame) => {
      const places = range(width).map((at) => frame * step - ((gap + width) >> 1) + at);
      return sum(places.map((at) => held(values, at + gap) - held(values, at))) / width;
    });
    const slope = make(expected).fill(NaN);
    kernels.humFreeSlope([make(values), slope], values.length, step, gap, width);
    expectNear(slope, expected);
  });
});

test("blocks are averaged, and a template slides, over rows that are zero beyond their ends", () => {
  const size = fc.integer({ min: 1, max: 9 });
  const places = fc.array(fc.integer({ min: -12, max: 44 }), { minLength: 1, maxLength: 5 });
  forAll(curve(), places, size, size, (make, first, starts, length, lags) => {
    const rows = [first, first.toReversed()];
    const all = make(rows.flatMap((row) => (row.length % 2 ? [...row, NaN] : row)));
    const block = (from) => rows.flatMap((row) => range(length).map((at) => row[from + at] ?? 0));
    const mean = range(2 * length).map((at) => sum(starts.map((from) => block(from)[at])) / starts.length);
    const template = make(mean).fill(0);
    kernels.averageBlocks([all, starts, template], first.length, 2, length, starts.length);
    expectNear(template, mean);
    const expected = starts.flatMap((start) => {
      const blocks = range(lags).map((lag) => block(start + lag));
      const products = blocks.map((own) => sum(own.map((each, at) => each * mean[at])));
      return [...products, ...blocks.map((own) => Math.hypot(...own) ** 2)];
    });
    const sums = make(expected).fill(NaN);
    kernels.slide([all, template, starts, sums], first.length, 2, length, starts.length, lags);
    expectNear(sums, expected);
  });
});

test("a lead lingers only where a value that is looked at is a limit and has an equal neighbour", () => {
  const levels = fc.array(fc.nat(5), { minLength: 1, maxLength: 12 });
  forAll(levels, fc.integer({ min: 1, max: 4 }), (make, values, step) => {
    const expected = values.some(
      (each, at) => at % step === 0 && each % 5 === 0 && [values[at - 1], values[at + 1]].includes(each),
    );
    expect(kernels.lingers([make(values)], values.length, step, 0, 5)).toBe(Number(expected));
  });
});

test("an outline has the mean, the least value and the areas of its formula", () => {
  const cells = fc.array(
    fc.integer({ min: -20, max: 20 }).map((whole) => whole / 20),
    { minLength: 1, maxLength: 30 },
  );
  forAll(cells, (make, values) => {
    const area = (least) => (100 * values.filter((r) => r >= least).length) / values.length;
    expectNear(acmOutline(make(values)), [
      sum(values) / values.length,
      Math.min(...values),
      ...[0.8, 0.85, 0.9, 0.95].map(area),
    ]);
  });
});

test("a kernel that writes a row of odd length leaves the next row alone", () => {
  inWorkspace(() => {
    const [source, first, second] = scratchRows(3, 5);
    kernels.addScaled([source.fill(2), first], 5, 3);
    kernels.takeRoots([first], 5, 1.5, 1);
    expect([[...first], [...second]]).toEqual([Array(5).fill(2), Array(5).fill(0)]);
  });
});

test("an array that is too long for the workspace gives the same results", () => {
  const long = new Float64Array(2 ** 21 + 1).fill(1);
  long[2 ** 21] = 4;
  const ends = inWorkspace(() => [...movingAverage(long, 1).subarray(-3)]);
  expect(ends).toEqual([1, 2, 3]);
});

test("the workspace hands out zeros again, even after a failure", () => {
  const fail = () => {
    scratch(4).fill(7);
    throw new Error("stopped");
  };
  expect(() => inWorkspace(fail)).toThrow("stopped");
  expect(inWorkspace(() => [...scratch(4)])).toEqual([0, 0, 0, 0]);
});
