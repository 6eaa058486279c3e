/** Every branch of the sentences of result. Each case gives a page its study's reports with the tests' outcomes changed. */
import { expect, test } from "vitest";
import { useSites } from "../support/sites.js";

const visit = useSites();

const outcomes = {
  positive: { p: 0.001, holmP: 0.004, direction: "positive", estimate: 1, brokenAssumptions: [] },
  negative: { p: 0.001, holmP: 0.004, direction: "negative", estimate: -1, brokenAssumptions: [] },
  lostToHolm: { p: 0.03, holmP: 0.2, direction: "positive", estimate: 1 },
  none: { p: 0.4, holmP: 0.9, direction: "positive", estimate: 1, brokenAssumptions: [] },
  weaker: { p: 0.4, effectSize: { name: "r", value: 0, interval: [-1e-4, 1e-4] } },
  unsure: { p: 0.4, effectSize: { name: "r", value: 0, interval: [-0.99, 0.99] } },
  swayed: { p: 0.001, direction: "positive", brokenAssumptions: ["one subject sways the slope"] },
  fewExpected: { p: 0.001, brokenAssumptions: ["some expected counts are under 5"] },
};

/** `outcomeAt` gives the outcome for a test's path, such as "vi_min.slope". */
function withOutcomes(value, outcomeAt, path = []) {
  if (!value?.method) {
    if (typeof value !== "object" || value === null) return value;
    const entries = Object.entries(value).map(([key, inner]) => [
      key,
      withOutcomes(inner, outcomeAt, [...path, key]),
    ]);
    return Object.fromEntries(entries);
  }
  const outcome = outcomeAt(path.join("."));
  const { method, n, missing } = value;
  if (outcome === "untested")
    return { ok: false, code: "constant", reason: "all values are equal", method, n, missing };
  return { ...value, ...outcomes[outcome] };
}

async function textOf(name, outcomeAt, edit = () => undefined) {
  const prepare = (page) =>
    page.route(/\/(vi-rr|vi-age|acm-sex|v-index)\.\w+\.json$/, async (route) => {
      const report = await (await route.fetch()).json();
      edit(report);
      await route.fulfill({ json: { ...report, tests: withOutcomes(report.tests, outcomeAt) } });
    });
  const { page, problems } = await visit("rhythm", `${name}.html`, { prepare });
  expect(await problems()).toEqual([]);
  const text = (await page.locator("main").innerText()).replace(/\s+/g, " ");
  await page.close();
  return text;
}

/** The outcome of the first pattern that a path fits, or else `rest`. */
const where = (patterns, rest) => (path) =>
  Object.entries(patterns).find(([pattern]) => new RegExp(pattern).test(path))?.[1] ?? rest;

