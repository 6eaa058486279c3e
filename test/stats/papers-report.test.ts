import { describe, expect, test } from "vitest";
import { readPrintedPapers } from "../../loaders/papers.js";
import { defaultSettings } from "../../src/core/settings.js";
import { papersReport } from "../../src/core/reports/papers/index.js";
import { recomputeComparison } from "../../src/core/reports/papers/recompute.js";
import { compareMean, compareShare, judgeClaim } from "../../src/core/reports/papers/verdicts.js";
import { describeSizeEffect } from "../../src/core/reports/papers/vulnerability.js";
import { fisherExact, formatP, tTestFromSummary } from "../../src/core/stats/index.js";
import { typeTrend } from "../../src/core/reports/index.js";
import { cohort as formulaCohort } from "../acm/cohort.js";
import { reportOf } from "../support/reports.js";

const printed = readPrintedPapers();
const settings = { ...defaultSettings, resamples: 99 };
const subjects = formulaCohort.subjects.map((subject, index) => ({
  ...subject,
  rrMs: 700 + 37 * (index % 9),
}));

function reportsOf(members, synthetic = false) {
  const cohort = { ...formulaCohort, subjects: members };
  const [viRr, viAge, acmSex] = ["vi-rr", "vi-age", "acm-sex"].map((name) =>
    reportOf(name, cohort, settings),
  );
  const pages = { "vi-rr": viRr, "vi-age": viAge, "acm-sex": acmSex };
  const reports = { ...pages, cohort, subjectCount: members.length, edited: [], findings: [] };
  return { viRr, viAge, acmSex, report: papersReport(printed, reports, settings, { synthetic }) };
}

const claimsOf = (report) => Object.values(report.papers).flatMap(({ claims }) => claims);

describe("the papers' own tests", () => {
  const { papers } = reportsOf([]).report;
  const recomputed = (key) => papers["acm-sex"].claims.find((claim) => claim.key === key).recomputed;

  // In R: p <- function(d, a, b) 2 * pt(-d / sqrt((40 * a^2 + 47 * b^2) / 87 * (1 / 41 + 1 / 48)), 87)
  // p(13, 31, 30); p(14, 30.5, 29.5); p(12, 31.5, 30.5); p(.005, .011, .014); p(.006, .0105, .0135); p(.004, .0115, .0145)
  test.each([
    ["stt_ms", [0.0478898, 0.0306721, 0.0718292]],
    ["acm_mean_r80", [0.0677044, 0.0232399, 0.1579198]],
  ])("%s contradicts its report as printed, but rounding can explain it", (key, ps) => {
    const { result, pRange, standing } = recomputed(key);
    expect([result.p, ...pRange]).toEqual(ps.map((p) => expect.closeTo(p, 6)));
    expect(standing).toBe("needs rounding");
  });

  test("the table of types gives its chi-square", () => {
    expect(recomputed("type")).toMatchObject({
      result: { statistic: expect.closeTo(8.0995, 4) },
      standing: "holds",
    });
  });

  test("trailing zeros narrow the range, and a wrong report does not hold", () => {
    const standingOf = (mean, other) =>
      recomputeComparison(
        { groups: [mean, other].map((value) => ({ mean: value, sd: "4.0" })), significant: true },
        [20, 20],
      ).standing;
    expect([standingOf("12", "10"), standingOf("12.0", "10.0"), standingOf("13", "10")]).toEqual([
      "needs rounding",
      "does not hold",
      "holds as printed",
    ]);
  });

  test("a printed slope is checked against r and the SDs", () => {
    // 0.562 × 5.00 / 114 = 0.0246, which rounds to 0.025; 0.386 × 5.15 / 114 = 0.0174, which is not 0.0195.
    expect(papers["vi-rr"].checks[0]).toContain("0.025 fits the 0.0246");
    expect(papers["vi-rr"].checks[1]).toContain("0.0195 does not fit the 0.0174");
  });
});

