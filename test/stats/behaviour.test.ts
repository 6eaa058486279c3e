import fc from "fast-check";
import { median } from "simple-statistics";
import { describe as suite, expect, test } from "vitest";
import { RepolarError } from "../../src/core/errors.js";
import { createRandom } from "../../src/core/random.js";
import * as stats from "../../src/core/stats/index.js";

const draws = (n, seed, mean = 0) => {
  const random = createRandom(seed);
  return Array.from({ length: n }, () => random.normal(mean));
};
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const meanDifference = (a, b) => mean(a) - mean(b);

const testsOfTwoSamples = {
  tTest: stats.tTest,
  student: (a, b) => stats.tTest(a, b, { equalVariance: true }),
  pairedTTest: stats.pairedTTest,
  mannWhitney: stats.mannWhitney,
  wilcoxonSignedRank: stats.wilcoxonSignedRank,
  compareGroups: stats.compareGroups,
  equivalenceTest: (a, b) => stats.equivalenceTest(a, b, { marginSd: 0.5 }),
  shapiroWilk: (a) => stats.shapiroWilk(a),
  anova: (a, b) => stats.anova([a, b]),
  welchAnova: (a, b) => stats.anova([a, b], { equalVariance: false }),
  kruskalWallis: (a, b) => stats.kruskalWallis([a, b]),
  leveneTest: (a, b) => stats.leveneTest([a, b]),
  pearson: stats.pearson,
  spearman: stats.spearman,
  compareCorrelations: (a, b) => stats.compareCorrelations(a, b, a.toReversed()),
  linearRegression: (a, b) => stats.linearRegression(a, b, { band: true, diagnostics: true }),
  exponentialRegression: (a, b) => stats.exponentialRegression(a, b, { robust: true, band: true }),
  multipleRegression: (a, b) => stats.multipleRegression(a, { b, reversed: b.toReversed() }),
  rocCurve: (a, b) => stats.rocCurve(a, b, { curve: true }),
  permutationTest: (a, b) => stats.permutationTest(a, b, meanDifference, { resamples: 19 }),
  bootstrap: (a) => stats.bootstrap(a, mean, { resamples: 19 }),
};

suite("input that allows no test", () => {
  test.each(Object.entries(testsOfTwoSamples))("%s names empty and constant input", (_, run) => {
    expect(run([null, NaN], [undefined, null])).toMatchObject({ ok: false, code: "empty", n: 0 });
    const tenths = Array(7).fill(0.1);
    expect(run(tenths, tenths)).toMatchObject({
      ok: false,
      code: expect.stringMatching(/constant|all-tied/),
    });
  });

  test("differences that vary only by rounding are constant", () => {
    const before = [400.1, 385.7, 412.3, 0.3];
    expect(
      stats.pairedTTest(
        before.map((value) => value + 0.1),
        before,
      ),
    ).toMatchObject({ code: "constant" });
  });

  test("a collinear predictor is named", () => {
    const [rr, age] = [draws(20, 1), draws(20, 2)];
    const both = rr.map((value, row) => 3 * value - age[row] + 1000);
    const result = stats.multipleRegression(draws(20, 3), { rr, age, both });
    expect(result).toMatchObject({ code: "collinear", reason: expect.stringMatching(/^both /) });
  });

  test("text, infinities and unequal lengths are refused, not dropped", () => {
    expect(stats.tTest([1, "2", 3], [1, 2, 4]).code).toBe("invalid");
    expect(stats.linearRegression([1, 2, Infinity, 4], [1, 2, 4, 3]).code).toBe("invalid");
    expect(stats.pearson([1, 2, 3], [1, 2, 4, 3]).reason).toContain("(3, 4)");
    expect(stats.exponentialRegression([1, 2, 3], [1, 0, 4]).reason).toContain("above zero");
  });

  test.each([stats.chiSquare, stats.fisherExact])("a table must hold counts that vary both ways", (run) => {
    const tables = [
      [
        [1.5, 2],
        [3, 4],
      ],
      [
        [1, -2],
        [3, 4],
      ],
      [[1, 2], [3]],
      [
        [0, 0],
        [0, 0],
      ],
      [],
      [
        [3, 0],
        [4, 0],
      ],
    ];
    expect(tables.map((table) => run(table).code)).toEqual([
      "invalid",
      "invalid",
      "invalid",
      "empty",
      "empty",
      "constant",
    ]);
    expect(
      run([
        [4, 0, 25],
        [9, 0, 17],
      ]).p,
    ).toBe(
      run([
        [4, 25],
        [9, 17],
      ]).p,
    );
  });

  test("a wrong option is an error", () => {
    expect(() => stats.tTest([1, 2], [3, 5], { level: 95 })).toThrow(RepolarError);
    expect(() => stats.equivalenceTest([1, 2], [3, 5], {})).toThrow(RepolarError);
    expect(() => stats.bootstrap([1, 2], mean, { resamples: 0 })).toThrow(RepolarError);
    expect(() => stats.adjustP([0.1, 5])).toThrow(RepolarError);
  });
});

