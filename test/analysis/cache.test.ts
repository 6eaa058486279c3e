import { cpSync, readFileSync, readdirSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { measureSubject } from "../../loaders/analysis/measure-subject.js";
import { planSubjects } from "../../loaders/analysis/recordings.js";
import { measureShard } from "../../loaders/analysis/shards.js";
import { lastingVersion } from "../../loaders/cache/hash.js";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { readStudy } from "../../loaders/study/study.js";
import { workspace } from "../../src/core/kernel/workspace.js";
import { pack, unpack } from "../../src/core/pack.js";
import { analyse } from "../support/analyse.js";
import { checkout, folderWith, readCsv, succeed } from "../support/cli.js";
import { beatCsv, formulaCohort, formulaStudy } from "../support/formula-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

function filesOf(analysis) {
  const folder = folderWith();
  return writeResultFiles(analysis, folder).map((name) => readFileSync(join(folder, name), "utf8"));
}

async function warmStudy() {
  const [study, cache] = [folderWith(formulaCohort()), folderWith()];
  const again = () => analyse(study, { cache });
  return { study, cache, again, cold: await again() };
}

describe("the cache", () => {
  test("a warm run measures nobody, and its files are those of a cold run and of a run without the cache", async () => {
    const { study, again, cold } = await warmStudy();
    const warm = await again();
    expect([cold.measuredCount, warm.measuredCount]).toEqual([8, 0]);
    expect(filesOf(warm)).toEqual(filesOf(cold));
    expect(filesOf(await analyse(study))).toEqual(filesOf(cold));
  });

  test("a changed recording alone is remeasured, even if its time stamp is the same", async () => {
    const { study, again, cold } = await warmStudy();
    const path = join(study, "s3.csv");
    const { atime, mtime } = statSync(path);
    writeFileSync(path, beatCsv(3, 2));
    utimesSync(path, atime, mtime);
    const next = await again();
    expect(next.measuredCount).toBe(1);
    expect(next.rows[3].t_max_mv).toBeCloseTo(2 * cold.rows[3].t_max_mv, 12);
    expect(filesOf(next)).toEqual(filesOf(await analyse(study)));
  });

  test("a file that is known by its version is remeasured when one digit changes behind the same size and time", async () => {
    const [study, cache] = [folderWith(formulaCohort()), folderWith()];
    const path = join(study, "s3.csv");
    utimesSync(path, 1e9, 1e9);
    // A file that has only just been written has no version.
    await sleep(80);
    const cold = await analyse(study, { cache });
    expect(cold.store.inputsOf(3)[0].version).toContain(" 1000000000000 ");
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(/^(380,-?0\.)(\d)/m, (_, start, digit) => start + (9 - digit)),
    );
    utimesSync(path, 1e9, 1e9);
    utimesSync(join(study, "s4.csv"), 2e9, 2e9);
    await sleep(80);
    const next = await analyse(study, { cache });
    expect(next.measuredCount).toBe(1);
    expect(next.rows[3].vi_mean).not.toBe(cold.rows[3].vi_mean);
    expect(filesOf(next)).toEqual(filesOf(await analyse(study)));
  });

  test("a file has no version where its times are coarse, or if it changed while it was read", () => {
    const stats = (ctimeMs) => ({ dev: 1, ino: 2, size: 3, mtimeMs: ctimeMs, ctimeMs });
    expect(lastingVersion(stats(5001.25), 9000)).toBeDefined();
    for (const ctimeMs of [4000, 5010, 8990.5, 9500.5])
      expect(lastingVersion(stats(ctimeMs), 9000)).toBeUndefined();
  });

  test("a change to the table or the study file changes the results, remeasuring only if it must", async () => {
    const { study, again, cold } = await warmStudy();
    writeFileSync(
      join(study, "subjects.csv"),
      formulaCohort({ cells: (s) => ({ rr_ms: 1000 - 9 * s * s }) })["subjects.csv"],
    );
    const newTable = await again();
    expect(newTable.reports["vi-rr"].findings).not.toEqual(cold.reports["vi-rr"].findings);
    writeFileSync(join(study, "study.yaml"), formulaStudy.replace("none", "none, alpha: free"));
    const newRule = await again();
    expect(newRule.rows.map(({ acceptable }) => acceptable)).toEqual(Array(8).fill(7));
    writeFileSync(join(study, "study.yaml"), formulaStudy.replace("mV", "uV"));
    const newUnit = await again();
    expect(newUnit.rows[0].t_max_mv).toBeCloseTo(cold.rows[0].t_max_mv / 1000, 12);
    expect([newTable, newRule, newUnit].map(({ measuredCount }) => measuredCount)).toEqual([0, 0, 8]);
  });

  test("a damaged entry is recomputed", async () => {
    const { cache, again, cold } = await warmStudy();
    readdirSync(cache).forEach((name, index) => {
      const bytes = readFileSync(join(cache, name));
      bytes[100] ^= 1;
      writeFileSync(join(cache, name), index % 2 ? bytes : bytes.subarray(0, 7 * index));
    });
    const next = await again();
    expect(next.measuredCount).toBe(8);
    expect(filesOf(next)).toEqual(filesOf(cold));
  });

  test("a change to the core changes the next results, and --no-cache leaves no cache", async () => {
    const [root, study, out, cache] = [folderWith(), folderWith(formulaCohort()), folderWith(), folderWith()];
    for (const part of ["cli", "data", "loaders", "src", "package.json", "observablehq.config.ts"]) {
      cpSync(join(checkout, part), join(root, part), { recursive: true });
    }
    symlinkSync(join(checkout, "node_modules"), join(root, "node_modules"), "junction");
    const run = (...flags) =>
      succeed(["analyze", study, "--out", out, ...flags], { root, env: { REPOLAR_CACHE: cache } });
    await run("--no-cache");
    expect(readdirSync(cache)).toEqual([]);
    await run();
    const before = Number(readCsv(out, "maps.csv")[0].value_mv_ms);
    const integrals = join(root, "src/core/maps/integrals.ts");
    const doubled = `export const integralMaps = (...all) => Object.fromEntries(
      Object.entries(original(...all)).map(([name, map]) => [name, map.map((value) => 2 * value)]));`;
    writeFileSync(
      integrals,
      readFileSync(integrals, "utf8").replace("export function integralMaps", "function original") + doubled,
    );
    await run();
    expect(Number(readCsv(out, "maps.csv")[0].value_mv_ms)).toBe(2 * before);
  });

  test("merged shards give a single run's bytes, and a lost shard is named and can be redone", async () => {
    const [folder, cache] = [folderWith({ ...formulaCohort(), "s4.csv": "broken" }), folderWith()];
    const shard = async (index) =>
      measureShard(await readStudy(folder), { index, count: 3 }, { cache, threads: 1 });
    await shard(1);
    await shard(3);
    await expect(analyse(folder, { cache, mergeShards: 3 })).rejects.toThrow(
      /shard 2\/3\. Run .*--shard 2\/3/,
    );
    await shard(2);
    expect(filesOf(await analyse(folder, { cache, mergeShards: 3 }))).toEqual(filesOf(await analyse(folder)));
  });
});