describe("the rule", () => {
  const testOf = (mean, n) => tTestFromSummary({ n, mean, sd: 1 }, { n, mean: 0, sd: 1 });
  const recomputed = { result: testOf(1, 40) };

  test.each([
    ["positive", 0.9, 40, false, "agrees: the effect is significant in the same direction$"],
    ["positive", 0.2, 4000, false, "agrees: .* smaller than printed"],
    ["positive", -0.9, 40, false, "disagrees: the effect is significant in the opposite direction"],
    ["positive", 0, 200, false, "disagrees: the effect is not significant, and is smaller"],
    ["positive", 0.4, 6, false, "inconclusive"],
    ["none", 0.9, 40, false, "inconclusive: the effect is significant here, but compatible with the printed"],
    ["none", -0.9, 40, false, "disagrees: the effect is significant here, and differs from the printed"],
    ["none", 0.2, 4000, false, "disagrees: the effect is significant here, and differs from the printed"],
    ["none", 0.1, 6, false, "inconclusive"],
    ["none", 0.1, 4000, true, "inconclusive: the effect is significant here, but within"],
    ["none", 0, 400, true, "agrees"],
    ["none", 0.1, 1, false, "not tested"],
  ])("a paper's %s effect against %s SD in groups of %s", (reported, mean, n, equivalent, expected) => {
    const { verdict, because } = judgeClaim({
      reported,
      recomputed,
      result: testOf(mean, n),
      equivalent,
      notes: [],
    });
    expect(`${verdict}: ${because}`).toMatch(new RegExp(`^${expected}`));
  });

  test("with no printed effect, a significant one disagrees only beyond the margin", () => {
    const verdictIf = (beyondMargin) =>
      judgeClaim({ reported: "none", result: testOf(0.9, 40), beyondMargin, notes: [] }).verdict;
    expect([false, true].map(verdictIf)).toEqual(["inconclusive", "disagrees"]);
  });

  test("a verdict keeps the cautions of its test", () => {
    const result = { ...testOf(0.9, 40), brokenAssumptions: ["one subject sways the slope"] };
    expect(judgeClaim({ reported: "positive", result, notes: [] }).notes).toEqual([
      "Caution: one subject sways the slope.",
    ]);
  });

  test("a mean is judged by where its interval lies", () => {
    const verdictAt = (mean) =>
      compareMean("", { mean: "300", sd: "30" }, { ok: true, n: 100, mean, sd: 30 }, { marginSd: 0.5 })
        .verdict;
    expect([305, 314, 325, 275].map(verdictAt)).toEqual(["agrees", "inconclusive", "disagrees", "disagrees"]);
  });

  test("a share has Wilson's interval", () => {
    // In R: prop.test(38, 78, correct = FALSE)
    const { interval, verdict } = compareShare("", [10, 89], [38, 78], { marginSd: 0.5 });
    expect(interval).toEqual([0.3794895, 0.596073].map((end) => expect.closeTo(100 * end, 4)));
    expect(verdict).toBe("disagrees");
  });
});

