import fs, { cpSync, readFileSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { sha256, sha256OfFile } from "../../loaders/cache/hash.js";
import { listFiles } from "../../loaders/files.js";
import { openRecording } from "../../loaders/formats/index.js";
import { initFromFolder } from "../../loaders/init/from-folder.js";
import { readStudy } from "../../loaders/study/study.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv } from "../support/cli.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

const archive = (name) => sharedPath(`cases/archives/${name}`);
const chapmanFile = (name) => readFileSync(sharedPath(`data/chapman/records/${name}`));
const settle = () => new Promise((resolve) => setTimeout(resolve, 60));

/** The files of one of the cases, under a folder. */
function filesOf(name, under = "") {
  return Object.fromEntries(
    listFiles(archive(name)).map((file) => [under + file, readFileSync(join(archive(name), file))]),
  );
}

async function started(source) {
  const folder = folderWith();
  const drafted = await initFromFolder(folder, source);
  return { ...drafted, folder, rows: readCsv(folder, "subjects.csv"), study: await readStudy(folder) };
}

test("a large file is hashed once while it stays the same", async () => {
  const content = Buffer.alloc(2 ** 21);
  const path = join(folderWith({ large: content }), "large");
  await settle();
  const reads = vi.spyOn(fs, "readSync");
  syncBuiltinESMExports();
  onTestFinished(() => (reads.mockRestore(), syncBuiltinESMExports()));
  for (let i = 0; i < 3; i++) expect(sha256OfFile(path)).toBe(sha256(content));
  expect(reads.mock.results.reduce((sum, { value }) => sum + value, 0)).toBe(content.length);
  writeFileSync(path, content.fill(1));
  expect(sha256OfFile(path)).toBe(sha256(content));
});

describeWithShared("init on an archive as it is downloaded", () => {
  test("PTB-XL gets its 500 Hz files, its sex codes and its patients, wherever it lies in the folder", async () => {
    const source = folderWith({ ...filesOf("ptb-xl", "files/ptb-xl/1.0.3/"), "mine.edf": "" });
    const { archive, choices, todo, rows, study } = await started(source);
    expect([archive, todo, study.keys.subjects.person]).toEqual(["PTB-XL", [], "patient_id"]);
    expect(choices.join()).toMatch(/500 Hz.*outside the archive, such as mine\.edf/);
    expect(rows[0]).toMatchObject({
      recording: expect.stringMatching(/00001_hr\.hea$/),
      patient_id: "15709",
    });
    expect(study.subjects.map(({ age, sex }) => `${age} ${sex}`)).toEqual([
      "56 female",
      "19 male",
      "37 female",
    ]);
    const slow = Object.entries(filesOf("ptb-xl")).filter(([file]) => !file.includes("500"));
    expect((await started(folderWith(Object.fromEntries(slow)))).todo.join()).toContain(
      "Only the 100 Hz copies",
    );
  });

  test("Chapman's CSV files are listed once, with ages and without the recorder's marks", async () => {
    const { choices, todo, folder, rows } = await started(archive("chapman"));
    expect([todo, rows[0].TOffset]).toEqual([[], undefined]);
    expect(choices[0]).toContain("in ECGData are used, not their filtered copies in ECGDataDenoised");
    const results = (await analyse(folder)).rows;
    expect(results.map(({ age, sex, status }) => `${age} ${sex} ${status}`)).toEqual(
      [30, 31, 32].map((age) => `${age} male ok`),
    );
  });

  test("one signal gives the same results from Chapman's text, SPH's HDF5 and UK Biobank's XML", async () => {
    const results = [];
    for (const name of ["chapman", "sph", "uk-biobank"]) {
      const { folder, study } = await started(archive(name));
      results.push((await analyse(folder)).rows[0]);
      if (name === "sph") expect(study.keys.subjects.person).toBe("Patient_ID");
    }
    for (const { qt_ms, t_max_mv, point_set } of results.slice(1)) {
      expect(point_set).toBe("twelve-lead");
      expect(qt_ms).toBeCloseTo(results[0].qt_ms, 0);
      expect(t_max_mv).toBeCloseTo(results[0].t_max_mv, 2);
    }
  });

  test("MIMIC-IV-ECG gets ages and sexes from MIMIC-IV's patients, or says where they are", async () => {
    const files = {
      "record_list.csv": `subject_id,study_id,file_name,ecg_time,path\n${[
        [1, 41, 2153],
        [1, 42, 2150],
        [2, 43, 2150],
        [3, 44, 2150],
      ]
        .map(
          ([person, id, year]) =>
            `${person},${id},${id},${year}-01-01 08:00:00,files/p1/p${person}/s${id}/${id}`,
        )
        .join("\n")}`,
    };
    for (const path of ["p1/s41/41", "p1/s42/42", "p2/s43/43"]) {
      const id = path.slice(-2);
      files[`files/p1/${path}.hea`] = `${id} 1 500 2\n${id}.dat 16 200/mV 16 0 0 0 0 I\n`;
      files[`files/p1/${path}.dat`] = Buffer.alloc(4);
    }
    const alone = await started(folderWith(files));
    expect([alone.archive, alone.study.keys.subjects.person]).toEqual(["MIMIC-IV-ECG", "subject_id"]);
    expect(alone.todo.join()).toContain("patients.csv.gz");
    const patients = gzipSync("subject_id,gender,anchor_age,anchor_year\n1,F,50,2150\n2,M,91,2150\n");
    const { rows, todo, study } = await started(folderWith({ ...files, "hosp/patients.csv.gz": patients }));
    expect(rows.map(({ id, age, sex }) => `${id} ${age} ${sex}`)).toEqual(["41 53 F", "42 50 F", "43 >89 M"]);
    expect([todo, study.keys.publish.subjects]).toEqual([[], false]);
  });

  test("a Challenge folder is drafted from its headers, without placeholders or second copies", async () => {
    const record = (folder, name, edit = (text) => text) => ({
      [`${folder}/${name}.hea`]: edit(chapmanFile(`${name}.hea`).toString()),
      [`${folder}/${name}.mat`]: chapmanFile(`${name}.mat`),
    });
    const unknown = (text) => text.replace(/Age: \d+/, "Age: NaN").replace(/Dx: .*/, "Dx: 426783006");
    const files = {
      ...record("a/g1", "JS00001"),
      ...record("b/g1", "JS00001"),
      ...record("b/g2", "JS00005", unknown),
    };
    const { archive, rows, study, todo } = await started(
      folderWith({ ...files, "dx_mapping_scored.csv": "Dx,Code\na,1" }),
    );
    expect(archive).toContain("PhysioNet Challenges");
    expect(rows.map(({ id, age, source }) => [id, age, source])).toEqual([
      ["JS00001", "85", "a"],
      ["JS00005", "", "b"],
    ]);
    expect(study.subjects.map(({ isControl }) => isControl)).toEqual([false, true]);
    expect(todo).toEqual(["Fill in the age in subjects.csv: 1 of 2 subjects have none."]);
    const own = await started(folderWith({ ...files, "mine.csv": "id,dose\nJS00005,2" }));
    expect([own.archive, own.rows[0].dose]).toEqual([undefined, "2"]);
  });

  test("CODE-15's records are found by exam_id, and measured without their padding", async () => {
    const originals = [1, 2, 3].map((id) =>
      openRecording(archive(`ptb-xl/records500/00000/0000${id}_hr.hea`)),
    );
    const tracings = new Float32Array(4 * 4096 * 12);
    originals.forEach((file, record) => {
      const count = record === 1 ? 2800 : 4000;
      for (const [lead, { samplesMv }] of file.read(0, 5000).leads.entries()) {
        for (let i = 0; i < count; i++) {
          const [before, share] = [Math.floor(1.25 * i), (1.25 * i) % 1];
          const at = (record * 4096 + (4096 - count) / 2 + i) * 12 + lead;
          tracings[at] = (1 - share) * samplesMv[before] + share * samplesMv[before + 1];
        }
      }
    });
    const table =
      "exam_id,age,is_male,patient_id,normal_ecg\n10,19,True,2,True\n30,56,False,1,True\n20,37,False,3,False\n5,1,True,1,True";
    const source = folderWith({ "exams.csv": table });
    const { File, ready } = await import("h5wasm/node");
    await ready;
    const part = new File(join(source, "exams_part0.hdf5"), "w");
    part.create_dataset({ name: "exam_id", data: BigInt64Array.of(30n, 10n, 20n, 0n) });
    part.create_dataset({ name: "tracings", data: tracings, shape: [4, 4096, 12] });
    part.close();

    const { archive: name, todo, folder, study } = await started(source);
    expect([name, todo, study.keys.subjects.person]).toEqual(["CODE-15", [], "patient_id"]);
    const { rows } = await analyse(folder);
    expect(rows.map(({ id, sex, status }) => `${id} ${sex} ${status}`)).toEqual([
      "10 male ok",
      "30 female ok",
      "20 female ok",
    ]);
    const expected = (await analyse((await started(archive("ptb-xl"))).folder)).rows;
    [1, 0, 2].forEach((original, row) => {
      expect(Math.abs(rows[row].qt_ms - expected[original].qt_ms)).toBeLessThan(10);
      // The copies are shorter, so other beats are averaged.
      expect(Math.abs(rows[row].t_max_mv / expected[original].t_max_mv - 1)).toBeLessThan(0.1);
    });
  });

  test("several archives are asked about, and an archive of damaged recordings is refused", async () => {
    await expect(started(archive(""))).rejects.toThrow(/several archives: PTB-XL.*SPH/);
    const source = folderWith({ "records/A00001.h5": "%PDF" });
    cpSync(archive("sph/metadata.csv"), join(source, "metadata.csv"));
    await expect(started(source)).rejects.toThrow(/No readable recording.*A00001\.h5: this is a picture/);
  });
});
