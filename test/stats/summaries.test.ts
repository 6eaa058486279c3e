import { expect, test } from "vitest";
import { summariseMeanR, summariseSensitivity } from "../../src/core/reports/acm-sex/summary.js";
import { describeSexBalance } from "../../src/core/reports/vi-age/wording.js";
import { describeLostTrend } from "../../src/core/reports/vi-rr/wording.js";

const resultOf = (p, estimate = 1) => ({
  ok: true,
  p,
  estimate,
  direction: estimate > 0 ? "positive" : "negative",
});

test.each([
  [0.001, 0.008, 1, /was higher in men .*Holm-adjusted p = 0\.0080\)\.$/],
  [0.03, 0.2, -1, /was lower in men .*but not significantly after Holm's adjustment \(p = 0\.20\)/],
  [0.4, 0.8, 1, /did not differ significantly between men and women \(.*p = 0\.40\)\.$/],
])("mean r with p = %s and Holm's p = %s is worded to fit both", (p, holmP, estimate, expected) => {
  const group = { ok: true, mean: 0.8, sd: 0.1 };
  expect(summariseMeanR({ men: group, women: group }, { test: resultOf(p, estimate), holmP }, false)).toMatch(
    expected,
  );
});

test("the sensitivity analyses are counted without the main one, and a reversal is named", () => {
  const scenarios = [resultOf(0.01), resultOf(0.02), resultOf(0.3), resultOf(0.01, -1)].map((meanRTest) => ({
    meanRTest,
    typeTest: resultOf(0.5),
  }));
  expect(summariseSensitivity({ scenarios })).toMatch(
    /2 of 3 for mean r and 0 of 3 for type .* changed its sign/,
  );
  expect(summariseSensitivity({ scenarios: scenarios.slice(0, 3) })).not.toContain("sign");
});

test("age groups that differ in sex get a caution", () => {
  const younger = { men: 5, women: 15 };
  expect(describeSexBalance([younger, { men: 10, women: 10 }])).toMatch(
    /25% of the younger group and 50% of the older/,
  );
  expect(describeSexBalance([younger, { men: 6, women: 14 }])).toBeUndefined();
});

test("a trend that adjustment removes is reported as such", () => {
  const lost = (p, adjustedP) =>
    describeLostTrend("VI_min", { slope: resultOf(p), adjusted: { slope: resultOf(adjustedP) } }, [
      "sex",
      "age",
    ]);
  expect(lost(0.01, 0.3)).toEqual([
    "Adjusted for sex and age, the trend of VI_min is not significant (p = 0.30).",
  ]);
  expect([lost(0.01, 0.02), lost(0.2, 0.3)]).toEqual([[], []]);
});