suite("properties", () => {
  const options = { seed: 4, numRuns: 80 };
  const value = fc.oneof(
    fc.integer({ min: -2, max: 3 }),
    fc.double({ noDefaultInfinity: true }),
    fc.constant(null),
  );
  const tame = fc.array(
    fc.integer({ min: -40, max: 40 }).map((n) => n / 4),
    { minLength: 2, maxLength: 25 },
  );

  test("every result is plain JSON and reads without NaN", () => {
    const rows = fc.oneof(
      fc.array(fc.tuple(value, value), { maxLength: 8 }),
      fc.array(fc.tuple(fc.nat(3), fc.nat(3))),
    );
    const isPlain = (pairs) => {
      for (const run of Object.values(testsOfTwoSamples)) {
        const result = run(
          pairs.map(([a]) => a),
          pairs.map(([, b]) => b),
        );
        expect(JSON.stringify(result)).not.toContain("null");
        expect(stats.describe(result) + Object.values(stats.tableRow(result))).not.toMatch(
          /NaN|undefined|Infinity/,
        );
      }
    };
    fc.assert(fc.property(rows, isPlain), options);
  });

  test("Hodges–Lehmann estimates are the medians of all pairs", () => {
    const matchesAllPairs = (a, b) => {
      const shift = stats.mannWhitney(a, b);
      if (shift.ok) expect(shift.estimate).toBeCloseTo(median(a.flatMap((x) => b.map((y) => x - y))), 12);
      const signed = a.filter((x) => x !== 0);
      const walsh = signed.flatMap((x, index) => signed.slice(index).map((y) => (x + y) / 2));
      if (signed.length > 0) expect(stats.wilcoxonSignedRank(a).estimate).toBeCloseTo(median(walsh), 12);
    };
    fc.assert(fc.property(tame, tame, matchesAllPairs), options);
  });

  test("swapping the groups turns the estimate and keeps p", () => {
    const isSymmetric = (a, b) => {
      for (const run of [stats.tTest, stats.mannWhitney]) {
        const [forward, backward] = [run(a, b), run(b, a)];
        expect(backward.p).toBe(forward.p);
        if (forward.ok)
          expect(backward.effectSize?.value ?? 0).toBeCloseTo(-(forward.effectSize?.value ?? 0), 9);
      }
    };
    fc.assert(fc.property(tame, tame, isSymmetric), options);
  });

  test("the area under the traced ROC curve is the AUC, in either direction", () => {
    const hasItsArea = (cases, controls, casesAre) => {
      const { ok, curve, estimate } = stats.rocCurve(cases, controls, { curve: true, casesAre });
      fc.pre(ok);
      const strips = curve.slice(1).map((to, index) => {
        const from = curve[index];
        return ((from.specificity - to.specificity) * (from.sensitivity + to.sensitivity)) / 2;
      });
      expect(mean(strips) * strips.length).toBeCloseTo(estimate, 12);
    };
    fc.assert(fc.property(tame, tame, fc.constantFrom("higher", "lower"), hasItsArea), options);
  });
});

suite("choices and cautions", () => {
  const skewed = draws(60, 5).map(Math.exp);

  test("compareGroups says which test it chose and why", () => {
    expect(stats.compareGroups(draws(30, 1), draws(30, 2)).choice).toMatch(
      /^Welch's t-test .* neither group/,
    );
    expect(stats.compareGroups(draws(30, 1), skewed).choice).toMatch(
      /^Mann–Whitney test .* departs from normality/,
    );
    expect(stats.compareGroups([1, 2], draws(30, 1)).choice).toMatch(/^Mann–Whitney test .* too few/);
  });

  test("broken assumptions are listed, and sound ones are not", () => {
    const wide = draws(60, 2).map((value) => 4 * value);
    expect(stats.tTest(draws(60, 1), wide).brokenAssumptions).toEqual([]);
    expect(stats.tTest(draws(60, 1), wide, { equalVariance: true }).brokenAssumptions.join()).toMatch(
      /Levene/,
    );
    expect(stats.tTest(draws(60, 1), skewed).brokenAssumptions.join()).toMatch(
      /second group's values are not normally distributed/,
    );
    const x = wide.map((_, row) => row);
    const fanning = wide.map((value, row) => value * row);
    expect(stats.linearRegression(x, fanning).brokenAssumptions.join()).toMatch(/Breusch–Pagan/);
    expect(stats.linearRegression(x, fanning, { robust: true }).brokenAssumptions.join()).not.toMatch(
      /Breusch/,
    );
  });

  test("summary figures give the test of the values behind them", () => {
    const [a, b] = [draws(12, 1), draws(20, 2, 1)];
    expect(stats.tTestFromSummary(stats.summarise(a), stats.summarise(b)).p).toBe(stats.tTest(a, b).p);
    expect(stats.tTestFromSummary(stats.summarise(b)).p).toBe(stats.pairedTTest(b).p);
    const correlation = stats.pearson(a, b.slice(8));
    expect(stats.pearsonFromSummary({ r: correlation.estimate, n: 12 }).interval).toEqual(
      correlation.interval,
    );
  });

  test("points on a line give the line, with a caution", () => {
    const fit = stats.linearRegression([1, 2, 3, 4], [5, 8, 11, 14]);
    expect([fit.slope, fit.intercept, fit.r]).toEqual([3, 2, 1].map((value) => expect.closeTo(value, 12)));
    expect(fit.brokenAssumptions.join()).toMatch(/exactly on the line/);
  });

  test("groups that are alike by chance get no interval of 0 to 0", () => {
    expect(
      stats.chiSquare([
        [4, 4],
        [4, 4],
      ]).interval,
    ).toBeUndefined();
    expect(
      stats.anova([
        [1, 2, 3],
        [0, 2, 4],
      ]).interval,
    ).toBeUndefined();
  });

  test("a correlation of 0.3 needs 85 pairs", () => {
    // ((1.95996 + 0.84162) / atanh(0.3))² + 3 = 84.9
    expect(stats.sampleSizeForCorrelation(0.3).n).toBe(85);
    expect(stats.sampleSizeForMeans({ difference: 0, sd: 1 }).ok).toBe(false);
  });
});