test("a study whose records lie in a temporary file has the same results and maps", async () => {
  const study = folderWith({ ...formulaCohort(), "s4.csv": "broken" });
  const [inMemory, shelved] = [await analyse(study), await analyse(study, { memoryBytes: 10_000 })];
  const isLazy = ({ acm }) => !!Object.getOwnPropertyDescriptor(acm, "cells").get;
  expect(shelved.cohort.subjects.map(isLazy)).toEqual([false, false, ...Array(5).fill(true)]);
  expect(filesOf(shelved)).toEqual(filesOf(inMemory));
  expect(unpack(pack(shelved.cohort))).toEqual(unpack(pack(inMemory.cohort)));
  expect(structuredClone(shelved.cohort)).toEqual(structuredClone(inMemory.cohort));
});

describeWithShared("the workspace", () => {
  test.each(["ptb-xl/all.yaml", "ptb", "torso"])(
    "holds nothing of what a subject of %s gives",
    async (name) => {
      const [{ job }] = await planSubjects(await readStudy(sharedPath(`data/${name}`)));
      const measurement = measureSubject(job);
      expect(measurement.outcome.measures.acm.ok).toBe(true);
      const before = pack(measurement);
      workspace().doubles.fill(NaN, 0, 2 ** 21);
      expect(Buffer.compare(pack(measurement), before)).toBe(0);
      // Nor does a result depend on what an earlier subject left there.
      expect(Buffer.compare(pack(measureSubject(job)), before)).toBe(0);
    },
  );
});

describeWithShared("threads", () => {
  test("any number of threads gives the same files", async () => {
    const study = folderWith({
      "study.yaml": JSON.stringify({
        subjects: {
          file: sharedPath("data/chapman/subjects.csv"),
          recording: sharedPath("data/chapman") + "/{recording}",
          where: { age: { max: 55 } },
        },
      }),
    });
    expect(filesOf(await analyse(study, { threads: 3 }))).toEqual(filesOf(await analyse(study)));
  });
});
