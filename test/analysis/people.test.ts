import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vulnerabilityIndices } from "../../src/core/index.js";
import { createRandom } from "../../src/core/random.js";
import { analyse } from "../support/analyse.js";
import { folderWith } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

/** Subjects s0 to s3 are recorded again as s8 to s11, on an earlier date for s0 and s2. */
const cells = (s) => ({
  patient_id: `${s % 8}.0`,
  seen: `2020-0${s < 8 ? 5 : s % 2 ? 9 : 1}-17`,
  arm: s >> 3,
});
const study = (keys, files = {}, more = () => ({})) =>
  analyse(
    folderWith({
      ...formulaCohort({ count: 12, cells: (s) => ({ ...cells(s), ...more(s) }), keys }),
      ...files,
    }),
  );
const reportedIds = ({ rows }) =>
  rows.filter((row) => row.reported === "yes").map(({ id }) => Number(id.slice(1)));
const byPerson = (rule = "") => `subjects: { person: patient_id${rule && `, per_person: ${rule}`} }\n`;

describe("people with several recordings", () => {
  test("a recording's indices are those of a study in which it is its person's only one", async () => {
    const { rows, info, reports } = await study(byPerson());
    expect(info.repeats).toEqual({ people: 8, recordings: 12, rule: "the first in the subject table" });
    const alone = async (ids) => await study(`subjects: { where: { id: [${ids.map((s) => `s${s}`)}] } }\n`);
    const [firsts, swapped] = [await alone([0, 1, 2, 3, 4, 5, 6, 7]), await alone([0, 2, 3, 4, 5, 6, 7, 9])];
    for (const [row, expected] of [
      [rows[1], firsts.rows[1]],
      [rows[9], swapped.rows[7]],
    ]) {
      expect(row.person).toBe("P2");
      for (const column of ["vi_min", "vi_mean", "vi_best", "acceptable", "departure_index"])
        expect(row[column], column).toBeCloseTo(expected[column], 10);
    }
    for (const page of ["vi-rr", "vi-age", "acm-sex", "papers"])
      expect(reports[page].findings, page).toEqual(firsts.reports[page].findings);
  });

  test.each([
    ["last", [4, 5, 6, 7, 8, 9, 10, 11]],
    ["{ lowest: seen }", [1, 3, 4, 5, 6, 7, 8, 10]],
    ["{ highest: seen }", [0, 2, 4, 5, 6, 7, 9, 11]],
  ])("per_person: %s chooses its recordings", async (rule, ids) => {
    expect(reportedIds(await study(byPerson(rule)))).toEqual(ids);
  });

  test("the next recording stands in for an excluded one, and a control's comes before a patient's", async () => {
    expect(reportedIds(await study(byPerson(), { "s0.csv": "broken" }))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    const trial = await study(`${byPerson("last")}controls: { where: { arm: 0 } }\n`);
    expect(reportedIds(trial)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(trial.reports.overview.counts.controls).toBe(8);
  });

  test("a repeating column is named when the key is missing, and a column of yes and no is not", async () => {
    const { info, rows } = await study("");
    expect(info.warnings).toContainEqual(
      expect.stringMatching(/"patient_id" has 8 values in 12 rows.*person: "patient_id"/),
    );
    expect(rows[0]).not.toHaveProperty("person");
    const unique = await study("", {}, (s) => ({ patient_id: s, patient: s % 2 }));
    expect(unique.info.warnings.join()).not.toContain("several recordings");
  });

  test("an empty cell is a person of its own, with a warning, and an ambiguous date is refused", async () => {
    const { info } = await study(byPerson(), {}, (s) => (s > 9 ? { patient_id: "" } : {}));
    expect(info.repeats.people).toBe(10);
    expect(info.warnings.join()).toContain("row 12: patient_id is empty in 2 rows");
    await expect(study(byPerson("{ lowest: seen }"), {}, () => ({ seen: "01/02/2020" }))).rejects.toThrow(
      /row 2: seen is "01\/02\/2020".*2024-01-31/s,
    );
    await expect(study("subjects: { per_person: last }\n")).rejects.toThrow("it needs subjects.person");
  });

  test("the repeatability of the RR interval follows from its formula", async () => {
    // Each second RR interval is 8 × 37 ms longer, less 10 ms for each step of s.
    const { reports } = await study(byPerson(), {}, (s) =>
      s > 7 ? { rr_ms: 700 + 37 * s - 10 * (s - 8) } : {},
    );
    const { icc, blandAltman } = reports.repeatability.tests.rr_ms;
    const differences = [296, 286, 276, 266];
    expect(blandAltman.estimate).toBeCloseTo(281, 10);
    expect(icc.withinSd.value).toBeCloseTo(Math.hypot(...differences) / Math.sqrt(8), 10);
    expect((await study("")).reports.repeatability.reason).toContain("subjects.person");
  });
});

test("nobody is compared with their own person, by the direct formula or by the kernel", () => {
  const property = fc.property(fc.integer(), fc.constantFrom(12, 450), (seed, count) => {
    const random = createRandom(seed);
    const map = () => Float64Array.from({ length: 9 }, () => random.normal());
    const subjects = Array.from({ length: count }, (_, at) => {
      const [qrs, stt] = [map(), map()];
      const integrals = { qrs, stt, qrst: qrs.map((value, point) => value + stt[point]) };
      return { integrals, isControl: true, person: `P${at >> 1}` };
    });
    const indices = vulnerabilityIndices(subjects, { alpha: "free" });
    const others = subjects
      .filter((_, at) => at % 2 === 0 && at !== 4)
      .map(({ integrals }) => ({ integrals, isControl: true }));
    const [expected] = vulnerabilityIndices([{ ...subjects[5], isControl: false }, ...others], {
      alpha: "free",
    });
    expect(indices.map(({ acceptable }) => acceptable)).toEqual(Array(count).fill(count / 2 - 1));
    expect(indices[5].viMean).toBeCloseTo(expected.viMean, 8);
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

describeWithShared("PTB-XL's patients with several ECGs", () => {
  test("per_person: best takes each person's highest quality score, and types get a kappa", async () => {
    const folder = sharedPath("data/ptb-xl-repeats");
    const subjects = {
      file: `${folder}/subjects.csv`,
      recording: `${folder}/{recording}`,
      person: "patient_id",
      per_person: "best",
    };
    const { rows, reports } = await analyse(folderWith({ "study.yaml": JSON.stringify({ subjects }) }));
    expect(rows.filter((row) => row.reported === "yes")).toHaveLength(25);
    // The flag for few controls lowers a score after the choice.
    const scored = rows.filter((row) => row.status === "ok" && !row.flags?.includes("few-controls"));
    for (const chosen of scored.filter((row) => row.reported === "yes")) {
      const own = scored.filter(({ person }) => person === chosen.person);
      expect(chosen.quality_score).toBe(Math.max(...own.map((row) => row.quality_score)));
    }
    const pairs = [...new Set(rows.map(({ person }) => person))]
      .map((person) => rows.filter((row) => row.person === person && row.status === "ok"))
      .filter((own) => own.length > 1);
    expect(reports.repeatability.tests.acm_type.kappa.agreement).toBeCloseTo(
      pairs.filter(([first, second]) => first.acm_type === second.acm_type).length / pairs.length,
      12,
    );
  });
});
