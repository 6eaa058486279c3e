import { readFileSync, readdirSync, symlinkSync, existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { copyPage } from "../../loaders/init/copy-page.js";
import { initFromFolder } from "../../loaders/init/from-folder.js";
import { studyFiles } from "../../loaders/init/new-study.js";
import { parseStudyFile } from "../../loaders/study/study-file.js";
import { readStudy } from "../../loaders/study/study.js";
import { checkout, folderWith, readCsv } from "../support/cli.js";
import { beatCsv } from "../support/formula-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

describe("starting a study", () => {
  const source = () =>
    folderWith({
      "ecg/007.csv": beatCsv(0),
      "ecg/008.csv": beatCsv(1),
      "people.csv": "Patient;Age;Sex;Weight\n007;20,5;1;70,5\n008;;2;61\n009;30;1;80\n",
    });

  test("joins a table to the recordings by id, and says what is left to fill in", async () => {
    const folder = join(folderWith(), "new study");
    const { table, todo } = await initFromFolder(folder, source());
    expect(table).toBe("people.csv");
    expect(readCsv(folder, "subjects.csv")[0]).toEqual({
      id: "007",
      recording: expect.stringMatching(/^\.\.\/.*ecg\/007\.csv$/),
      age: "20.5",
      sex: "1",
      Weight: "70.5",
    });
    for (const remark of [
      'sex is "1"',
      "recordings.unit",
      "age in subjects.csv: 1 of 2",
      "people.csv with no recording, or with several, were left out: 1",
    ]) {
      expect(todo.join("\n")).toContain(remark);
    }
  });

  async function drafted(table, files, flags) {
    const folder = folderWith();
    const recordings = Object.fromEntries(files.map((file) => [file, "time_ms,I (mV)\n0,0\n2,1\n4,0\n"]));
    const { todo, choices } = await initFromFolder(
      folder,
      folderWith({ "list.csv": table, ...recordings }),
      flags,
    );
    const rows = readCsv(folder, "subjects.csv");
    return {
      folder,
      todo,
      choices,
      rows,
      pairs: rows.map(({ id, recording }) => `${id} ${recording.replace(/^\.\.\/[^/]+\//, "")}`),
    };
  }

  test.each([
    ["folder names", "id,age\n1,20\n2,21\n5,22", ["1/5.csv", "2/7.csv"], ["1 1/5.csv", "2 2/7.csv"]],
    ["ids that lost their zeros", "id,age\n7,20\n8,21", ["007.csv", "008.csv"], ["7 007.csv", "8 008.csv"]],
    ["names with accents stored apart", "id,age\nž,20", ["z\u030c.csv"], ["ž z\u030c.csv"]],
    [
      "a file name that two rows share",
      "id,file\na,p1/ecg.csv\nb,p2/ecg.csv",
      ["p2/ecg.csv"],
      ["b p2/ecg.csv"],
    ],
    ["paths of another machine", "file,age\nC:\\Users\\x\\a.csv,20", ["ecg/a.csv"], ["a ecg/a.csv"]],
  ])("gives each row its own recording, by %s", async (_, table, files, pairs) => {
    expect((await drafted(table, files)).pairs).toEqual(pairs);
  });

  test.each([
    ["ecg_id,patient_id\na,007\nb,007\nc,8", "patient_id"],
    ["file,Subject ID\na,x\nb,y\nc,x", "Subject ID"],
    ["id,patient_id\na,1\nb,2\nc,3", undefined],
    ["id,patient_id\na,\nb,\nc,3", undefined],
    ["id,patient\na,1\nb,0\nc,1", undefined],
  ])("names the column of people if someone has several recordings: %j", async (table, person) => {
    const { folder, rows } = await drafted(table, ["a.csv", "b.csv", "c.csv"]);
    expect((await readStudy(folder)).keys.subjects.person).toBe(person);
    expect(rows.map(({ id }) => id)).toEqual(["a", "b", "c"]);
  });

  test("takes one of two folders of copies, the unfiltered or the finer, and says so", async () => {
    const files = ["filtered/a.csv", "filtered/b.csv", "raw/a.csv", "raw/b.csv"];
    const { pairs, choices, rows } = await drafted("id,PatientAge\na,20\nb,21", files);
    expect([pairs, rows[0].age]).toEqual([["a raw/a.csv", "b raw/b.csv"], "20"]);
    expect(choices).toEqual(["The recordings in raw (500 Hz) are used, not those in filtered."]);
    const sites = await drafted("id,age\na,20\nb,21\na,30\nb,31", [
      "x/a.csv",
      "x/b.csv",
      "y/a.csv",
      "y/b.csv",
    ]);
    expect(sites.todo.join()).toContain("list.csv was not used");
    const at = (stepMs) => `time_ms,I (mV)\n0,0\n${stepMs},1\n${2 * stepMs},0\n`;
    const source = folderWith({
      "list.csv": "id,file_lr,file_hr\n1,lr/x,hr/y",
      "lr/x.csv": at(10),
      "hr/y.csv": at(2),
    });
    expect((await initFromFolder(folderWith(), source)).choices.join()).toContain("in hr (500 Hz) are used");
  });

  test("finds recordings by content, inside gzip, and as the records of one file", async () => {
    const fixture = (name) => readFileSync(join(checkout, "test/formats/fixtures", name));
    const [mixed, stacked] = [folderWith(), folderWith()];
    const files = {
      "a.ekg": fixture("plain.scp"),
      "b.xml.gz": gzipSync(fixture("philips.xml")),
      "notes.md": "1 2",
    };
    await initFromFolder(mixed, folderWith(files));
    expect(readCsv(mixed, "subjects.csv").map(({ id, age }) => id + age)).toEqual(["a59", "b59"]);
    await initFromFolder(
      stacked,
      folderWith({ "all.h5": fixture("exams.hdf5"), "list.csv": "exam_id,age\n214626,40" }),
    );
    expect([...readCsv(stacked, "subjects.csv")]).toMatchObject([
      { id: "214626", age: "40", recording: expect.stringMatching(/all\.h5#214626$/) },
    ]);
  });

  test.each([
    [{ "README.md": "Hello", "1.pdf": "%PDF-1.4" }, "1.pdf: this is a picture or a PDF"],
    [{ "1.xml": "<sapphire >", "list.csv": "id,age\n1,20" }, "Sapphire"],
    [{ "a.gdf": "GDF 2.20" }, "a GDF file"],
    [{ "LICENSE.txt": "Some words", "records.zip": "PK\x03\x04" }, "a zip archive. Unpack it"],
    [{}, "No recording was found"],
  ])("a folder without a readable recording is refused by the format's name", async (files, message) => {
    const folder = folderWith();
    await expect(initFromFolder(folder, folderWith(files))).rejects.toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("keeps codes as they are spelt, and says when it did not use a table", async () => {
    const { rows } = await drafted('id,Age (years),icd,leads\na,20,410.10,"1,2"\nb,21,007.1,none', [
      "a.csv",
      "b.csv",
    ]);
    expect(rows[0]).toMatchObject({ age: "20", icd: "410.10", leads: "1,2" });
    expect((await drafted("id,age\nx,20", ["a.csv"])).todo.join()).toContain("list.csv was not used");
  });

  test("asks for an option, before it writes anything, when the table is ambiguous", async () => {
    const legacy = Buffer.from("id;age;town\na;20;\xe8", "latin1");
    await expect(drafted(legacy, ["a.csv"])).rejects.toThrow("again with --encoding");
    expect((await drafted(legacy, ["a.csv"], { encoding: "windows-1250" })).rows[0].town).toBe("č");
    await expect(drafted("id;dose\na;1,250", ["a.csv"])).rejects.toThrow("again with --decimal");
    expect((await drafted("id;dose\na;1,250", ["a.csv"], { decimal: "," })).rows[0].dose).toBe("1.25");
  });

  test("can start among the data, beside a subjects.csv that stays as it is", async () => {
    const folder = folderWith({ "subjects.csv": "id,age\na,20\n", "a.csv": beatCsv(0) });
    await initFromFolder(folder, folder);
    expect(readFileSync(join(folder, "subjects.csv"), "utf8")).toBe("id,age\na,20\n");
    expect((await readStudy(folder)).subjects).toMatchObject([
      { age: 20, recording: { displayName: "a.csv" } },
    ]);
  });

  test("its paths hold whether or not the study is reached through a link", async () => {
    const [real, link] = [join(folderWith({ "a/b/keep": "" }), "a", "b"), join(folderWith(), "link")];
    symlinkSync(real, link, "junction");
    await initFromFolder(join(link, "study"), folderWith({ "a.csv": beatCsv(0) }));
    for (const parent of [real, link])
      expect(existsSync((await readStudy(join(parent, "study"))).subjects[0].recording.path)).toBe(true);
  });

  test("never overwrites", async () => {
    const folder = folderWith({ "subjects.csv": "mine", "pages/vi-rr.md": "mine" });
    await expect(initFromFolder(folder, source())).rejects.toThrow("never overwrites");
    expect(() => copyPage(folder, "vi-rr")).toThrow("never overwrites");
    expect(readdirSync(folder).sort()).toEqual(["pages", "subjects.csv"]);
    expect(readFileSync(join(folder, "subjects.csv"), "utf8")).toBe("mine");
  });

  test("a built-in page can be copied to edit", () => {
    const folder = folderWith({ "study.yaml": "" });
    expect(readFileSync(copyPage(folder, "vi-age")[0])).toEqual(
      readFileSync(join(checkout, "src/vi-age.md")),
    );
    expect(() => copyPage(folder, "galery")).toThrow('Did you mean "gallery"?');
  });

  test("every key that the commented study file shows is valid, and set keys survive awkward text", () => {
    const { "study.yaml": text, "study.schema.json": schema } = studyFiles({});
    const uncommented = text.replace(/^( *)# (?!yaml)(\w+:)/gm, "$1$2");
    expect(parseStudyFile(uncommented, "study.yaml")).toMatchObject({
      title: "My study",
      recordings: { gain: 1000 },
    });
    expect(JSON.parse(schema).properties.analysis.properties.alpha.enum).toContain("clamp");
    const keys = {
      title: "a: $& #b\nc",
      analysis: { v_index: { window_s: 60 } },
      recordings: { unit: "uV" },
    };
    expect(parseStudyFile(studyFiles(keys)["study.yaml"], "study.yaml")).toMatchObject(keys);
  });
});

describeWithShared("starting a study from public recordings", () => {
  test("without a table, subjects.csv is drafted from the headers", async () => {
    const folder = folderWith();
    await initFromFolder(folder, sharedPath("data/ptb/patient002"));
    expect(readCsv(folder, "subjects.csv")[0]).toMatchObject({ id: "s0015lre", age: "58", sex: "female" });
  });

  test.each(["ptb-xl", "ludb", "torso"])("%s gives the subjects of its own study file", async (name) => {
    const folder = folderWith();
    await initFromFolder(folder, sharedPath(`data/${name}`));
    const basics = ({ subjects, keys }) => [
      keys.recordings,
      subjects
        .filter(({ id }) => name !== "ludb" || id % 4)
        .map(({ id, age, sex, layout }) => [id, age, sex, layout?.path]),
    ];
    expect(basics(await readStudy(folder))).toEqual(basics(await readStudy(sharedPath(`data/${name}`))));
  });
});
