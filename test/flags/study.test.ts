import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { printSummary } from "../../cli/summary.js";
import { measureShard } from "../../loaders/analysis/shards.js";
import { openCache } from "../../loaders/cache/cache.js";
import { openRecording, writeWfdb } from "../../loaders/formats/index.js";
import { parseStudyFile } from "../../loaders/study/study-file.js";
import { readStudy } from "../../loaders/study/study.js";
import { hasFewControls } from "../../src/core/cohort/few-controls.js";
import { varyingColumns } from "../../src/core/reports/explore/columns.js";
import { undoExchanges } from "../../src/core/signal/exchanges.js";
import { analyse } from "../support/analyse.js";
import { folderWith } from "../support/cli.js";
import { beatCsv, formulaCohort } from "../support/formula-cohort.js";
import { rhythmCohort } from "../support/rhythm-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

/** Twelve synthetic beats of one shape and rising size, so that a control is acceptable only to a smaller subject. */
function ladder({ recordings = "", analysis = "", keys = "", cells = () => ({}) } = {}) {
  const marks = { qrs_onset_ms: 100, qrs_offset_ms: 195, t_offset_ms: 480 };
  const files = formulaCohort({
    count: 12,
    cells: (s) => ({ ...marks, hp: s % 2 ? 0.5 : 0.05, ...cells(s) }),
  });
  const [head, ...lines] = beatCsv(0).split("\n");
  for (let s = 0; s < 12; s++) {
    const scaled = lines.map((line) => {
      const [ms, ...values] = line.split(",").map(Number);
      return [ms, ...values.map((mv) => mv * (ms > 220 ? 1 + s / 10 : 1))].join();
    });
    files[`s${s}.csv`] = [head, ...scaled].join("\n");
  }
  files["study.yaml"] =
    `recordings: { unit: mV, ${recordings} }\nanalysis: { baseline: none, resamples: 99, ${analysis} }\n${keys}`;
  return folderWith(files);
}

const idsWith = (rows, flag) =>
  rows.filter(({ flags }) => flags?.split(";").includes(flag)).map(({ id }) => id);
const excludedIn = (rows) => rows.filter(({ status }) => status === "excluded").map(({ id }) => id);

