import { describe, expect, test } from "vitest";
import { defaultSettings } from "../../src/core/settings.js";
import { describeMeasures } from "../../src/core/measures/describe.js";
import { createRandom } from "../../src/core/random.js";
import { varyingColumns } from "../../src/core/reports/explore/columns.js";
import { explore } from "../../src/core/reports/explore/exploration.js";
import { exploreReport } from "../../src/core/reports/explore/index.js";
import { rocOf } from "../../src/core/reports/explore/roc.js";
import { tTest } from "../../src/core/stats/index.js";

/** Synthetic results: patients are 20 years older and 1 SD higher in VI_min, and QT follows age alone. */
function makeRows(count) {
  const random = createRandom(3);
  return Array.from({ length: count }, (_, index) => {
    const isPatient = index % 3 === 0;
    const age = random.normal(isPatient ? 60 : 40, 8);
    return {
      id: `subject-${index}`,
      status: "ok",
      point_set: "grid",
      role: isPatient ? "patient" : "control",
      sex: index % 2 ? "male" : "female",
      age,
      vi_min: random.normal(isPatient ? 12 : 10, 2),
      qt_ms: random.normal(360 + age, 10),
      v_index_ms: Math.exp(random.normal(3, 1)),
      acm_type: ["I", "II", "IV"][random.integer(3)],
      dose: 5 * (1 + (index % 4)),
      smoker: Number(index % 5 === 0),
      site: `site ${index % 15}`,
    };
  });
}

const rows = makeRows(300);
const reportOf = (members, hasControls = true) =>
  exploreReport({
    cohort: { hasControls },
    settings: defaultSettings,
    measures: describeMeasures(),
    rows: members,
  });

