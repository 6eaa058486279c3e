import { expect, test } from "vitest";
import { defaultSettings } from "../../src/core/cohort/settings.js";
import { vIndexReport } from "../../src/core/reports/v-index/index.js";

function subject(vIndexMs, index, extra = {}) {
  const halves = { oddMs: 0.95 * vIndexMs, evenMs: 1.05 * vIndexMs };
  const vIndex = vIndexMs ? { ok: true, vIndexMs, halves } : { ok: false, reason: "it is short" };
  const sex = index % 2 ? "female" : "male";
  return {
    id: `id-${index}`,
    sex,
    isControl: index < 3,
    covariates: {},
    rrMs: 1000 - index,
    vIndex,
    ...extra,
  };
}

function report(subjects, { hasControls = false, ...settings } = {}) {
  const indices = subjects.map((_, index) => ({ acceptable: 1, viMin: index, viMean: 2 * index }));
  return vIndexReport({ subjects, hasControls }, { ...defaultSettings, ...settings }, indices);
}

const values = [20, 22, 24, 30, 32, 34];
const finding = ({ findings }, id) => findings.find((found) => found.id === `v-index/${id}`)?.result;
const six = values.map((value, index) => subject(value, index));

test("groups come from the chosen covariate, else from one named group, else from the role, else from sex", () => {
  const labelled = six.map((one, index) => ({
    ...one,
    covariates: { Group: "ab"[index % 2], site: index % 3 },
  }));
  const labels = (...parameters) => report(...parameters).comparison.groups.map(({ label }) => label);
  expect(labels(labelled, { groupBy: "site" })).toEqual(["0", "1", "2"]);
  expect(labels(labelled, { groupBy: "sex" })).toEqual(["female", "male"]);
  expect(labels(labelled, { hasControls: true })).toEqual(["a", "b"]);
  expect(labels(six, { hasControls: true })).toEqual(["control", "patient"]);
  expect(labels([{ ...six[0], age: 19 }], { groupBy: "age" })).toEqual(["19"]);
  expect(labels(six)).toEqual(["female", "male"]);
  expect(finding(report(labelled, { groupBy: "site" }), "groups").method).toMatch(/Kruskal/);
});

test("the sentences follow the numbers", () => {
  const found = report(six, { hasControls: true });
  expect(finding(found, "groups").estimate).toBeCloseTo(22 - 32, 12);
  expect(found.text.values).toContain("median V-index is 27.0 ms");
  expect(found.text.groups).toMatch(/^The V-index differs by role \(control minus patient/);
  expect(found.text.correlations).toMatch(/rises with VI_min.*falls with the RR interval/);
  expect(found.repeatability.medianDifferencePct).toBeCloseTo(10, 9);
  expect(report(six).text.groups).toMatch(/do not show/);
});

test("groups are compared again without doubtful values", () => {
  const doubtful = subject(100, 6, { vIndex: { ok: true, vIndexMs: 100, caution: "it fits badly" } });
  const found = report([...six, doubtful], { hasControls: true });
  expect(finding(found, "groups").n).toBe(7);
  expect(finding(found, "groups/without-doubtful")).toMatchObject({ n: 6, estimate: -10 });
});

test.each([
  ["no subject", [], /No subject has a V-index/],
  ["short recordings", [subject(0, 0), subject(0, 1)], /it is short/],
  ["maps only", [subject(0, 0, { vIndex: undefined })], /maps but no signals/],
  ["one value", [subject(20, 0), subject(0, 1)], /1 of 2 subjects has a value/],
  [
    "no sex or RR",
    six.map((one) => ({ ...one, sex: undefined, rrMs: undefined })),
    /do not fall into two groups/,
  ],
])("a study with %s says what is missing", (_, subjects, expected) => {
  const text = Object.values(report(subjects).text).join(" ");
  expect(text).toMatch(expected);
  expect(text).not.toMatch(/NaN|undefined/);
});

test("a large cohort is thinned for drawing only, and names nobody outside perSubject", () => {
  const { perSubject, ...rest } = report(
    Array.from({ length: 4100 }, (_, index) => subject(10 + (index % 37), index)),
  );
  expect(rest.values.n).toBe(4100);
  expect(perSubject.rows.length).toBeLessThanOrEqual(2000);
  expect(JSON.stringify(rest)).not.toContain("id-");
});
