import { describe, expect, test } from "vitest";
import { acmTypes, paperAcmRule } from "../../src/core/indices/acm-cells.js";
import { measureCoreAcm } from "../../src/core/indices/acm-core.js";
import { reportJson } from "../../src/core/reports/publish.js";
import { reportOf as run } from "../support/reports.js";
import { beatOf, cohort, expected, projection } from "./cohort.js";

const reportOf = (subjects, choices?) =>
  run("acm-sex", { ...cohort, subjects }, {}, { choices, cells: () => ({}) });
const report = reportOf(cohort.subjects);
const counts = (types) => acmTypes.map((wanted) => types.filter((type) => type === wanted).length);
const expectRatio = (value, wanted, digits) => expect(value / wanted).toBeCloseTo(1, digits);

test("Table 1 has SciPy's t-tests and their Holm adjustment", () => {
  expect(report.tested).toHaveLength(8);
  report.tested.forEach((column, row) => {
    const { p, holmP } = report.tests[column].tTest;
    expectRatio(p, expected.p[row], 4);
    expectRatio(holmP, expected.holmP[row], 4);
  });
  const areas = expected.subjects.map(({ acm }) => acm.pctR50);
  expect(report.summaries.acm_pct_r50.all.mean).toBeCloseTo(areas.reduce((a, b) => a + b) / areas.length, 9);
});

test("the paper's counts of types give its chi-square, with a warning and the exact test", () => {
  const printed = { male: [4, 25, 10, 2], female: [3, 17, 20, 8] };
  const subjects = Object.entries(printed).flatMap(([sex, row]) =>
    row.flatMap((count, code) =>
      Array(count).fill({ ...cohort.subjects.find(({ acm }) => acm.type === acmTypes[code]), sex }),
    ),
  );
  const { type: types } = reportOf(subjects.map((subject, at) => ({ ...subject, id: `s${at}` }))).tests;
  expect(types.chiSquare.statistic).toBeCloseTo(8.0995, 4);
  expect(types.chiSquare.p).toBeCloseTo(0.044, 4);
  // Rscript -e 'fisher.test(rbind(c(4, 25, 10, 2), c(3, 17, 20, 8)))$p.value'
  expect(types.exact.p).toBeCloseTo(0.04018525, 6);
  expect(types.chiSquare.brokenAssumptions[0]).toMatch(/3 of 8 expected counts are under 5/);
});

test.each([
  ["male", "men"],
  ["female", "women"],
])("a caution about the %s subjects names them", (sex, name) => {
  const odd = cohort.subjects.find((subject) => subject.sex === sex);
  const { tests } = reportOf(
    cohort.subjects.map((subject, at) => ({ ...subject, sttMs: subject === odd ? 900 : 300 + at })),
  );
  for (const { brokenAssumptions } of [tests.stt_ms.tTest, tests.stt_ms.welch])
    expect(brokenAssumptions[0]).toMatch(`the ${name}'s values are not normally distributed`);
});

describe("sensitivity", () => {
  const { scenarios, floorKey, firmCounts } = report.sensitivity;

  test("moved marks give NumPy's types and tests", () => {
    const moved = scenarios.filter(({ kind }) => kind === "marks");
    expect(moved).toHaveLength(8);
    moved.forEach((scenario, shift) => {
      expect(scenario.counts).toEqual(counts(expected.subjects.map(({ movedTypes }) => movedTypes[shift])));
      expectRatio(report.tests.sensitivity[scenario.key].acm_mean_r.p, expected.movedP[shift], 4);
    });
  });

  test("the noise floor gives NumPy's types and test, also when a reader applies it to the main analysis", () => {
    const floor = scenarios.find(({ key }) => key === floorKey);
    const applied = reportOf(cohort.subjects, { noiseFloor: 0.15 });
    const wanted = counts(expected.subjects.map(({ floored }) => floored.type));
    expect([floor.counts, applied.types.all]).toEqual([wanted, wanted]);
    expect(floor.changed).toBe(
      expected.subjects.filter(({ acm, floored }) => acm.type !== floored.type).length,
    );
    for (const { p } of [report.tests.sensitivity[floorKey].acm_mean_r, applied.tests.acm_mean_r.tTest])
      expectRatio(p, expected.flooredP, 4);
  });

  test("a type is firm when no movement and no floor changes it", () => {
    const kept = expected.subjects.map(
      ({ acm, movedTypes }) => movedTypes.filter((type) => type === acm.type).length,
    );
    expect(report.perSubject.firmness.kept).toEqual(kept);
    const firm = expected.subjects.filter(
      ({ acm, floored }, index) => kept[index] === 8 && floored.type === acm.type,
    );
    const firmOf = (type) => firmCounts.find(({ acm_type }) => acm_type === type)?.both ?? 0;
    expect(acmTypes.map(firmOf)).toEqual(counts(firm.map(({ acm }) => acm.type)));
  });
});

