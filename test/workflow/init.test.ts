import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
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
      "1 rows of people.csv have no recording",
    ]) {
      expect(todo.join("\n")).toContain(remark);
    }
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
    expect(readFileSync(copyPage(folder, "vi-age"))).toEqual(readFileSync(join(checkout, "src/vi-age.md")));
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
