import { describe, expect, test } from "vitest";
import { galleryFiles } from "../../loaders/site/gallery-files.js";
import { cardLoader } from "../../src/components/gallery/card.js";
import { levelsOf, selectSubjects } from "../../src/components/gallery/selection.js";
import { defaultSettings } from "../../src/core/settings.js";
import { pack, unpack } from "../../src/core/pack.js";
import { summariseMaps } from "../../src/core/maps/summary.js";
import { differenceOfMaps } from "../../src/core/reports/gallery/group-maps.js";
import { galleryReport } from "../../src/core/reports/gallery/index.js";

const pointSet = { kind: "leads", key: "leads:a,b", names: ["a", "b"] };

function subject(value, fields = {}) {
  const [qrs, stt, qrst] = [1, 2, 3].map((times) => Float64Array.of(times * value, -1));
  return {
    id: `s${value}`,
    isControl: true,
    covariates: {},
    pointSet,
    integrals: { qrs, stt, qrst },
    ...fields,
  };
}

const reportOf = (subjects, settings = {}, hasControls = false) =>
  galleryReport({ pointSet, subjects, hasControls }, { ...defaultSettings, ...settings });
const outline = ({ groupings }) =>
  groupings.map(({ name, groups, leftOut }) => [
    name,
    groups.map(({ label, n }) => `${label} ${n}`),
    leftOut,
  ]);

describe("group maps", () => {
  test("hold each point's mean and sample SD", () => {
    // The squared deviations of these eight from 5 add up to 32.
    const { mean, sd } = summariseMaps([2, 4, 4, 4, 5, 5, 7, 9].map((value) => [value + 1e6, 0.1]));
    expect(mean[0]).toBeCloseTo(1e6 + 5, 8);
    expect(sd[0]).toBeCloseTo(Math.sqrt(32 / 7), 8);
    expect(sd[1]).toBe(0);
  });

  test("differ by the first less the second, in SDs pooled by degrees of freedom", () => {
    const group = (n, mean, sd) => ({ n, mean: Float64Array.of(mean), sd: Float64Array.of(sd) });
    const { difference, standardised } = differenceOfMaps(group(3, 10, 1), group(5, 16, 4));
    expect(difference[0]).toBe(-6);
    expect(standardised[0]).toBeCloseTo(-6 / Math.sqrt((2 * 1 + 4 * 16) / 6), 12);
    expect(differenceOfMaps(group(3, 1, 0), group(3, 2, 0)).standardised).toBeUndefined();
  });

  test("are made for each division that has two groups of three", () => {
    const subjects = [1, 2, 3, 4, 5, 6, 7].map((value) =>
      subject(value, {
        sex: value <= 3 ? "female" : value <= 6 ? "male" : undefined,
        age: 20 + value,
        isControl: value > 1,
        covariates: { drug: value % 2 ? "a" : "b" },
      }),
    );
    const report = reportOf(subjects, { groupBy: "drug", ageCut: 25 }, true);
    expect(outline(report)).toEqual([
      ["Whole cohort", ["All subjects 7"], 0],
      ["Sex", ["Women 3", "Men 3"], 1],
      ["Age", ["Aged under 25 years 4", "Aged 25 years and over 3"], 0],
      ["drug", ["a 4", "b 3"], 0],
    ]);
    expect(report.groupings[1].groups.map(({ maps }) => [maps.stt.mean[0], maps.stt.sd[0]])).toEqual([
      [4, 2],
      [10, 2],
    ]);
  });

  test("are tested point by point, and the tests are findings that name no subject", () => {
    const subjects = [1, 2, 3, 4, 5, 6, 7, 8].map((value) =>
      subject(value, { sex: value > 4 ? "male" : "female" }),
    );
    const { groupings, findings } = reportOf(subjects);
    // Of the 70 ways to halve eight subjects, this one and its mirror image are the most extreme.
    const expected = { significantPoints: ["a"], estimate: 12, p: 2 / 70 };
    expect(groupings[1].groups.map(({ tests }) => tests?.qrst)).toEqual([
      undefined,
      expect.objectContaining(expected),
    ]);
    expect(findings.map(({ id }) => id).join()).toBe(
      "gallery/sex/2-1/qrs,gallery/sex/2-1/stt,gallery/sex/2-1/qrst",
    );
    expect(findings[2]).toMatchObject({ question: "QRST maps by sex: Men minus Women", result: expected });
    expect(JSON.stringify({ groupings, findings })).not.toMatch(/"s\d"/);
  });

  test.each([0, 2])("are not made of %i subjects", (count) => {
    expect(reportOf([1, 2].slice(0, count).map((value) => subject(value))).groupings).toEqual([]);
  });
});

describe("the gallery's files", () => {
  const other = { kind: "leads", key: "leads:c,d", names: ["c", "d"] };

  test("lead from each included id to its own maps, one small file at a time", async () => {
    const all = Array.from({ length: 60 }, (_, index) =>
      subject(index + 1, index === 31 ? { pointSet: other } : {}),
    );
    const included = all.filter((_, index) => index % 7 !== 0);
    const files = galleryFiles(included);
    const asked = [];
    const load = async (name) => (asked.push(name), unpack(pack(files[name])));
    const index = await load("gallery/index");
    const loadCard = cardLoader({ subjects: all, load }, index);
    for (const { id, integrals, pointSet } of included) {
      const card = await loadCard(id);
      expect([card.maps.qrst[0], index.scales[card.scale].pointSet.key]).toEqual([
        integrals.qrst[0],
        pointSet.key,
      ]);
    }
    expect(new Set(asked).size).toBe(1 + Math.ceil(included.length / 12));
    expect([await loadCard("s1"), await loadCard("s8")]).toEqual([undefined, undefined]);
  });

  test("keep one wrongly scaled subject from setting the shared scale", () => {
    const subjects = [...Array.from({ length: 40 }, () => subject(5)), subject(5000)];
    expect(galleryFiles(subjects)["gallery/index"].scales[0].limits).toEqual({ qrs: 5, stt: 10, qrst: 15 });
  });
});

describe("choosing cards", () => {
  const rows = [
    { id: "s10", status: "ok", sex: "male", vi_min: 10, ward: "East" },
    { id: "s9", status: "excluded", sex: "male", reason: "The file is truncated." },
    { id: "s2", status: "ok", sex: "female", vi_min: 9, ward: "West" },
  ];
  const ids = (choice) =>
    selectSubjects(rows, ["ward"], { search: "", filters: [], sort: "", descending: false, ...choice }).map(
      ({ id }) => id,
    );

  test("sorts numbers and numbered ids by value, with absent values last either way", () => {
    expect(ids({ sort: "id" })).toEqual(["s2", "s9", "s10"]);
    expect(ids({ sort: "vi_min" })).toEqual(["s2", "s10", "s9"]);
    expect(ids({ sort: "vi_min", descending: true })).toEqual(["s10", "s2", "s9"]);
  });

  test("searches reasons and covariates, within the filters", () => {
    expect(ids({ search: "TRUNC" })).toEqual(["s9"]);
    expect(ids({ search: "st", filters: [["sex", "male"]] })).toEqual(["s10"]);
  });

  test("offers no filter that would keep everyone", () => {
    expect(levelsOf(rows, "sex")).toEqual([
      ["female", 1],
      ["male", 2],
    ]);
    expect(levelsOf(rows.slice(0, 2), "sex")).toEqual([]);
  });
});
