import { cpSync, readdirSync, readFileSync, renameSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { sha256OfFile } from "../../loaders/cache/hash.js";
import { listFiles, removeTree } from "../../loaders/files.js";
import { writeWfdb } from "../../loaders/formats/index.js";
import { loadSimulationRun } from "../../loaders/simulation/index.js";
import { readCheckpoint } from "../../loaders/simulation/job-store.js";
import { jobsOf } from "../../loaders/simulation/jobs.js";
import { planSimulation } from "../../loaders/simulation/plan.js";
import { simulate } from "../../loaders/simulation/simulate.js";
import { folderWith, readCsv, repolar, startRepolar, succeed } from "../support/cli.js";
import { describeWithShared } from "../support/shared.js";
import { largestDifference, reference } from "./support.js";

const small = `
slab: {spacing_cm: 0.05, length_cm: 2.5, match_velocity: false}
stimulus: {patches: [{from_cm: 0, to_cm: 0.5}]}
steps: {upstroke_ms: 0.05, plateau_ms: 0.5, activation_end_ms: 80}
conductor: {mesh_in_slab_cm: 0.2, mesh_outside_cm: 0.6}
pacing: {duration_s: 12, sd_rr_ms: 20}
analysis: {beats: 12, warm_up_beats: 3}
`;
const hashes = (folder) =>
  Object.fromEntries(listFiles(folder).map((file) => [file, sha256OfFile(join(folder, file))]));
const plan = async (text, request = {}) =>
  planSimulation({ parameters: join(folderWith({ "p.yaml": text }), "p.yaml"), ...request }, () => {});

describeWithShared("repolar simulate --preset strand", () => {
  test("gives Myokit's activation and repolarisation times within 0.5 ms", async () => {
    const out = folderWith();
    await succeed(["simulate", "--preset", "strand", "--out", out]);
    const [nodes, expected] = [readCsv(out, "nodes.csv"), reference("strand-reference.csv")];
    expect(nodes.columns).toEqual(["x_cm", "t_activation_ms", "t_repol_ms"]);
    expect(nodes.map((node) => +node.x_cm)).toEqual(expected.map((node) => node.x_cm));
    for (const column of nodes.columns.slice(1)) {
      expect(
        largestDifference(...[nodes, expected].map((rows) => rows.map((row) => +row[column]))),
      ).toBeLessThan(0.5);
    }
  });
});

describe("a small experiment", () => {
  let parameters, single;
  const command = (out, ...flags) => [
    "simulate",
    "--parameters",
    parameters,
    "--seed",
    "7",
    "--out",
    out,
    ...flags,
  ];
  beforeAll(async () => {
    parameters = join(folderWith({ "small.yaml": small }), "small.yaml");
    single = folderWith();
    await succeed(command(single, "--threads", "1"));
  });

  test("writes a row for each strategy, case and lead, in which equation 4 gives V within 5%", () => {
    const leads = readCsv(single, "leads.csv");
    expect(leads.columns.join()).toBe(
      "strategy,case,lead,s_theta_ms,v_theory_ms,b1_ms2,b2_ms2,v_estimate_ms",
    );
    expect(leads).toHaveLength(2 * 4 * 12);
    for (const lead of leads.filter((row) => row.case !== "3*")) {
      expect(Math.sqrt(+lead.b1_ms2 + lead.s_theta_ms ** 2 + +lead.b2_ms2) / lead.v_theory_ms).toBeCloseTo(
        1,
        1,
      );
    }
    expect(
      readCsv(single, "table.csv")
        .map((row) => row.case + row.strategy)
        .join(),
    ).toBe("1A,2A,3A,3*A,1B,2B,3B,3*B");
  });

  test("is a synthetic study whose recordings have the simulated rate", async () => {
    const out = folderWith();
    await succeed(["analyze", single, "--out", out]);
    const results = readCsv(out, "results.csv");
    expect(results.map(({ id, status }) => `${id} ${status}`).join()).toBe(
      "1A ok,2A ok,3A ok,1B ok,2B ok,3B ok",
    );
    expect(+results[0].rr_ms).toBeCloseTo(800, 0);
    expect(readFileSync(join(single, "study.yaml"), "utf8")).toContain("synthetic: true");
    expect((await loadSimulationRun(single)).seed).toBe(7);
  });

  test("its run.yaml names the same jobs again", () => {
    const { main } = planSimulation({ parameters: join(single, "run.yaml") }, () => {});
    expect(jobsOf(main, single).map((job) => readCheckpoint(job).beatsDone)).toEqual([15, 16, 16]);
  });

  test("takes up the checkpoints of release 0.1.0", () => {
    const out = folderWith();
    cpSync(single, out, { recursive: true });
    const { main } = planSimulation({ parameters, seed: 7 }, () => {});
    for (const { folder } of jobsOf(main, out)) renameSync(folder, folder.replace(/v2(?=-seed)/, "v1"));
    expect(readdirSync(join(out, "checkpoints")).join()).toMatch(/^v1-.*,v1-.*,v1-/);
    expect(jobsOf(main, out).map((job) => readCheckpoint(job).beatsDone)).toEqual([15, 16, 16]);
  });

  test("gives the same bytes in shards, on several threads, after a kill and after damage", async () => {
    const out = folderWith();
    const planned = planSimulation({ parameters, seed: 7 }, () => {});
    const jobs = jobsOf(planned.main, out);
    // Two threads share the slab of case 2, and are killed part of the way through.
    // On a busy machine the kill can come too late, and is tried again.
    for (let tries = 0; tries < 5 && !readCheckpoint(jobs[1])?.state; tries++) {
      removeTree(jobs[1].folder);
      const { child, ended } = startRepolar(command(out, "--shard", "2/2", "--threads", "2"));
      while (!readCheckpoint(jobs[1]) && child.exitCode === null) await sleep(5);
      child.kill("SIGKILL");
      await ended;
    }
    expect(readCheckpoint(jobs[1]).beatsDone).toBeLessThan(16);
    await succeed(command(out, "--shard", "1/2"));

    const early = await repolar(command(out, "--merge", "2"));
    expect(early.code).toBe(1);
    expect(early.stderr).toContain("shard 2/2 is not finished (case 2 with seed 7 at 0.05 cm)");
    await succeed(command(out, "--shard", "2/2", "--threads", "1"));
    await succeed(command(out, "--merge", "2"));
    expect(hashes(out)).toEqual(hashes(single));

    truncateSync(join(jobs[0].folder, "ecg.f32"), 1000);
    await expect(simulate(planned, out, { merge: 2 })).rejects.toThrow("shard 1/2 is not finished");
  });
});

test("--out refuses a folder that repolar did not make, and leaves it as it is", async () => {
  const out = folderWith({ "study.yaml": "title: Mine" });
  await expect(simulate(await plan(small), out)).rejects.toThrow("not a simulation that repolar made");
  expect(readdirSync(out)).toEqual(["study.yaml"]);
});

test.each([
  ["slab: {spacng_cm: 0.1}", /line 1.*Did you mean "spacing_cm"/],
  ["slab: {spacing_cm: 0.07}", /does not divide a slab of 1 by 7.5 cm/],
  ["steps: {plateau_ms: 0.3}", /time steps do not fit/],
  ["conductor: {slab_offset_y_cm: 4}", /does not lie well inside the disc/],
  ["comparisons: [{seed: 2}, {slab: {length_cm: 3}}]", /comparison 2: a stimulus patch/],
  ["pacing: {duration_s: 60}", /75 beats, but its last 200/],
  ["pacing: {fixed_rr_ms: 300}", /RR interval 1 of case 1 is 300 ms/],
  ["format: 99", /Upgrade repolar/],
])("the parameters %s are refused with their cause", async (text, message) => {
  await expect(plan(text).then((planned) => simulate(planned, folderWith()))).rejects.toThrow(message);
});

test("flags win over the file and the file over the preset, and --seeds adds comparisons", async () => {
  const { main, comparisons } = await plan("preset: paper\nseed: 3\nchannels: {count: 200}", {
    preset: "standard",
    seeds: 3,
  });
  expect(main.parameters.slab.spacingCm).toBe(0.025);
  expect(main.parameters.channels).toEqual({ count: 200, variation: 0.3 });
  expect([main, ...comparisons].map(({ seed }) => seed)).toEqual([3, 4, 5]);
});

describe("RR intervals", () => {
  const fromFile = async (text) =>
    (await plan("", { rr: join(folderWith({ "rr.csv": text }), "rr.csv") })).main.parameters.pacing
      .measuredRrMs;

  test("come from a column or a bare list, and never in guessed units", async () => {
    expect(await fromFile("beat,RR (ms)\n1,810\n2,795.5\n")).toEqual([810, 795.5]);
    expect(await fromFile("810\n790\n810\n")).toEqual([810, 790, 810]);
    await expect(fromFile("rr_ms\n0.81\n")).rejects.toThrow(/line 2: "0.81" is not an RR interval/);
  });

  test("come from the beats of a recording", async () => {
    const timesMs = [500, 1300, 2080, 2900, 3690, 4500];
    const wave = (ms, centre, width) => Math.exp(-(((ms - centre) / width) ** 2));
    const samplesMv = Float64Array.from({ length: 5200 }, (_, ms) =>
      timesMs.reduce((sum, beatMs) => sum + wave(ms, beatMs, 12) + 0.3 * wave(ms, beatMs + 260, 45), 0),
    );
    const rrFrom = writeWfdb(folderWith(), "ecg", {
      rateHz: 1000,
      startMs: 0,
      leads: [{ name: "II", samplesMv }],
    });
    expect((await plan("", { rrFrom })).main.parameters.pacing.measuredRrMs).toEqual([
      800, 780, 820, 790, 810,
    ]);
  });
});
