import fc from "fast-check";
import { describe as suite, expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import * as stats from "../../src/core/stats/index.js";

// agreement-with-r.test.ts holds the numbers. These are the refusals, the cautions and what R has no value for.

const draws = (n, random, mean = 0) => Array.from({ length: n }, () => random.normal(mean));
const [x, z, noise] = [1, 2, 3].map((seed) => draws(60, createRandom(seed)));
const ones = x.map(() => 1);
const flags = x.map((_, row) => row % 2);
const people = x.map((_, row) => `p${row % 12}`);
const times = noise.map(Math.exp);
const share = (runs, happens) => Array.from({ length: runs }, happens).filter(Boolean).length / runs;
const refusal = (code, reason) => ({ ok: false, code, reason: expect.stringMatching(reason) });

suite("logistic regression", () => {
  test("names the predictors that separate the outcomes", () => {
    const fit = (outcome, predictors) => stats.logisticRegression(outcome, predictors);
    expect(
      fit(
        x.map((value) => value > 0),
        { z, x },
      ),
    ).toMatchObject(refusal("separation", /is complete separation .* by x,/));
    const rare = x.map((_, row) => row === 1 || row === 3);
    expect(fit(flags, { x, rare })).toMatchObject(
      refusal("separation", /quasi-complete separation .* by rare,/),
    );
    expect(
      fit(
        x.map((value, row) => value + z[row] > 0),
        { x, z },
      ),
    ).toMatchObject(refusal("separation", /combination of x, z,/));
    // Only where u and v differ is the outcome certain.
    const [u, v] = [2, 3].map((step) => x.map((_, row) => Math.floor(row / step) % 2));
    expect(
      fit(
        flags.map((flag, row) => (u[row] === v[row] ? flag : u[row])),
        { x, u, v },
      ),
    ).toMatchObject(refusal("separation", /combination of u, v,/));
  });

  test("gives the odds ratio of a 2 × 2 table, with Woolf's error", () => {
    const [outcome, exposed] = [
      [1, 0, 1, 0],
      [1, 1, 0, 0],
    ].map((cells) => [12, 5, 7, 15].flatMap((count, at) => Array(count).fill(cells[at])));
    const { effectSize, coefficients } = stats.logisticRegression(outcome, { exposed });
    expect(effectSize.value).toBeCloseTo((12 * 15) / (5 * 7), 9);
    expect(coefficients[1].standardError).toBeCloseTo(Math.sqrt(1 / 12 + 1 / 5 + 1 / 7 + 1 / 15), 9);
  });

  test("writes a ratio near 1 with enough digits to tell its ends apart", () => {
    expect(stats.describe(stats.logisticRegression(flags, { rr: x.map((value) => 1000 * value) }))).toMatch(
      /odds ratio per unit [01]\.\d{4,}/,
    );
  });
});

suite("survival", () => {
  test("a monotone likelihood is named", () => {
    const spared = flags.map((flag) => 1 - flag);
    expect(stats.coxRegression(times, flags, { x, spared })).toMatchObject(
      refusal("separation", /monotone.* of spared /),
    );
    expect(
      stats.coxRegression(
        x.map((value, row) => Math.exp(value - z[row])),
        ones,
        { x, z },
      ),
    ).toMatchObject(refusal("separation", /combination of x, z /));
  });

  test("the log-rank test stands where the hazard ratio does not", () => {
    const result = stats.logRankTest(times, flags, flags);
    expect(result).toMatchObject({ ok: true, notes: ["the hazard ratio is zero or infinite"] });
    expect(result.groups.map(({ atRisk }) => atRisk.map(({ time }) => time))[0]).toEqual(
      result.groups[1].atRisk.map(({ time }) => time),
    );
  });

  test("crossing hazards get a caution", () => {
    const crossing = noise.map((value, row) => Math.exp(value * (flags[row] ? 0.2 : 3)));
    for (const result of [
      stats.coxRegression(crossing, ones, { flags }),
      stats.logRankTest(crossing, ones, flags),
    ])
      expect(stats.describe(result)).toContain("caution: the hazards are not proportional");
    expect(stats.coxRegression(times, ones, { x }).brokenAssumptions).toEqual([]);
  });

  test("times that differ by rounding error are tied", () => {
    expect(stats.kaplanMeier([0.1 + 0.2, 0.3, 1], [1, 0, 1]).curve[1]).toMatchObject({
      atRisk: 3,
      events: 1,
      censored: 1,
    });
  });

  test("a curve is described without a p-value, and is not extended", () => {
    const result = stats.kaplanMeier([1, 2, 3, 4, 5], [true, true, true, false, false], { at: 2 });
    expect(stats.describe(result, { brief: true })).toMatch(
      /^survival \(at time 2\) 0.600, .*; Kaplan–Meier estimate; median survival time 3.00; n = 5$/,
    );
    expect(stats.kaplanMeier([1, 2], [1, 0], { at: 3 }).code).toBe("out-of-range");
  });
});

suite("mixed model", () => {
  test("two visits a person give the paired t-test, and say why there is no random slope", () => {
    const later = x.map((value, row) => value + 0.3 + noise[row] / 2);
    const fit = stats.mixedRegression([...x, ...later], { visit: [...ones.map(() => 0), ...ones] }, [
      ...x.keys(),
      ...x.keys(),
    ]);
    expect(fit.p / stats.pairedTTest(later, x).p).toBeCloseTo(1, 3);
    expect(fit.notes.join()).toContain("no random slope, since no group has more rows");
  });

  test("units, offsets and the order of rows change nothing", () => {
    const y = x.map((value, row) => value * z[row % 12] + z[12 + (row % 12)] + noise[row]);
    const plain = stats.mixedRegression(y, { x }, people, { band: true });
    const moved = stats.mixedRegression(
      y.map((value) => 1e6 * value + 1e9).toReversed(),
      { x: x.map((value) => value / 1e3 + 50).toReversed() },
      people.toReversed(),
    );
    expect([moved.estimate / plain.estimate / 1e9, moved.df / plain.df, moved.p / plain.p]).toEqual(
      Array(3).fill(expect.closeTo(1, 4)),
    );
    const [intercept, slope] = plain.coefficients.map(({ estimate }) => estimate);
    expect(plain.band[40].y).toBeCloseTo(intercept + slope * Math.max(...x), 9);
  });
});

test.each([
  ["constant", /same in every row/, () => stats.logisticRegression(ones, { x })],
  [
    "invalid",
    /holds 2, but must be 0 or 1/,
    () =>
      stats.logisticRegression(
        flags.map((flag) => flag + 1),
        { x },
      ),
  ],
  ["invalid", /value 1 of sex/, () => stats.logisticRegression(flags, { sex: people })],
  ["invalid", /must be named/, () => stats.logisticRegression(flags, x)],
  [
    "collinear",
    /^twice /,
    () => stats.coxRegression(times, flags, { x, twice: x.map((value) => 2 * value) }),
  ],
  ["constant", /among those at risk/, () => stats.coxRegression(times, ones, { flags }, { strata: flags })],
  [
    "too-few",
    /no events/,
    () =>
      stats.coxRegression(
        times,
        ones.map(() => 0),
        { x },
      ),
  ],
  ["invalid", /negative/, () => stats.kaplanMeier(x, flags)],
  ["too-few", /2 groups/, () => stats.logRankTest(times, flags, ones)],
  [
    "too-few",
    /not at risk together/,
    () => stats.logRankTest([1, 2, 3, 4], [0, 0, 1, 1], ["a", "a", "b", "b"]),
  ],
  ["too-few", /single row/, () => stats.mixedRegression(z, { x }, x)],
  [
    "too-few",
    /varies within no group/,
    () => stats.mixedRegression(z, { flags }, people, { randomSlope: true }),
  ],
  [
    "perfect-fit",
    /within the groups/,
    () =>
      stats.mixedRegression(
        x.map((_, row) => z[row % 12]),
        { x },
        people,
      ),
  ],
  [
    "perfect-fit",
    /within the groups/,
    () =>
      stats.mixedRegression(
        x.map((value, row) => value * z[row % 12]),
        { x },
        people,
      ),
  ],
  ["constant", /same order/, () => stats.compareRocCurves(flags, x, x.map(Math.exp))],
  ["out-of-range", /better than chance/, () => stats.bestCutoff([1, 2, 3], [4, 5, 6])],
  ["too-few", /2 people with several/, () => stats.intraclassCorrelation(x, z)],
  ["invalid", /two values at one visit/, () => stats.intraclassCorrelation(x, people, { visit: flags })],
  [
    "constant",
    /differences are equal/,
    () =>
      stats.blandAltman(
        x,
        x.map((value) => value + 0.1),
      ),
  ],
  ["constant", /same for everyone/, () => stats.cohensKappa(flags, ones)],
  ["invalid", /no category in common/, () => stats.cohensKappa(flags, flags.map(Boolean))],
  ["too-few", /at least 39/, () => stats.normalLimits(x.slice(0, 38))],
  [
    "invalid",
    /have 2 and 3/,
    () =>
      stats.compareMaps(
        [
          [1, 2],
          [2, 1],
        ],
        [
          [1, 2, 3],
          [3, 2, 1],
        ],
      ),
  ],
])("degenerate input is refused as %s: %s", (code, reason, run) =>
  expect(run()).toMatchObject(refusal(code, reason)),
);

test("any small table gives plain JSON or a reason", () => {
  const value = fc.oneof(
    { weight: 12, arbitrary: fc.nat(4) },
    fc.double({ noDefaultInfinity: true }),
    fc.constant(null),
  );
  const rows = fc.array(fc.tuple(value, value, fc.nat(1), fc.nat(2)), { maxLength: 14, size: "max" });
  const isPlain = (table) => {
    const [a, b, flag, group] = [0, 1, 2, 3].map((column) => table.map((row) => row[column]));
    const maps = [0, 1].map((wanted) =>
      table.filter((row) => row[2] === wanted).map((row) => row.slice(0, 2)),
    );
    const results = [
      stats.logisticRegression(flag, { a, b }, { band: true }),
      stats.coxRegression(a, flag, { b, group }, { diagnostics: true }),
      stats.kaplanMeier(a, flag, { intervalScale: "log-log" }),
      stats.logRankTest(a, flag, group),
      stats.mixedRegression(a, { b }, group, { groupEffects: true }),
      stats.compareRocCurves(flag, a, b, { curve: true }),
      stats.bestCutoff(a, b, { repeats: 2 }),
      stats.intraclassCorrelation(a, group),
      stats.intraclassCorrelation([...a, ...b], [...a.keys(), ...b.keys()], {
        visit: [...a.map(() => 1), ...b.map(() => 2)],
      }),
      stats.blandAltman(a, b, { points: true }),
      stats.cohensKappa(flag, group, { weighting: "linear" }),
      stats.normalLimits(a, { coverage: 0.5, age: b, sex: flag }),
      stats.compareMaps(...maps, { resamples: 39 }),
      stats.linearRegression(a, b, { weights: group, robust: true }),
    ];
    for (const result of results) {
      expect(JSON.stringify(result)).not.toContain("null");
      expect(stats.describe(result) + Object.values(stats.tableRow(result))).not.toMatch(
        /NaN|undefined|Infinity/,
      );
    }
  };
  fc.assert(fc.property(rows, isPlain), { seed: 15, numRuns: 40 });
});

suite("agreement and limits", () => {
  test("cross-validation takes the optimism out of a useless marker's cut-off", () => {
    const random = createRandom(4);
    const found = Array.from({ length: 200 }, () =>
      stats.bestCutoff(draws(20, random), draws(20, random), { repeats: 2 }),
    ).filter(({ ok }) => ok);
    const youden = (of) => stats.summarise(found.map((result) => of(result) - 1)).mean;
    expect(youden(({ apparent }) => apparent.sensitivity + apparent.specificity)).toBeGreaterThan(0.14);
    expect(
      Math.abs(youden(({ sensitivity, specificity }) => sensitivity.value + specificity.value)),
    ).toBeLessThan(0.04);
  });

  test("Bland–Altman gives the points of its figure, and cautions against a trend", () => {
    const result = stats.blandAltman([null, ...x.map((value, row) => 2 * value + z[row] / 9)], [1, ...x], {
      points: true,
    });
    expect(result.points[0]).toMatchObject({ index: 1, difference: expect.closeTo(x[0] + z[0] / 9, 12) });
    expect(result.brokenAssumptions.join()).toContain("the bias changes with the mean");
  });

  test("weighted kappa never guesses the order of text labels", () => {
    const [first, second] = [
      [0, 1, 2, 2, 0, 1],
      [0, 2, 2, 1, 0, 0],
    ];
    const categories = ["low", "middle", "high"];
    const named = [first, second].map((codes) => codes.map((code) => categories[code]));
    expect(() => stats.cohensKappa(...named, { weighting: "linear" })).toThrow("categories");
    expect(stats.cohensKappa(...named, { weighting: "linear", categories }).estimate).toBe(
      stats.cohensKappa(first, second, { weighting: "linear" }).estimate,
    );
  });

  test("a stratum that is too small has a reason, and the others their limits", () => {
    const { strata } = stats.normalLimits(x, {
      age: x.map((_, row) => (row < 45 ? 39.9 : 40)),
      ageCuts: [40],
    });
    expect(strata).toMatchObject([
      {
        label: "under 40",
        result: { n: 45, brokenAssumptions: ["the limits have no interval, because that needs 146 values"] },
      },
      { label: "40 and over", result: { n: 15, code: "too-few" } },
    ]);
  });
});

suite("comparing maps", () => {
  function drawMaps(count, random, shift = 0) {
    return Array.from({ length: count }, () =>
      draws(12, random, random.normal(0, 0.5)).map((value, point) => value + (point === 4 ? shift : 0)),
    );
  }

  test("any point is called different in 5% of null trials", () => {
    const random = createRandom(5);
    const rate = share(1000, (_, seed) =>
      stats
        .compareMaps(drawMaps(6, random), drawMaps(9, random), { resamples: 39, seed })
        .points.some(({ significant }) => significant),
    );
    // Three standard errors of a rate of 0.05 in 1,000 trials.
    expect(Math.abs(rate - 0.05)).toBeLessThan(0.021);
  });

  test("of two large groups a draw is relabelled, while each t uses everyone", () => {
    const random = createRandom(8);
    const [first, second] = [400, 1200].map((count, at) =>
      Array.from({ length: count }, () =>
        Array.from({ length: 10 }, (_, point) => random.normal(point === 0 ? 5 * at : 0)),
      ),
    );
    const { points, criticalT, notes, n } = stats.compareMaps(first, second);
    const welch = stats.tTest(...[first, second].map((maps) => maps.map((map) => map[3])));
    expect([n, points[3].t]).toEqual([1600, expect.closeTo(welch.statistic, 9)]);
    // Ten independent points have Šidák's limit, qnorm((1 + 0.95^0.1) / 2).
    expect(Math.abs(criticalT - 2.7996)).toBeLessThan(0.1);
    expect(notes.join()).toContain("sample of 800 maps");
  });

  test("unequal spread gets a caution", () => {
    const random = createRandom(7);
    const [first, second] = [8, 30].map((count) => drawMaps(count, random));
    const cautions = (scale) =>
      stats.compareMaps(
        first.map((map) => map.map((value) => scale * value)),
        second,
        { resamples: 39 },
      ).brokenAssumptions;
    expect([1, 2].map(cautions)).toEqual([[], [expect.stringContaining("differ in spread")]]);
  });

  test("the point that differs is found, and p, the interval and the critical t agree", () => {
    const random = createRandom(6);
    const [first, second] = [3, 0].map((shift) => drawMaps(15, random, shift).map((map) => [...map, 0.1]));
    const result = stats.compareMaps([...first, null, first[0].with(2, NaN)], second, {
      names: [..."abcdefghijklm"],
    });
    expect(result).toMatchObject({
      n: 30,
      missing: 2,
      p: 1 / 2000,
      estimand: expect.stringContaining("(e)"),
    });
    for (const { name, significant, t, p, interval } of result.points.slice(0, 12))
      expect([significant, p <= 0.05, Math.abs(t) > result.criticalT, interval[0] * interval[1] > 0]).toEqual(
        Array(4).fill(name === "e"),
      );
    expect(result.points[12]).toEqual({ name: "m", difference: 0, p: 1, significant: false });
  });
});