describe("few acceptable controls", () => {
  test("are judged by count and by share, so a small study is not flagged as a whole", () => {
    const cases = [
      [4, 20],
      [5, 1000],
      [4, 19],
      [1, 5],
      [1, 4],
      [0, 3],
      [0, 0],
    ];
    expect(cases.map((own) => hasFewControls(...own))).toEqual([
      true,
      false,
      false,
      true,
      false,
      true,
      false,
    ]);
  });

  test("lower the grade of the largest T waves, and exclude nobody unasked", async () => {
    const { rows, cohorts, info } = await analyse(ladder());
    expect(rows.map(({ acceptable }) => acceptable)).toEqual([11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
    expect(idsWith(rows, "few-controls")).toEqual(["s9", "s10", "s11"]);
    expect([rows[8].quality, rows[9].quality, cohorts[0].subjects[9].values.quality]).toEqual([
      "good",
      "fair",
      "fair",
    ]);
    expect(rows[9].notes).toContain("only 2 of 11 controls");
    expect([excludedIn(rows), info.warnings]).toEqual([[], []]);
  });

  test.each(["few-controls", "[fair]"])(
    "are excluded once by %s, and are then nobody's controls",
    async (rule) => {
      const { rows, info } = await analyse(ladder({ analysis: `exclude: ${rule}` }));
      expect(excludedIn(rows)).toEqual(["s9", "s10", "s11"]);
      expect(rows[9]).toMatchObject({
        flags: "few-controls",
        reason: expect.stringContaining("analysis.exclude"),
      });
      expect(rows[0].acceptable).toBe(8);
      expect(idsWith(rows.slice(0, 9), "few-controls")).toEqual(["s7", "s8"]);
      expect(info.screening.excluded).toBe(3);
      expect(info.warnings.join()).toContain("2 more subjects");
    },
  );

  test("get one warning in a study where everybody has few", async () => {
    const { info } = await analyse(ladder({ keys: "controls: { where: { age: { min: 26 } } }" }));
    expect(info.warnings.join()).toContain("With only 4 controls");
  });
});

describe("a recorder's high-pass", () => {
  test("is flagged above 0.05 Hz, with a warning for the groups that it divides", async () => {
    const analysis = await analyse(ladder({ recordings: "high_pass_hz: hp", analysis: "age_cut: 24" }));
    expect(idsWith(analysis.rows, "high-pass")).toEqual(["s1", "s3", "s5", "s7", "s9", "s11"]);
    expect(analysis.rows[9].flags).toBe("high-pass;few-controls");
    expect(analysis.info.warnings).toEqual([
      expect.stringMatching(/by sex .* 0 of 6 \(male\) and 6 of 6 \(female\)/),
    ]);

    const printed = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => printed.mockRestore());
    printSummary(analysis);
    expect(printed.mock.calls.join("\n")).toMatch(
      /Flagged high-pass .*: 6 included[^]*6 flagged controls \(s1, /,
    );
  });

  test("makes every V-index doubtful, whatever the T wave looks like", async () => {
    async function doubtful(filter) {
      const files = rhythmCohort();
      files["study.yaml"] =
        `${files["study.yaml"].replace("unit: mV", `unit: mV, ${filter}`)}subjects: { where: { age: 18, sex: M } }`;
      const { rows } = await analyse(folderWith(files));
      return rows.filter(({ notes }) => notes?.includes("may not measure a spread")).length;
    }
    expect(await doubtful("high_pass_hz: 0.5")).toBe(3);
    expect(await doubtful("high_pass_hz: 0.5, high_pass_zero_phase: true")).toBeLessThan(3);
  });

  test("is not flagged if it is zero-phase", async () => {
    const { rows, info } = await analyse(
      ladder({ recordings: "high_pass_hz: 0.5, high_pass_zero_phase: true" }),
    );
    expect([idsWith(rows, "high-pass"), info.warnings]).toEqual([[], []]);
    expect(info.screening.filters).toEqual([
      { filter: "a zero-phase high-pass filter at 0.5 Hz", subjects: 12 },
    ]);
  });

  test("excludes the same subjects through shards, and a change of the rule measures nobody again", async () => {
    const study = ladder({ recordings: "high_pass_hz: hp", analysis: "exclude: [high-pass]" });
    const cache = openCache(folderWith());
    for (const index of [1, 2])
      await measureShard(await readStudy(study), { index, count: 2 }, { cache, threads: 1 });
    const merged = await analyse(study, { cache, mergeShards: 2 });
    expect(merged.rows).toEqual((await analyse(study)).rows);
    expect([excludedIn(merged.rows).length, merged.rows[0].acceptable]).toEqual([6, 5]);

    const path = join(study, "study.yaml");
    const edit = (from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
    edit("[high-pass]", "[]");
    const all = await analyse(study, { cache });
    expect([all.measuredCount, all.rows[0].acceptable]).toEqual([0, 11]);
    edit("high_pass_hz: hp", "high_pass_hz: 0");
    expect(idsWith((await analyse(study, { cache })).rows, "high-pass")).toEqual([]);
  });
});

test("a covariate called flags keeps its name, and Explore offers it but not ours", async () => {
  const { rows, info } = await analyse(
    ladder({ cells: (s) => ({ flags: `f${s % 2}` }), keys: "publish: { covariates: [flags] }" }),
  );
  expect(rows[9]).toMatchObject({ flags: "f1", repolar_flags: "few-controls" });
  const names = varyingColumns(rows, info.measures).map(({ name }) => name);
  expect(names.filter((name) => name.includes("flags"))).toEqual(["flags"]);
});

test.each([
  ["analysis:\n  exclude: [paced, wide_qrs]", /line 2.*"wide_qrs".*Did you mean "wide-qrs"/],
  ["analysis:\n  exclude: pased", /"pased".*Did you mean "paced"/],
  ["analysis:\n  exclude: [atrial]", /Choose from: swapped-electrodes, .*poor/],
  ["recordings: { high_pass_hz: -1 }", /high_pass_hz is -1/],
  ["recordings: { invert_high_pass: true, high_pass_zero_phase: true }", /would distort/],
  ["recordings: { invert_high_pass: true }\nanalysis: { baseline: none }", /drift/],
])("the study file %j is refused", (text, message) => {
  expect(() => parseStudyFile(text, "study.yaml")).toThrow(message);
});

describeWithShared("real recordings", () => {
  const read = (path, samples = Infinity, options = {}) =>
    openRecording(sharedPath(path), options).read(0, samples);
  function studyOf(recordings, files = {}) {
    const ids = Object.keys(recordings);
    const folder = folderWith({
      "subjects.csv": `id,recording\n${ids.map((id) => `${id},${id}.hea`).join("\n")}`,
      ...files,
    });
    for (const id of ids) writeWfdb(folder, id, recordings[id]);
    return folder;
  }
  const review = (folder, subject) =>
    writeFileSync(join(folder, "review.json"), JSON.stringify({ format: 2, subjects: [subject] }));
  const rowOf = async (...parameters) => (await analyse(...parameters)).rows[0];
  const control = () => read("data/ptb/patient105/s0303lre.hea", 62_000);

  test("an undone exchange gives the original's results in every window, in spite of the cache", async () => {
    const keys = {
      "study.yaml":
        "analysis: { resamples: 99, v_index: { window_s: 30, min_beats: 10, rr_tolerance_ms: 80 } }",
    };
    const faults = [
      ["RA", "LL"],
      ["V1", "V3"],
    ];
    const plain = studyOf({ a: control() }, keys);
    review(plain, { id: "a", bad_leads: ["vx"] });
    const truth = await rowOf(plain);
    const study = studyOf({ a: undoExchanges(control(), faults) }, keys);
    const cache = openCache(folderWith());
    review(study, { id: "a", bad_leads: ["vx"] });
    expect(await rowOf(study, { cache })).toMatchObject({ flags: "swapped-electrodes", quality: "poor" });

    review(study, { id: "a", undo: faults, bad_leads: ["vx"] });
    const { rows, info } = await analyse(study, { cache });
    expect(rows[0].flags).toBeUndefined();
    expect(rows[0].notes).toContain("The V1 and V3 electrodes were exchanged on request");
    expect(info.screening.undone).toHaveLength(2);
    for (const column of ["qt_ms", "qrst_max_mv_ms", "v_index_ms", "v_index_high_ms"])
      expect(rows[0][column] / truth[column], column).toBeCloseTo(1, 2);

    review(study, { id: "a", undo: [["V1", "V9"]] });
    expect((await rowOf(study)).reason).toMatch(/no lead V9.*review file/);
  });

  test("inverting a stated first-order high-pass restores the ST-T map", async () => {
    const original = read("data/ptb/patient105/s0303lre.hea", 10_000);
    // An RC filter at 0.5 Hz: the signal less its running exponential mean.
    const leads = original.leads.map(({ name, samplesMv }) => {
      let level = samplesMv[0];
      return {
        name,
        samplesMv: samplesMv.map((mv) => mv - (level += ((mv - level) * Math.PI) / original.rateHz)),
      };
    });
    const sttOf = async (recording, keys) =>
      (await analyse(studyOf({ a: recording }, { "study.yaml": `recordings: { ${keys} }` }))).cohorts[0]
        .subjects[0].integrals.stt;
    const truth = await sttOf(original, "");
    const error = async (keys) =>
      Math.hypot(...(await sttOf({ ...original, leads }, keys)).map((value, i) => value - truth[i])) /
      Math.hypot(...truth);
    expect(await error("high_pass_hz: 0.5")).toBeGreaterThan(0.15);
    expect(await error("high_pass_hz: 0.5, invert_high_pass: true")).toBeLessThan(0.03);
  });

  test("exchanged torso electrodes are flagged, named and can be undone", async () => {
    const torso = read("data/torso/nijmegen-a.csv", Infinity, { unit: "mV" });
    const peaks = torso.leads.map(({ samplesMv }) => samplesMv.reduce((sum, mv) => sum + mv, 0));
    const pair = [Math.max(...peaks), Math.min(...peaks)].map(
      (peak) => torso.leads[peaks.indexOf(peak)].name,
    );
    const study = studyOf(
      { a: undoExchanges(torso, [pair]) },
      {
        "study.yaml": "recordings: { layout: layout.csv }",
        "layout.csv": readFileSync(sharedPath("data/torso/nijmegen-a.layout.csv")),
      },
    );
    const flagged = await rowOf(study);
    expect(flagged).toMatchObject({ flags: "swapped-electrodes", quality: "poor" });
    expect(/The (\S+) and (\S+) electrodes seem/.exec(flagged.notes).slice(1).sort()).toEqual(
      pair.toSorted(),
    );
    review(study, { id: "a", undo: [pair] });
    expect((await rowOf(study)).flags).toBeUndefined();
  });
});