suite("resampling", () => {
  test("few relabellings are all used", () => {
    // Of the 35 splits only this one is so low, and both tails count.
    const result = stats.permutationTest([1, 2, 3, null], [4, 5, 6, 7], meanDifference);
    expect(result).toMatchObject({ p: 2 / 35, resamples: 35, missing: 1, estimate: -3.5 });
  });

  test("random relabellings come near the t-test, and repeat with their seed", () => {
    const [a, b] = [draws(30, 1), draws(30, 2, 0.4)];
    const { p } = stats.permutationTest(a, b, meanDifference, { seed: 7, resamples: 4999 });
    expect(Math.abs(p - stats.tTest(a, b).p)).toBeLessThan(3 * Math.sqrt((2 * p) / 4999));
    expect(stats.permutationTest(a, b, meanDifference, { seed: 7, resamples: 4999 }).p).toBe(p);
  });

  test("the bootstrap error of a mean is sd / √n", () => {
    const values = draws(200, 3);
    const { standardError, interval } = stats.bootstrap(values, mean);
    expect(standardError / (stats.summarise(values).sd / Math.sqrt(200))).toBeCloseTo(1, 1);
    expect((interval[1] - interval[0]) / (3.92 * standardError)).toBeCloseTo(1, 1);
  });

  test("the interval for a difference of correlations covers it 95% of the time", () => {
    const random = createRandom(9);
    const covered = Array.from({ length: 1000 }, () => {
      const [shared, common] = [0, 1].map(() => Array.from({ length: 30 }, () => random.normal()));
      const follower = (r) =>
        shared.map((x, row) => r * x + Math.sqrt(1 - r * r) * (0.8 * common[row] + 0.6 * random.normal()));
      const [low, high] = stats.compareCorrelations(shared, follower(0.7), follower(0.4)).interval;
      return Number(low < 0.3 && 0.3 < high);
    });
    expect(Math.abs(mean(covered) - 0.95)).toBeLessThan(0.021);
  });
});

suite("large input", () => {
  const [a, b] = [draws(20_000, 1), draws(20_000, 2, 2)];

  test("Shapiro–Wilk tests a draw that does not depend on the order, and says so", () => {
    const result = stats.shapiroWilk(a);
    expect(result).toMatchObject({ n: 5000, notes: [expect.stringContaining("5000 of the 20000")] });
    expect(stats.shapiroWilk(a.toReversed()).p).toBe(result.p);
  });

  test("intervals of shift and effect size have their large-sample widths", () => {
    const width = ([low, high]) => (high - low) / 3.92;
    expect(width(stats.mannWhitney(a, b).interval)).toBeCloseTo(0.01 * Math.sqrt(Math.PI / 3), 3);
    expect(width(stats.tTest(a, b).effectSize.interval)).toBeCloseTo(Math.sqrt(2 / 20_000 + 4 / 80_000), 3);
  });

  test("a ROC curve is thinned", () => {
    expect(stats.rocCurve(b, a, { curve: true }).curve.length).toBeLessThan(250);
  });

  test("Fisher's test turns to random tables, which agree with chi-square", () => {
    const table = [
      [2100, 1950, 2000, 1020],
      [2000, 2050, 1980, 990],
      [1700, 1700, 1650, 860],
    ];
    const result = stats.fisherExact(table);
    expect(result).toMatchObject({ exact: false, method: expect.stringContaining("Monte Carlo") });
    expect(Math.abs(result.p - stats.chiSquare(table).p)).toBeLessThan(0.015);
  });
});
