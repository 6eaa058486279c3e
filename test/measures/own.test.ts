import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { measureShard } from "../../loaders/analysis/shards.js";
import { ownMeasureFiles } from "../../loaders/measures/index.js";
import { provenanceOf } from "../../loaders/results/provenance.js";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { sha256 } from "../../loaders/cache/hash.js";
import { readStudy } from "../../loaders/study/study.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, repolar, succeed } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";

const measure = (column, compute) => `{ column: "${column}", label: "my ${column}", compute: ${compute} }`;
const file = (column, compute) => `export default ${measure(column, compute)};`;
const studyWith = (files, options) => folderWith({ ...formulaCohort({ count: 4, ...options }), ...files });

afterEach(() => vi.unstubAllEnvs());

describe("a study's own measures", () => {
  test("in TypeScript or JavaScript, with repolar's functions, reach the result files", async () => {
    const source = `import { mapAt, type Measure } from "repolar";
      import { summarise } from "repolar/stats";
      export default {
        column: "mean_j_mv", label: "mean J level", unit: "mV", meaning: "a test",
        compute: ({ beat, marks, projection }) => summarise([...mapAt(beat, marks.qrsOffsetMs, projection)]).n,
      } satisfies Measure;`;
    const list = `export default [${measure("rate", "({ rrMs }) => 60000 / rrMs")}, ${measure("top", "({ integrals }) => Math.max(...integrals.qrst)")}];`;
    const study = studyWith({ "measures/a.ts": source, "measures/b.js": list, "measures/notes.md": "" });
    const [before, out] = [readdirSync(study, { recursive: true }), folderWith()];
    await succeed(["analyze", study, "--out", out]);
    const rows = readCsv(out, "results.csv");
    expect(rows.columns.slice(-3)).toEqual(["mean_j_mv", "rate", "top"]);
    expect(rows[1]).toMatchObject({
      mean_j_mv: "10",
      rate: String(60000 / 737),
      top: rows[1].qrst_max_mv_ms,
    });
    expect(readCsv(out, "results-dictionary.csv").at(-3)).toMatchObject({
      label: "mean J level",
      unit: "mV",
      origin: "this study's own",
    });
    expect(readdirSync(study, { recursive: true })).toEqual(before);
  });

  test("are cached, and follow their file, its imports and the table's RR", async () => {
    const source = `import { factor } from "./helper.js";\n${file("mine", "({ rrMs }) => factor * rrMs")}`;
    const helper = 'import data from "../data.json"; export const factor = data.factor;';
    const study = studyWith({
      "measures/mine.js": source,
      "measures/helper.js": helper,
      "data.json": '{"factor": 2}',
    });
    const cache = folderWith();
    async function after(name, content) {
      if (name) writeFileSync(join(study, name), content);
      const analysis = await analyse(study, { cache });
      const hashes = provenanceOf(analysis, {}).inputs.filter(({ role }) => role.endsWith("measure mine"));
      return {
        measured: analysis.measuredCount,
        value: analysis.rows[0].mine,
        hashes: hashes.map((input) => input.sha256),
      };
    }
    const cold = await after();
    expect(cold).toEqual({ measured: 4, value: 1400, hashes: [sha256(source), expect.any(String)] });
    expect(await after()).toEqual({ ...cold, measured: 0 });
    expect(ownMeasureFiles(study)).toEqual(
      expect.arrayContaining([join(study, "data.json"), join(study, "measures")]),
    );

    const imported = await after("data.json", '{"factor": 3}');
    expect(imported).toMatchObject({ measured: 4, value: 2100 });
    expect(imported.hashes[1]).not.toBe(cold.hashes[1]);
    expect(await after("measures/mine.js", source.replace("* rrMs", "+ rrMs"))).toMatchObject({ value: 703 });
    const table = formulaCohort({ count: 4, cells: (s) => (s === 0 ? { rr_ms: 500 } : {}) })["subjects.csv"];
    expect(await after("subjects.csv", table)).toMatchObject({ measured: 1, value: 503 });
  });

  test("run in shards, and a merge refuses shards of an older measure", async () => {
    const [study, cache] = [studyWith({ "measures/m.js": file("mine", "() => 1") }), folderWith()];
    for (const index of [1, 2])
      await measureShard(await readStudy(study), { index, count: 2 }, { cache, threads: 1 });
    const merged = await analyse(study, { cache, mergeShards: 2 });
    expect([merged.measuredCount, ...merged.rows.map(({ mine }) => mine)]).toEqual([0, 1, 1, 1, 1]);
    writeFileSync(join(study, "measures/m.js"), file("mine", "() => 2"));
    await expect(analyse(study, { cache, mergeShards: 2 })).rejects.toThrow(/lacks subjects of shards/);
  });

  test("run in the worker threads", async () => {
    // The main thread dawdles until a worker has measured a subject.
    const source = `import { existsSync, writeFileSync } from "node:fs";
      import { isMainThread } from "node:worker_threads";
      const sign = new URL("../worked", import.meta.url);
      ${file(
        "in_worker",
        `() => {
          if (!isMainThread) writeFileSync(sign, "");
          else if (!existsSync(sign)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
          return Number(!isMainThread);
        }`,
      )}`;
    const { rows } = await analyse(studyWith({ "measures/m.js": source }, { count: 30 }), { threads: 2 });
    expect(new Set(rows.map((row) => row.in_worker))).toEqual(new Set([0, 1]));
  });

  test("that fail leave an empty cell with a reason, and spoil nothing else", async () => {
    const cases = {
      throws: [
        '() => { throw new Error("no luck in /home/someone/data/x.txt\\nsecond line"); }',
        /threw Error: no luck in x\.txt\./,
      ],
      throws_null: ["() => { throw null; }", /threw null/],
      nan: ["() => NaN", /returned NaN, not a finite number/],
      infinite: ["() => 1 / 0", /returned Infinity/],
      text: ['() => "12"', /returned text/],
      list: ["({ integrals }) => integrals.qrs", /returned a list/],
      truth: ["() => true", /returned true/],
      promise: ['async () => { throw new Error("late"); }', /returned a promise/],
      nothing: ["() => undefined", /gives no value/],
      explains: ['() => ({ ok: false, reason: "lead V9 is absent" })', /lead V9 is absent/],
    };
    const spoiler =
      "(all) => { all.integrals.qrst.fill(0); all.beat.leads[0].samplesMv.fill(0); all.projection.weights.fill(0); all.pointSet.names.reverse(); all.marks.tOffsetMs = 0; return 0; }";
    const list = [
      measure("spoils", spoiler),
      ...Object.entries(cases).map(([column, [compute]]) => measure(column, compute)),
      measure("top", "({ integrals }) => Math.max(...integrals.qrst)"),
      measure("some", "({ rrMs }) => (rrMs === 737 ? missing : 5)"),
    ];
    const { rows, info } = await analyse(studyWith({ "measures/m.js": `export default [${list}];` }));
    const plain = await analyse(studyWith({}));
    rows.forEach((row, s) => {
      expect(row).toMatchObject({
        ...plain.rows[s],
        notes: row.notes,
        spoils: 0,
        top: plain.rows[s].qrst_max_mv_ms,
      });
    });
    for (const [column, [, reason]] of Object.entries(cases)) {
      expect(rows[0][column]).toBeUndefined();
      expect(
        rows[0].notes
          .split(/(?=The \w+ could not)/)
          .find((note) => note.startsWith(`The ${column} could not be computed:`)),
      ).toMatch(reason);
    }
    expect(rows.map(({ some }) => some)).toEqual([5, undefined, 5, 5]);
    expect(info.warnings.filter((text) => text.includes("failed for"))).toHaveLength(9);
    expect(info.warnings.at(-1)).toMatch(
      /some failed for 1 of 4 subjects. For subject s1, measures\/m.js threw ReferenceError/,
    );
  });

  test("run on ready-made maps", async () => {
    const list = [
      measure("top", "({ integrals }) => Math.max(...integrals.qrst)"),
      measure("rate", "({ beat }) => beat.rateHz"),
    ];
    const study = folderWith({ "subjects.csv": "id\ns0\n", "measures/m.js": `export default [${list}];` });
    writeResultFiles(await analyse(studyWith({})), study);
    const [row] = (await analyse(study)).rows;
    expect(row.top).toBe(row.qrst_max_mv_ms);
    expect(row.notes).toMatch(/The rate could not be computed: .*TypeError.*ready-made maps have no beat/);
  });

  test.each([
    [file("qt_ms", "() => 1"), /measures\/m\.js: the column "qt_ms" has the name of one of repolar's own/],
    [file("QTc_Bazett_ms", "() => 1"), /name of one of repolar's own/],
    [file("notes", "() => 1"), /name of one of repolar's own/],
    [file("weight", "() => 1"), /name of a published column/],
    [file("first", "() => 1"), /measures\/m\.js: .* name of a measure in measures\/a\.js/],
    [file("my index", "() => 1"), /"my index" cannot name a column/],
    [file("constructor", "() => 1"), /cannot name a column/],
    [file("mine", "5"), /measure mine: compute is not a function/],
    ['export default { column: "mine", unit: 5, compute() {} };', /unit is not text/],
    ['export default { column: "mine", digits: -1, compute() {} };', /digits is not a whole number/],
    ["export const mine = 1;", /default export is not a measure/],
    ["\nexport default {", /measures\/m\.js, line 2: /],
    ['import "./absent.js";', /line 1: Could not resolve "\.\/absent\.js"\. Check the path/],
    ['import "absent";', /Install that package/],
    ['throw new Error("at once");', /loading it threw Error: at once/],
    ["await new Promise(() => {});", /await cannot be used outside a function/],
  ])("that are wrongly declared stop the analysis: %s", async (source, message) => {
    const options = { cells: () => ({ weight: 70 }), keys: "publish: { covariates: [weight] }\n" };
    const study = studyWith({ "measures/a.js": file("first", "() => 1"), "measures/m.js": source }, options);
    await expect(analyse(study)).rejects.toMatchObject({
      name: "RepolarError",
      message: expect.stringMatching(message),
    });
  });

  test("that never end stop the analysis, and leave nothing in the cache", async () => {
    const study = studyWith({ "measures/m.js": "for (;;);" });
    const { code, stderr } = await repolar(["analyze", study, "--out", folderWith()], {
      env: { REPOLAR_MEASURE_SECONDS: "0.2" },
    });
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/measures\/m\.js: loading it did not end within 0\.2 s/),
    ]);
    vi.stubEnv("REPOLAR_MEASURE_SECONDS", "0.5");
    writeFileSync(join(study, "measures/m.js"), file("mine", "() => { for (;;); }"));
    const cache = folderWith();
    await expect(analyse(study, { cache })).rejects.toThrow(/mine of s0\.csv did not end/);
    expect(readdirSync(cache)).toEqual([]);
  });
});