const cases = [
  [
    "vi-rr",
    where({ "^vi_mean": "negative", "vi_min.adjustedSlope": "none", vi_min_relative: "weaker" }, "positive"),
    "VI_min, rises with the RR interval",
    "VI_mean, falls with it",
    "After adjustment for sex and age, the trend of VI_min is not significant",
    "Adjusted for sex and age, VI_min shows no significant trend with RR",
    "fit has the stronger correlation",
    "QRST map, VI_min shows no significant trend with RR, and VI_mean falls with it. The trend of VI_min may therefore come from the size",
  ],
  [
    "vi-rr",
    where({ "^vi_min.slope": "swayed", vi_min_relative: "unsure", form: "none" }, "positive"),
    /Caution for VI_min: one subject sways the slope\. Once it is divided/,
    /For VI_mean, the linear and the exponential fit do not differ significantly \([^)]*jackknife/,
    /^(?!.*may therefore)/,
  ],
  [
    "vi-rr",
    where({ "^vi_mean": "untested" }, "none"),
    "VI_min, shows no significant trend with the RR interval",
    "VI_mean, cannot be tested against it",
    "For VI_min, the linear and the exponential fit do not differ significantly",
    "For VI_mean, the two fits cannot be compared (all values are equal)",
    /^(?!.*(After adjustment|may therefore))/,
  ],
  [
    "vi-age",
    where(
      { "controlAge.perm": "negative", "mismatch.perm": "none", "controlAge.equiv|paperTest": "none" },
      "positive",
    ),
    "VI_min, is higher in subjects aged 20–25 years than in those aged 18–19 years. The difference is smaller than the margin",
    "the groups differ in VI_mean, alpha and count of acceptable controls",
    /VI_min is lower against older controls [^)]*\)\. VI_min is not significantly higher or lower against the other/,
    "The two are equivalent within a margin",
    "VI_mean is lower against older controls",
    "differ significantly in none of the measures. For VI_min, VI_mean",
  ],
  [
    "vi-age",
    where({ controlAge: "untested" }, "none"),
    "VI_min, is not significantly higher or lower in subjects",
    "The data do not show that the two are equivalent",
    "VI_min cannot be shown to be higher or lower against older controls",
    "For VI_mean, the data do not show that either group can serve as controls",
    /^(?!.*(the groups differ in|gives the opposite result))/,
  ],
  [
    "acm-sex",
    where(
      {
        "^acm_mean_r.tTest": "lostToHolm",
        "^stt_ms.tTest|floor/0.25": "negative",
        "^t_max_mv.mann": "none",
        chiSquare: "fewExpected",
        exact: "none",
      },
      "positive",
    ),
    "is higher in men than in women, but not significantly after Holm's adjustment",
    "the types do not differ significantly between the sexes",
    "The exact test is used, because some expected counts are under 5",
    "differ in 8 of 8 measures: ST-T duration (lower in men), T maximum (higher in men)",
    "the difference is not significant for ACM mean r",
    "gives the opposite verdict for T maximum",
    /significant under 4 of the 4 floors [^)]*\), but not always in the same direction/,
  ],
  [
    "acm-sex",
    where({}, "negative"),
    "is lower in men than in women.",
    "the types differ between the sexes",
    "to IV, men lie further toward type IV",
    "In the core ACM, which leaves out the nearly flat maps, the mean correlation is lower in men",
    "Holm's adjustment for the number of tests changes none",
  ],
  [
    "acm-sex",
    where({ "^type": "untested" }, "none"),
    "does not differ significantly between men and women.",
    "the types cannot be compared between the sexes",
    "None of the 8 measures differs significantly",
    "significant under 0 of the 8 movements",
  ],
  ["acm-sex", where({}, "untested"), "(ACM) cannot be compared between men and women"],
  [
    "v-index",
    where({ "^vi_mean": "negative", "^rr_ms": "none" }, "positive"),
    "It is higher for sex “female” than for sex “male”",
    "rises with VI_min",
    "falls with VI_mean",
    "shows no significant trend with RR interval",
  ],
  [
    "v-index",
    where({ "^groups": "negative" }, "untested"),
    "It is lower for sex “female”",
    "cannot be tested against VI_min",
  ],
  ["v-index", where({}, "none"), "It does not differ significantly by sex"],
  [
    "index",
    where(
      {
        adjustedSlope: "none",
        "^vi_min.slope": "swayed",
        "^acm_mean_r": "lostToHolm",
        "floor/0.25": "negative",
      },
      "positive",
    ),
    /VI_min rises with the RR interval \([^)]*p = 0\.0010\)\. Caution: one subject sways the slope\..* Adjusted for sex and age, it shows no significant trend with RR/,
    "VI_min is higher at the age of 20–25 years",
    /mean r is higher in men than in women \([^)]*\), but not significantly after Holm's adjustment/,
    "significant in 12 of 12 analyses, and its sign changes",
    "It differs by sex",
  ],
  [
    "index",
    where({}, "negative"),
    "VI_min falls with the RR",
    "VI_min is lower at",
    "is lower in men",
    /^(?!.*sign changes)/,
  ],
  [
    "index",
    where({ equivalence: "positive" }, "none"),
    "VI_min shows no significant trend with the RR interval",
    /is not significantly higher or lower at [^)]*\)\. The two groups are equivalent/,
    "mean r does not differ significantly",
    "It does not differ significantly by sex",
  ],
  [
    "index",
    where({}, "untested"),
    "VI_min cannot be tested against the RR interval",
    "cannot be shown to be higher or lower",
    "The data do not show that the groups are equivalent",
    "mean r cannot be compared",
    "It cannot be compared by sex",
  ],
];

test.each(cases.map(([name, outcomeAt, ...sentences]) => [name, sentences[0], outcomeAt, sentences]))(
  "%s can say: %s",
  async (name, _, outcomeAt, sentences) => {
    const text = await textOf(name, outcomeAt);
    for (const sentence of sentences) expect(text).toMatch(sentence);
  },
);

test("age groups that differ in sex get a caution, and doubtful V-indices their own verdict", async () => {
  const unbalance = ({ groups }) => Object.assign(groups[0], { men: 3, women: 9 });
  expect(await textOf("vi-age", () => "none", unbalance)).toContain(
    "Men are 25% of the younger group and 50% of the older",
  );
  function doubt({ counts, tests }) {
    counts.doubtful = 2;
    tests["groups/withoutDoubtful"] = tests.groups;
  }
  expect(await textOf("v-index", where({ withoutDoubtful: "none" }, "positive"), doubt)).toContain(
    "2 values are doubtful, and among the others it does not differ significantly by sex",
  );
});