describe("the report", () => {
  const { report, viRr, viAge, acmSex } = reportsOf(subjects);

  test("every estimate is a finding of the page that made it", () => {
    const shown = [viRr, viAge, acmSex].flatMap(({ findings }) =>
      findings.map(({ result }) => `${result.estimate} ${result.p}`),
    );
    for (const { result } of claimsOf(report)) {
      expect(result.ok).toBe(true);
      expect(shown).toContain(`${result.estimate} ${result.p}`);
    }
    expect(new Set(report.findings.map(({ id }) => id)).size).toBe(report.findings.length);
  });

  test("a rise with RR that the relative index does not share is pointed out", () => {
    const slopeWith = (p, estimate = 1) => ({
      slope: { ok: true, p, estimate, effectSize: { value: 0.2, interval: [-0.1, 0.5] } },
    });
    const described = (p, ...relative) =>
      describeSizeEffect({
        ok: true,
        tests: {
          vi_min: slopeWith(p),
          vi_min_relative: slopeWith(...relative),
          vi_mean: slopeWith(0.5),
          vi_mean_relative: slopeWith(0.5),
        },
      });
    expect(described(0.01, 0.4)).toEqual([
      expect.stringMatching(/VI_min is no longer significant \(r = 0.20, 95% CI −0.10 to 0.50\)/),
    ]);
    expect(described(0.01, 0.01, -1)).toEqual([expect.stringContaining("VI_min turns into a fall")]);
    expect([described(0.01, 0.01), described(0.4, 0.4)]).toEqual([[], []]);
    const [{ notes }] = report.papers["vi-rr"].claims;
    expect(notes.at(-1)).toContain(formatP(viRr.tests.vi_min_relative.slope.p));
  });

  /** The claims on one paper, after a change to its page's results. */
  function claimsAfter(page, change) {
    const pages = structuredClone({ "vi-rr": viRr, "vi-age": viAge, "acm-sex": acmSex });
    change(pages[page]);
    const reports = {
      ...pages,
      cohort: { ...formulaCohort, subjects },
      subjectCount: subjects.length,
      edited: [],
      findings: [],
    };
    const { claims } = papersReport(printed, reports, settings, { synthetic: false }).papers[page];
    return Object.fromEntries(claims.map((claim) => [claim.key, claim]));
  }

  // In R: wilcox.test(rep(0:3, women), rep(0:3, men), exact = FALSE), and 2 W / (m n) - 1.
  test.each([
    [[20, 0, 1, 19], [0, 19, 21, 0], 0.013125, 0.920812, "inconclusive"],
    [[4, 25, 10, 2], [3, 17, 20, 8], 0.3074187, 0.007174842, "agrees"],
    [[3, 17, 20, 8], [4, 25, 10, 2], -0.3074187, 0.007174842, "disagrees"],
  ])("types of %j in men and %j in women are judged by their order", (men, women, r, p, verdict) => {
    const { type } = claimsAfter("acm-sex", ({ types, tests }) => {
      Object.assign(types, { men: [...men, 0], women: [...women, 0] });
      Object.assign(tests.type, { exact: fisherExact([men, women]), trend: typeTrend(women, men) });
    });
    expect(fisherExact([men, women]).p).toBeLessThan(0.05);
    expect(type).toMatchObject({
      verdict,
      result: { estimate: expect.closeTo(r, 6), p: expect.closeTo(p, 6) },
    });
  });

  test("an ST-T difference of the printed size does not disagree for being significant", () => {
    const { stt_ms: claim } = claimsAfter("acm-sex", ({ tests }) => {
      const [men, women] = [289.2, 300].map((mean) => ({ n: 137, mean, sd: 30 }));
      tests.stt_ms.tTest = tTestFromSummary(men, women, { equalVariance: true });
    });
    expect(claim.result.p).toBeLessThan(0.01);
    expect(`${claim.verdict}: ${claim.because}`).toMatch(/^inconclusive: .*−0.36 against −0.42/);
  });

  test("either age group serves as controls only for an index whose two contrasts are both within the margin", () => {
    function verdictsIf(unshown) {
      const claims = claimsAfter("vi-age", ({ tests }) => {
        for (const index of ["vi_min", "vi_mean"])
          for (const key of ["controlAge", "mismatch"]) {
            tests[index][key].permutation.p = 0.5;
            tests[index][key].equivalence.equivalent = unshown !== `${index}.${key}`;
          }
      });
      return [claims.controls.verdict, claims["controls-mean"].verdict].join();
    }
    expect(["", "vi_mean.controlAge", "vi_min.mismatch"].map(verdictsIf)).toEqual([
      "agrees,agrees",
      "agrees,inconclusive",
      "inconclusive,agrees",
    ]);
  });

  test("every claim on an index is judged by a test that recomputes the indices", () => {
    for (const page of ["vi-rr", "vi-age"])
      for (const { result } of report.papers[page].claims)
        expect(result.method).toContain("recomputes the indices");
  });

  test("on other leads only durations are compared as means", () => {
    const levels = Object.values(report.papers).flatMap((paper) => paper.levels);
    const judged = levels.filter(({ verdict }) => !verdict.startsWith("not ")).map(({ label }) => label);
    expect(judged).toEqual(["RR interval (ms)", "Heart rate (per minute)", "ST-T duration (ms)"]);
  });

  test("a synthetic cohort is never said to agree", () => {
    const { summary, papers } = reportsOf(subjects, true).report;
    const text = [...summary, ...Object.values(papers).map(({ tally }) => tally)].join(" ");
    expect(text).toContain("no evidence");
    expect(text).not.toMatch(/agree|replicat/);
  });

  test.each([0, 3])("with %s subjects nothing is tested, and it says why", (count) => {
    const { report } = reportsOf(subjects.slice(0, count));
    expect(new Set(claimsOf(report).map(({ verdict }) => verdict))).toEqual(new Set(["not tested"]));
    expect(report.summary.join(" ")).toMatch(/cannot be tested here: \w/);
    expect(JSON.stringify(report)).not.toMatch(/NaN|undefined|null/);
  });
});
