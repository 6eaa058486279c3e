import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readStudy } from "../../loaders/study/study.js";
import { folderWith } from "../support/cli.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

const read = (table, keys = "", files = {}) =>
  readStudy(folderWith({ "subjects.csv": table, "study.yaml": keys, ...files }));
const column = (name, cells) =>
  [`id,recording,${name}`, ...cells.map((cell, row) => `${row},r${row},${cell}`)].join("\n");
const field = async (study, name) => (await study).subjects.map((subject) => subject[name]);

describe("the subject table", () => {
  test("ids stay text, and columns are found in any letter case", async () => {
    const study = read("ID;Recording;Age (years);GENDER\n007;a;19,5;F\nNA;b;NA;muž\n");
    expect((await study).subjects).toMatchObject([
      { id: "007", age: 19.5, sex: "female" },
      { id: "NA", age: undefined, sex: "male" },
    ]);
  });

  test("a numeric sex code is never guessed", async () => {
    const table = column("sex", ["2", "1.0", "", "unknown"]);
    await expect(read(table)).rejects.toThrow(/subjects.csv, row 2: sex is "2"\. Say what the codes mean/);
    expect(await field(read(table, "subjects: { sex: { male: 1, female: 2 } }"), "sex")).toEqual([
      "female",
      "male",
      undefined,
      undefined,
    ]);
    await expect(read(table, "subjects: { sex: { male: 0, female: 1 } }")).rejects.toThrow(
      'row 2: sex is "2"',
    );
  });

  test("a hidden age is no number, but counts as old in a condition", async () => {
    const table = column("age", [">89", "300", "90+", "91", "40"]);
    expect(await field(read(table), "age")).toEqual([undefined, undefined, undefined, 91, 40]);
    expect(await field(read(table, "subjects: { where: { age: { min: 60 } } }"), "id")).toEqual([
      "0",
      "1",
      "2",
      "3",
    ]);
    expect(await field(read(table, "subjects: { where: { age: { max: 92 } } }"), "id")).toEqual(["3", "4"]);
  });

  test.each([
    ["{ site: B }", ["1"]],
    ["{ site: [a, c] }", ["0", "2"]],
    ["{ site: { not: a }, sex: female }", ["2"]],
    ["{ codes: { contains: NORM }, weight: { min: 60, max: 70 } }", ["0"]],
    ["{ weight: 70 }", ["0"]],
  ])("where %s selects %j", async (where, ids) => {
    const table = column("site,sex,codes,weight", ["a,F,NORM SR,70.0", "b,M,NORM,", "c,F,MI,65"]);
    expect(await field(read(table, `subjects: { where: ${where} }`), "id")).toEqual(ids);
  });

  test("paths may be written as on Windows, or made from a pattern", async () => {
    const { folder, subjects } = await read("id,recording\n1,ECG\\A.hea\n2,C:\\Users\\x\\b.hea", "", {
      "ecg/a.hea": "",
    });
    expect(subjects[0].recording.path.toLowerCase()).toBe(join(folder, "ecg", "a.hea").toLowerCase());
    expect(subjects[1].recording.displayName).toBe("b.hea");
    const [patterned] = await field(read("ID\n5", "subjects:\n  recording: data/{id}.hea"), "recording");
    expect(patterned.displayName).toBe("data/5.hea");
  });

  test("only the group and the listed columns are published, and none hides a result", async () => {
    const table = column("Group,surname,code,qt_ms", ["a,x,01,400"]);
    const study = read(table, "publish: { covariates: [code, QT_ms] }");
    expect(await field(study, "covariates")).toEqual([{ group: "a", code: "01", table_qt_ms: 400 }]);
  });

  test.each([
    ["id,recording\na,x\nb,y\na,z", "", 'row 4: the id "a" is a duplicate of row 2'],
    ["id,recording\n,x", "", "row 2: the id is empty"],
    ["name,recording\na,x", "", 'there is no column "id"'],
    ["id,age\na,20", "", 'there is no column "recording"'],
    [column("age", ["twenty"]), "", 'row 2: age is "twenty"'],
    [column("age", ["1985"]), "", 'row 2: age is "1985"'],
    [column("rr_ms", ["0.85"]), "", "in milliseconds"],
    [column("weight", ["70"]), "subjects: { where: { wieght: 70 } }", 'Did you mean "weight"?'],
    [
      column("weight", ["70"]),
      "subjects: { where: { weight: 71 } }",
      "none of its 1 rows meets subjects.where",
    ],
  ])("%j with %j is refused", async (table, keys, message) => {
    await expect(read(table, keys)).rejects.toThrow(message);
  });
});

describeWithShared("the public studies", () => {
  test("select the subjects that their sources count", async () => {
    const count = async (path, test) =>
      (await readStudy(sharedPath(`data/${path}`))).subjects.filter(test).length;
    expect(await count("ptb-xl", ({ sex }) => sex === "female")).toBe(52);
    expect(await count("ptb-xl", ({ sex }) => sex === "male")).toBe(26);
    expect(await count("ptb-xl/all.yaml", ({ isControl }) => isControl)).toBe(274);
    expect(await count("ludb", ({ sex }) => sex === "female")).toBe(85);
  });
});
