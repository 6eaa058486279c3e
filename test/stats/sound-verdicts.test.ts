/** The Papers and Explore reports, checked in the good, unflagged recordings alone. */
import { expect, test } from "vitest";
import { withPool } from "../../loaders/analysis/pool.js";
import { enlistReportHelpers } from "../../loaders/analysis/report-helpers.js";
import { computeReports } from "../../loaders/analysis/report-thread.js";
import { assembleReports, reportJobNames, runReportJob } from "../../loaders/analysis/reports.js";
import { restrict } from "../../src/core/reports/restrict.js";
import { sourceOf } from "../support/reports.js";
import { formulaCohort } from "../vulnerability/cohorts.js";

/** A synthetic study in which RR follows the size of the maps only in the poor recordings, which are every third. */
const isPoor = (s) => s % 3 === 0;
const fields = (s) => ({
  isControl: s < 75,
  rrMs: 850 + (isPoor(s) ? 400 * Math.sin(2.9 * s) : 60 * Math.cos(7.7 * s * s)),
});
const plain = sourceOf(formulaCohort(90, { fields, hasControls: true }), { resamples: 99 });
const source = {
  ...plain,
  rows: plain.rows.map((row, s) => ({ ...row, quality: isPoor(s) ? "poor" : "good" })),
};
const reportsOf = (own) => computeReports(own, [], { synthetic: false });
const [all, alone] = [
  await reportsOf(source),
  await reportsOf(restrict(source, ({ quality }) => quality === "good")),
];
const claimsOf = ({ papers }) =>
  Object.values(papers.papers)
    .flatMap(({ claims }) => claims)
    .filter(({ result }) => result.ok);

test("each verdict on a paper comes with that of a study of the good recordings alone", () => {
  const expected = claimsOf(alone).map(({ verdict, because, result }) => ({ verdict, because, p: result.p }));
  expect(claimsOf(all).map(({ sound }) => sound)).toEqual(expected);
  const changed = claimsOf(all).filter(({ verdict, sound }) => verdict !== sound.verdict).length;
  expect(changed).toBeGreaterThan(0);
  expect(all.papers.summary[1]).toContain(
    `In the 50 good, unflagged recordings alone, ${8 - changed} of the 8 verdicts`,
  );
  expect(alone.papers.summary[1]).toBe("All the recordings used for these verdicts are good and unflagged.");
  expect(all.papers.findings.find(({ id }) => id === "papers/unflagged/vi-rr/vi_min").result.p).toBe(
    expected[0].p,
  );
});

test("so do the comparison of patients with controls and the analysis of an outcome", () => {
  const resultOf = ({ explore }, id) =>
    explore.findings.find((finding) => finding.id === `explore/${id}`).result;
  const [{ key }] = alone.explore.patients.measures[1].tests;
  for (const id of [`patients/vi_mean/${key}`, "outcome/logistic"])
    expect(resultOf(all, `unflagged/${id}`)).toEqual(resultOf(alone, id));
  expect(all.explore.summary.join(" ")).toContain("In the 60 good, unflagged recordings alone");
  const ids = Object.values(all).flatMap(({ findings }) => findings.map(({ id }) => id));
  expect(new Set(ids).size).toBe(ids.length);
});

test("the jobs give the same reports in any order, each with its own copy of the study", async () => {
  const results = {};
  for (const name of reportJobNames([]).reverse())
    results[name] = structuredClone(await runReportJob(name, structuredClone(source), []));
  expect(assembleReports(results, source, [], { synthetic: false })).toEqual(all);
});

test("a worker that takes some of the jobs changes no report", async () => {
  await withPool(2, async (pool) => {
    expect(enlistReportHelpers(pool, 90, 8)).toEqual([]);
    expect(enlistReportHelpers(pool, 3000, 2)).toEqual([]);
    const [help] = enlistReportHelpers(pool, 3000, 8);
    await pool.run("prepareReports");
    let share;
    function helpFirst(input) {
      // This thread is held back until the worker has taken three jobs.
      setImmediate(() => {
        for (let wait = 0; wait < 6000 && Atomics.load(input.board.taken, 0) < 3; wait++)
          Atomics.wait(input.board.taken, 0, Atomics.load(input.board.taken, 0), 10);
      });
      return (share = help(input));
    }
    expect(await computeReports(source, [], { synthetic: false, helpers: [helpFirst] })).toEqual(all);
    expect(Object.keys(await share).length).toBeGreaterThanOrEqual(3);
  });
});
