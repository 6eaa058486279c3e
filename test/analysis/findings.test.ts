import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { mannWhitney } from "../../src/core/stats/index.js";
import { analyse } from "../support/analyse.js";
import { checkout, folderWith, readCsv } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";

const files = formulaCohort({ count: 12 });
const builtIn = (name) => readFileSync(join(checkout, "src/reports", `${name}.ts`), "utf8");
const hashOf = (text) => createHash("sha256").update(text).digest("hex");

async function resultsOf(study, options) {
  const out = folderWith();
  const analysis = await analyse(study, options);
  writeResultFiles(analysis, out);
  const [findings, provenance] = ["findings", "provenance"].map((name) =>
    JSON.parse(readFileSync(join(out, `${name}.json`), "utf8")),
  );
  const find = (id) => findings.findings.find((finding) => finding.id === id);
  return { analysis, rows: readCsv(out, "results.csv"), findings, provenance, find };
}

const study = folderWith(files);
const { rows, findings, provenance, find } = await resultsOf(study);

describe("findings.json", () => {
  test("keeps the id and the question of every finding of release 0.1.0", () => {
    // Made by that release: repolar analyze on this cohort, then jq -r '.findings[] | "\(.id): \(.question)"'.
    const released = readFileSync(new URL("fixtures/findings-0.1.0.txt", import.meta.url), "utf8");
    const lines = findings.findings.map(({ id, question }) => `${id}: ${question}`);
    expect(
      released
        .trim()
        .split("\n")
        .filter((line) => !lines.includes(line)),
    ).toEqual([]);
  });

  test("gives each test its page, method, n, estimate and p, or the reason for none", () => {
    expect(findings).toMatchObject({ format: 1, title: "Formula cohort", synthetic: false });
    expect(new Set(findings.findings.map(({ id }) => id)).size).toBe(findings.findings.length);
    const [number, text] = [expect.any(Number), expect.any(String)];
    for (const finding of findings.findings) {
      const outcome = finding.ok ? { estimate: number, p: number } : { reason: text };
      expect(finding).toMatchObject({ page: finding.id.split("/")[0], method: text, n: number, ...outcome });
    }
    expect(JSON.stringify(findings)).not.toMatch(/null|"band"|"s\d+"/);
  });

  test("has the least-squares slope of the rows of results.csv", () => {
    const scored = rows.filter(({ vi_min }) => vi_min);
    const [x, y] = ["rr_ms", "vi_min"].map((column) => scored.map((row) => Number(row[column])));
    const sum = (term) => x.reduce((total, _, at) => total + term(x[at], y[at]), 0);
    const n = x.length;
    const slope =
      (n * sum((x, y) => x * y) - sum((x) => x) * sum((_, y) => y)) /
      (n * sum((x) => x * x) - sum((x) => x) ** 2);
    expect(find("vi-rr/vi_min/slope")).toMatchObject({ n, estimate: expect.closeTo(slope, 10) });
  });
});

test("provenance.json holds the hash of every input and the settings, and no path", () => {
  const hashes = rows.map(({ id }) => hashOf(files[`${id}.csv`]));
  expect(provenance.recordings).toEqual(
    rows.map(({ id }, row) => ({ id, extension: ".csv", sha256: hashes[row] })),
  );
  expect(provenance.inputs).toEqual([
    { role: "study file", sha256: hashOf(files["study.yaml"]) },
    { role: "subject table", sha256: hashOf(files["subjects.csv"]) },
    { role: "all recordings", sha256: hashOf(hashes.join("\n")) },
  ]);
  expect(provenance.settings.analysis).toMatchObject({
    baseline: "none",
    resamples: 99,
    seed: 1,
    alpha: "reject",
  });
  expect(provenance.versions).toMatchObject({
    node: process.versions.node,
    code_sha256: expect.stringMatching(/^[0-9a-f]{64}$/),
  });
  expect(JSON.stringify(provenance)).not.toContain(study);
});

describe("a study's own analysis module", () => {
  test("replaces the test in findings.json, is hashed, is never stale, and leaves the papers' verdicts alone", async () => {
    const own = folderWith({ ...files, "pages/acm-sex.report.ts": builtIn("acm-sex") });
    const options = { cache: folderWith() };
    const copied = await resultsOf(own, options);
    const swapped = builtIn("acm-sex").replace(
      "stats.tTest(men, women, { equalVariance: true })",
      "stats.mannWhitney(men, women)",
    );
    writeFileSync(join(own, "pages/acm-sex.report.ts"), swapped);
    const edited = await resultsOf(own, options);

    const id = "acm-sex/acm_mean_r/t-test";
    const meanR = (sex) => rows.filter((row) => row.sex === sex).map((row) => Number(row.acm_mean_r));
    expect(copied.find(id)).toEqual(find(id));
    expect(edited.find(id)).toMatchObject({
      method: "Mann–Whitney test",
      p: mannWhitney(meanR("male"), meanR("female")).p,
    });
    expect(edited.find(`papers/built-in/${id}`).p).toBe(find(id).p);
    expect(edited.analysis.reports.papers.papers["acm-sex"].differences.join()).toContain(
      "has changed the analysis",
    );
    const hashIn = ({ provenance }) =>
      provenance.inputs.find(({ role }) => role === "analysis for acm-sex").sha256;
    expect(hashIn(edited)).not.toBe(hashIn(copied));
  });

  test("can be a new report, whose tests are listed by their paths", async () => {
    const module = `import { pearson } from "repolar/stats";
      export default ({ subjects }) => {
        const aged = subjects.filter((d) => d.age !== undefined);
        return { tests: { qt_ms: { byAge: pearson(aged.array("age"), aged.array("qt_ms")) } } };
      };`;
    const { find } = await resultsOf(folderWith({ ...files, "pages/qt.report.js": module }));
    expect(find("qt/qt_ms/by-age")).toMatchObject({ page: "qt", question: "qt_ms, by-age", n: 12 });
  });

  test.each(
    [
      ["export default () => {", /^pages\/vi-rr\.report\.ts, line 1: /],
      ["export const x = 1;", /^pages\/vi-rr\.report\.ts: its default export is not a function\. Correct/],
      ["export default () => missing();", /^pages\/vi-rr\.report\.ts: missing is not defined\. Correct/],
      ["export default async () => ({});", /must not be async/],
      ["export default () => ({ perSubject: { ids: ['s1'] } });", /perSubject\.ids is not an Arquero table/],
      [
        builtIn("vi-rr").replace('"role"]', '"wieght"]'),
        /^pages\/vi-rr\.report\.ts: there is no column "wieght"/,
      ],
    ].map(([module, expected]) => [expected, module]),
  )("with a fault gives %s", async (expected, module) => {
    const faulty = folderWith({ ...formulaCohort({ count: 6 }), "pages/vi-rr.report.ts": module });
    await expect(analyse(faulty)).rejects.toThrow(expected);
  });
});