describe("one column against another", () => {
  test.each([
    [{ measure: "qt_ms", against: "age" }, /^Linear regression/],
    [{ measure: "v_index_ms", against: "age" }, /^Spearman/],
    [{ measure: "vi_min", against: "role" }, /^Welch's t-test/],
    [{ measure: "vi_min", against: "role", family: "rank" }, /^Mann–Whitney .* by the reader/],
    [{ measure: "v_index_ms", against: "smoker" }, /^Mann–Whitney/],
    [{ measure: "v_index_ms", against: "dose", asGroups: true }, /^Kruskal/],
    [{ measure: "acm_type", against: "v_index_ms" }, /^Kruskal/],
    [{ measure: "acm_type", against: "sex" }, /^Pearson's chi-square/],
  ])("%j gets its test", (question, choice) => expect(explore(rows, question).choice).toMatch(choice));

  test("small counts get the exact test", () => {
    expect(explore(rows.slice(0, 14), { measure: "acm_type", against: "sex" }).choice).toMatch(
      /^Fisher.* under 5/,
    );
  });

  test("the answer has the direction and size of the true effect", () => {
    const { answer, tests } = explore(rows, { measure: "qt_ms", against: "age" });
    expect(answer).toMatch(/^QT interval rose with age \(slope [\d.]+ ms per year/);
    expect(tests[0].result.estimate).toBeCloseTo(1, 0.5);
  });

  test("groups named by numbers keep their order, and are what is adjusted", () => {
    const coded = rows.map((row) => ({ ...row, arm: row.role === "patient" ? 2 : 10 }));
    const { answer, tests } = explore(coded, { measure: "vi_min", against: "arm", adjustFor: ["sex"] });
    expect(answer).toMatch(/^VI_min was higher in arm “2” than in arm “10”/);
    expect(tests.find(({ key }) => key === "adjusted").result.estimate).toBeCloseTo(2, 0);
  });

  test("it cautions about shared controls, missing values and groups left out", () => {
    const gappy = rows.map((row, index) => (index < 7 ? { ...row, vi_min: undefined } : row));
    const cautions = explore(gappy, { measure: "vi_min", against: "site" }).cautions.join(" ");
    expect(cautions).toMatch(/12 largest of the 15 groups.* 7 of the 300.* not independent/);
    expect(explore(rows, { measure: "qt_ms", against: "role" }).cautions).toEqual([]);
  });

  test("labels and constant columns are not offered", () => {
    const names = varyingColumns(rows.map((row) => ({ ...row, rr_ms: 800 }))).map(({ name }) => name);
    expect(names.join()).toBe("vi_min,acm_type,v_index_ms,qt_ms,age,sex,role,dose,smoker,site");
  });
});

describe("patients against controls", () => {
  const report = reportOf(rows);
  const found = (id) => report.findings.find((finding) => finding.id === `explore/patients/${id}`).result;

  test("the area's interval holds the true one", () => {
    // Normal groups 1 SD apart have an area of Φ(1/√2).
    const [low, high] = found("vi_min/roc").interval;
    expect(low < 0.7602 && 0.7602 < high && low > 0.6).toBe(true);
  });

  test("a difference that age made is not significant once adjusted for age", () => {
    expect(found("qt_ms/means").p).toBeLessThan(1e-10);
    expect(found("qt_ms/adjusted").p).toBeGreaterThan(0.05);
    expect(report.summary[0]).toContain("2 of 3 measures");
  });

  test("a large cohort's report is small and names no subject", () => {
    const text = JSON.stringify(reportOf(makeRows(6000)));
    expect(text.length).toBeLessThan(120_000);
    expect(text).not.toMatch(/subject-\d|threshold/);
  });

  test.each([0, 1, 3])("with %s subjects it says what is lacking", (count) => {
    const small = reportOf(rows.slice(0, count));
    expect(small.summary[0]).toMatch(/nothing to explore|0 of/);
    expect(JSON.stringify(small)).not.toMatch(/NaN|undefined/);
  });

  test("without controls the opening question is the declared one", () => {
    const { findings, patients } = reportOf(
      rows.map((row) => ({ ...row, role: undefined })),
      false,
    );
    expect(findings[0].question).toBe("VI_min against sex: female minus male");
    expect(patients.ok).toBe(false);
  });
});

describe("a few controls", () => {
  const few = (column, patients, controls) =>
    Object.entries({ patient: patients, control: controls }).flatMap(([role, values]) =>
      values.map((value, at) => ({
        id: role + at,
        role,
        group: role === "patient" ? "ill" : "well",
        age: 30 + at,
        [column]: value,
      })),
    );

  test("do not differ in the acceptable count for having one comparison fewer", () => {
    // Everyone accepts every control that is offered, but for one patient.
    const { opening } = reportOf(few("acceptable", [0, ...Array(29).fill(5)], Array(5).fill(4)));
    expect(opening.claim).toMatch(/^Count of acceptable controls did not differ/);
    expect(opening.cautions.join()).toContain("scaled up");
  });

  test.each(["role", "group"])(
    "that happen to be alike do not make a t-test by %s significant",
    (against) => {
      const samples = [
        [3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20],
        [5, 5.5, 6, 6.5, 7],
      ];
      expect(tTest(...samples).p).toBeLessThan(0.05);
      const { tests } = explore(few("vi_mean", ...samples), {
        measure: "vi_mean",
        against,
        family: "parametric",
      });
      expect(tests[0].result.p).toBeCloseTo(tTest(...samples, { equalVariance: true }).p, 12);
    },
  );

  test("widen a rank test and the area's interval as if they were one fewer", () => {
    const samples = [
      [4.5, 7, 8, 9, 10, 11],
      [1, 2, 3, 4, 5],
    ];
    const testsOf = (measure) =>
      explore(few(measure, ...samples), { measure, against: "role", family: "rank" }).tests;
    const [own, shared] = ["qt_ms", "vi_min"].map(testsOf);
    // Two of the 462 orderings are as extreme on each side. In R: 2 * pnorm(qnorm(2 / 462) / sqrt(5 / 4)).
    expect([own[0].result.p, shared[0].result.p]).toEqual(
      [4 / 462, 0.01886877].map((p) => expect.closeTo(p, 7)),
    );
    expect(shared.at(-1).result.interval[0]).toBeLessThan(own.at(-1).result.interval[0] - 0.03);
  });

  // In R, with v <- function(t) t * (1 - t) * (1 + 4.5 * ((1 - t) / (2 - t) + t / (1 + t))) / 30:
  // uniroot(function(t) area - t - qnorm(0.975) * sqrt(v(t)), c(0.01, min(area, 0.9999)), tol = 1e-12)
  test.each([
    [6, 0.6654548],
    [4.5, 0.6212191],
  ])("give an area of 1 or nearly 1 Newcombe's lower end", (least, low) => {
    const { interval } = rocOf([least, 7, 8, 9, 10, 11], [1, 2, 3, 4, 5]).result;
    expect(interval).toEqual([expect.closeTo(low, 6), 1]);
  });
});
