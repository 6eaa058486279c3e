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

  test("marks and intervals are found under names with units, and a doubtful name is reported", async () => {
    const study = await read(column("QRS onset (ms),RR [ms],Sex (M/F),T end", ["100,850 ms,f.,480"]));
    expect(study.subjects).toMatchObject([{ manualMarks: { qrsOnsetMs: 100 }, rrMs: 850, sex: "female" }]);
    expect(study.warnings).toEqual([expect.stringContaining('"T end" is not read as t_offset_ms')]);
  });

  test.each([
    [
      ["north", "south"],
      "subjects: { where: { x: [north, suoth] } }",
      'No row of the subject table has "suoth"',
    ],
    [["7", "007"], "subjects: { where: { x: { not: 0007 } } }", 'has "0007"'],
    [["AA", "Aa"], "controls: { where: { x: AA } }", 'treats "AA" and "Aa" as the same'],
    [["1", ""], "subjects: { where: { x: { min: 0 } } }", "no value for subjects.where.x"],
    [["Drug", "drug"], "analysis: { group_by: x }", 'both "Drug" and "drug"'],
    [["1", "2", "3", "4", "5 kg"], "publish: { covariates: [x] }", 'not numbers, because it holds "5 kg"'],
  ])("the cells %j with %j give a warning", async (cells, keys, warning) => {
    expect((await read(column("x", cells), keys)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test("a condition on sex takes every word for it", async () => {
    const table = column("sex", ["F", "female", "M", "žena"]);
    expect(await field(read(table, "subjects: { where: { sex: F } }"), "id")).toEqual(["0", "1", "3"]);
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
    ["id;recording;rr_ms\na;x;1,050", "", 'row 2: "1,050" is'],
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
