import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, succeed } from "../support/cli.js";
import { beatCsv, formulaCohort } from "../support/formula-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import reference from "./fixtures/reference.json";

describe("result files", () => {
  test("the command's indices and maps equal NumPy's to 1e-9, and the study's folder is not written to", async () => {
    const files = formulaCohort();
    const [study, out] = [folderWith(files), folderWith()];
    const { stdout } = await succeed(["analyze", study, "--out", out]);
    const [results, maps, beats] = ["results.csv", "maps.csv", "beats.csv"].map((name) => readCsv(out, name));
    reference.forEach(({ columns, qrst }, s) => {
      for (const [column, value] of Object.entries(columns)) {
        if (typeof value === "string") expect(results[s][column]).toBe(value);
        else expect(Math.abs(results[s][column] - value), `${column} of s${s}`).toBeLessThan(1e-9);
      }
      if (columns.acceptable === 0) expect(results[s]).toMatchObject({ status: "ok", vi_min: "", alpha: "" });
      const ours = maps.filter(({ id, interval }) => id === `s${s}` && interval === "QRST");
      expect(ours).toHaveLength(qrst.length);
      ours.forEach(({ value_mv_ms }, point) => expect(value_mv_ms - qrst[point]).toBeCloseTo(0, 9));
    });
    expect(results[1]).toMatchObject({
      sex: "female",
      age: "19",
      rr_ms: "737",
      marks: "manual",
      v_index_ms: "",
    });
    expect(beats[0]).toMatchObject({ id: "s0", qrs_onset_ms: "100.3", t_offset_ms: "480.25", used: "true" });
    expect(readdirSync(study).sort()).toEqual(Object.keys(files).sort());
    expect(stdout).toBe("");
  });

  test("only the named controls serve as controls", async () => {
    const keys = "controls: { where: { arm: healthy } }\n";
    const { rows } = await analyse(
      folderWith(formulaCohort({ keys, cells: (s) => ({ arm: s > 5 ? "Healthy" : "ill" }) })),
    );
    expect(rows.map(({ role }) => role)).toEqual([...Array(6).fill("patient"), "control", "control"]);
    const used = new Set(rows.flatMap(({ vi_min_control }) => vi_min_control ?? []));
    expect(used.size).toBeGreaterThan(0);
    expect(["s6", "s7"]).toEqual(expect.arrayContaining([...used]));
  });

  test("maps.csv read back as ready-made maps gives the same indices", async () => {
    const folder = folderWith();
    const measured = await analyse(folderWith(formulaCohort()));
    writeResultFiles(measured, folder);
    writeFileSync(
      join(folder, "subjects.csv"),
      ["id", ...measured.rows.map(({ id }) => id), "absent"].join("\n"),
    );
    const readyMade = await analyse(folder);
    expect(readyMade.rows.slice(0, -1).map((row) => row.vi_mean)).toEqual(
      measured.rows.map((row) => row.vi_mean),
    );
    expect(readyMade.rows.at(-1)).toMatchObject({
      status: "excluded",
      reason: expect.stringContaining("maps.csv"),
    });
    expect(() => writeResultFiles(readyMade, folder)).toThrow(/would overwrite/);
  });

  test("subjects on different leads are never compared", async () => {
    const files = formulaCohort();
    files["s7.csv"] = files["s7.csv"].replace("e9", "e10");
    const { rows, info } = await analyse(folderWith(files));
    expect(rows[7]).toMatchObject({ status: "ok", acceptable: 0 });
    expect(rows.map((row) => row.vi_min_control)).not.toContain("s7");
    expect(info.otherPointSets).toMatchObject([{ subjects: 1 }]);
  });

  test("a recording listed twice or copied is excluded the second time", async () => {
    const files = formulaCohort({ count: 4 });
    const again = (id, file) => `\n${id},${file},30,M,800,100.3,195.5,480.25`;
    files["subjects.csv"] += again("twice", "s0.csv") + again("copied", "copy.csv");
    const { rows } = await analyse(folderWith({ ...files, "copy.csv": beatCsv(0) }));
    expect(rows.map(({ status }) => status)).toEqual([...Array(4).fill("ok"), "excluded", "excluded"]);
    expect(rows[4].reason).toMatch(/row 6: .*duplicate .* subject "s0"/);
  });

  test("edits made in review win over the table, and are reported", async () => {
    const subjects = [
      { id: "s1", t_offset_ms: 450 },
      { id: "s2", exclude: "paced" },
    ];
    const { rows } = await analyse(
      folderWith({ ...formulaCohort(), "review.json": JSON.stringify({ format: 1, subjects }) }),
    );
    expect(rows[1].qt_ms).toBeCloseTo(450 - 101.3, 9);
    expect(rows[2]).toMatchObject({ status: "excluded", reason: "Excluded in review: paced" });
    expect(rows[2].vi_min).toBeUndefined();
  });
});

describeWithShared("real recordings", () => {
  test("a missing, truncated or unreadable recording excludes that subject alone, with a reason", async () => {
    const names = ["00001_hr", "00002_hr", "00003_hr", "00004_hr", "00005_hr", "00006_hr"];
    const table = ["id,recording", ...[...names, "absent"].map((name) => `${name},${name}`), "unnamed,"];
    const study = folderWith({ "subjects.csv": table.join("\n") });
    for (const file of names.flatMap((name) => [`${name}.hea`, `${name}.dat`])) {
      writeFileSync(join(study, file), readFileSync(sharedPath(`data/ptb-xl/records500/00000/${file}`)));
    }
    writeFileSync(join(study, "00001_hr.dat"), readFileSync(join(study, "00001_hr.dat")).subarray(0, 50_001));
    copyFileSync(join(study, "00003_hr.dat"), join(study, "00002_hr.hea"));
    writeFileSync(join(study, "00003_hr.dat"), Buffer.alloc(120_000));
    const { rows } = await analyse(study);
    expect(rows.filter(({ status }) => status === "ok").map(({ id }) => id)).toEqual(names.slice(3));
    for (const row of [0, 1, 2, 6]) expect(rows[row].reason).toContain(rows[row].id);
    expect(rows[7].reason).toMatch(/row 9: no recording/);
    expect(JSON.stringify(rows)).not.toContain(study);
  });
});