test("another rule retypes the maps", () => {
  const rule = { ...paperAcmRule, highR: 0.8, negativeR: -1 };
  const wanted = expected.subjects.map(
    ({ acm }) => acmTypes[[75, 50, 25].findIndex((least) => acm.pctR80 >= least)],
  );
  expect(reportOf(cohort.subjects, { rule }).types.all).toEqual(counts(wanted));
});

test("the core ACM is compared between the sexes by its own values", () => {
  const subjects = cohort.subjects.map((subject, at) => {
    const beat = beatOf(expected.subjects[at]);
    return { ...subject, coreAcm: measureCoreAcm(beat, expected.subjects[at].marks, projection) };
  });
  const { core, tests } = reportOf(subjects);
  const of = (sex) => subjects.filter((subject) => subject.sex === sex).map(({ coreAcm }) => coreAcm);
  const [men, women] = ["male", "female"].map(
    (sex) => of(sex).reduce((sum, { meanR }) => sum + meanR, 0) / of(sex).length,
  );
  expect(tests.core.meanR.estimate).toBeCloseTo(men - women, 12);
  expect(core.types.women).toEqual(counts(of("female").map(({ type }) => type)));
  expect(tests.acm_mean_r.tTest).toEqual(report.tests.acm_mean_r.tTest);
});

test("every test is a finding with its own id, and no subject's id lies outside perSubject", () => {
  const { perSubject, ...published } = report;
  expect(new Set(report.findings.map(({ id }) => id)).size).toBe(3 * 8 + 3 + 3 * 13 + 2);
  expect(JSON.stringify(published)).not.toMatch(/\bs\d+\b/);
  expect(perSubject.examples.acm_type).toEqual(["I", "II", "III", "IV"]);
});

test.each([
  ["no subjects", [], /no subjects/],
  ["one subject", cohort.subjects.slice(0, 1), /0 men and 1 woman/],
  ["three subjects", cohort.subjects.slice(0, 3), /1 man and 2 women/],
  ["one sex", cohort.subjects.filter(({ sex }) => sex === "male"), /10 men and 0 women/],
  [
    "no sex or age",
    cohort.subjects.map((each) => ({ ...each, sex: undefined, age: undefined })),
    /0 men and 0 women/,
  ],
  ["maps only", cohort.subjects.map((each) => ({ ...each, acm: undefined })), /ready-made/],
  [
    "flat maps",
    cohort.subjects.map((each) => ({ ...each, acm: { ok: false, reason: "map 1 is flat" } })),
    /map 1 is flat/,
  ],
])("a cohort with %s says what it lacks and tests nothing", (_, subjects, lacks) => {
  const { findings, sexes, reason } = reportOf(subjects);
  expect(reason ?? sexes.reason).toMatch(lacks);
  expect(findings).toEqual([]);
});

test("a large cohort is drawn thinned, and its report grows by a few bytes a subject", () => {
  const subjects = Array.from({ length: 2100 }, (_, index) => ({
    ...cohort.subjects[index % 21],
    id: `s${index}`,
  }));
  const large = reportOf(subjects);
  expect(reportJson(large.perSubject.firmness).length).toBeLessThan(50 * subjects.length);
  expect(large.perSubject.points.id).toHaveLength(1500);
});
