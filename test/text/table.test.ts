import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../loaders/text/decode.js";
import { isMissing, readTable } from "../../loaders/text/table.js";
import { fixturePath, written } from "../formats/support.js";

const read = (content, options = {}) =>
  readTable(written({ "t.csv": content }), { expectedColumns: ["id", "age"], ...options });
const cellsOf = ({ columns, rows }) => [columns, ...rows.map(({ cells }) => cells)];
const latin = (text) => Buffer.from(text, "latin1");

describe("a table reads the same", () => {
  const clean = "id,age,site\n007,41,Žilina\n008,>89,Třebíč\n";
  const expected = clean
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  test.each([
    ["with a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["as UTF-16 with tabs", Buffer.from(`\ufeff${clean.replaceAll(",", "\t")}`, "utf16le")],
    ["as big-endian UTF-16 without a mark", Buffer.from(clean, "utf16le").swap16()],
    [
      "in a declared code page",
      latin("id,age,site\n007,41,\x8eilina\n008,>89,T\xf8eb\xed\xe8\n"),
      { encoding: "cp1250" },
    ],
    ["as UTF-8, though a code page is declared", clean, { encoding: "windows-1250" }],
    ["with Excel's sep= line", `sep=|\n${clean.replaceAll(",", "|")}`],
    ["under a title with commas", `Cohort A, B, C\n;;\n${clean.replaceAll(",", ";")}`],
    [
      "with comments, empty rows and a repeated header",
      clean.replace("008", "# later\n\n,,\nid,age,site\n008"),
    ],
    ["with padding and quotes", clean.replace(/[^,\n]+/g, '"$&"').replaceAll(",", " , ")],
    ["with empty columns", clean.replace(/^(?=.)/gm, ",").replaceAll("\n", ",,\n")],
    ["with ids kept as formulas", clean.replace(/00\d/g, '="$&"')],
    ["with rows of units and totals", `${clean.replace("007", ",years,\n007")}Total,41,\n`],
  ])("%s", async (_, content, options = {}) => {
    expect(cellsOf(await read(content, options))).toEqual(expected);
  });
});

test("whatever a CSV writer quotes comes back unchanged", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;\t"\n') }).map((text) => `x${text}x`);
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t"), async (body, delimiter) => {
    const all = [["id", "age", "note"], ...body];
    expect(cellsOf(await read(stringify(all, { delimiter })))).toEqual(all);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("rows know their line, and columns are found in any spelling", async () => {
  const table = await read('Title\n\nID,Age,RR (ms)\n"a\nb",1,2\n\nc,3,4\n');
  expect(table.rows.map(({ line }) => line)).toEqual([4, 7]);
  expect([table.indexOf("id"), table.indexOf("rr", "rr_ms"), table.indexOf("sex")]).toEqual([0, 2, -1]);
});

test.each([
  ["id,age\na,1,2\n", /line 2: there are 3 cells.*subjects\.delimiter/],
  ['id,age\na,1\n"b,2\nc,3\n', /line 3: a quotation mark/],
  ["id,age,Age\na,1,2\n", /two columns are named "Age"/],
  [latin("id,age\na,1\n\xe8,2\n"), /line 3: .*"č" in windows-1250 but "è".*subjects\.encoding/],
  [latin("\xd0\xcf\x11\xe0"), /xls.*Save it as xlsx/],
  ["\n\n", /empty/],
])("%j is refused with its cause", (content, message) => expect(read(content)).rejects.toThrow(message));

test("short rows, and a code page that makes no difference, warn", async () => {
  const table = await read(latin("id,age\nKo\x9aice\n"));
  expect(table.rows[0].cells).toEqual(["Košice", ""]);
  expect(table.warnings).toEqual([
    expect.stringMatching(/not UTF-8/),
    expect.stringMatching(/line 2: .*fewer cells/),
  ]);
});

test("an unknown encoding is named", () => {
  expect(() => decodeText(latin("\xe8"), { encoding: "slovak", section: "recordings" })).toThrow(
    /"slovak".*recordings\.encoding/,
  );
});

describe("numbers", () => {
  const first = async (content, options = {}) => {
    const { rows, number } = await read(content, options);
    return number(rows[0].cells[1], rows[0].line);
  };

  test.each([
    ["id,age\na,1.234\n", 1.234],
    ["id;age\na;1,234\nb;0,5\n", 1.234],
    ["id;age\na;1.234\nb;0,5\n", 1234],
    ["id;age\na;1.234\nb;0.5\n", 1.234],
    ['id,age\na,"1,234"\nb,0.5\n', 1234],
    ["id;age\na;1 234,5\n", 1234.5],
    ["id,age\na,−1.5E-1\n", -0.15],
    ["id,age\na,0x10\n", undefined],
    ["id,age\na,1e999\n", undefined],
    ["id,age\na,\n", undefined],
  ])("%j gives %s", async (content, value) => expect(await first(content)).toBe(value));

  test("1,234 alone is asked about", async () => {
    await expect(first("id;age\na;1,234\n")).rejects.toThrow(/line 2: .*subjects\.decimal/);
    expect(await first("id;age\na;1,234\n", { decimal: "," })).toBe(1.234);
  });

  test("the spellings of a missing value", () => {
    expect(
      ["", " NA", "n/a", "#N/A", "NaN", "NULL", "-", "?", "0", "None", "Na+"].filter(
        (cell) => !isMissing(cell),
      ),
    ).toEqual(["0", "None", "Na+"]);
  });
});

describe("workbooks", () => {
  const path = fixturePath("subjects.xlsx");

  test("the sheet with the expected columns is read as it shows, leading zeros included", async () => {
    const table = await readTable(path, { expectedColumns: ["id", "age"] });
    expect(table.rows[0].line).toBe(4);
    expect(cellsOf(table)).toEqual([
      ["ID", "Age", "Site", "Seen", "Paced"],
      ["007", "41.5", "Žilina & <B>", "2020-06-01", "TRUE"],
      ["008", ">89", "", "", "FALSE"],
    ]);
  });

  test("otherwise the sheet is asked for", async () => {
    await expect(readTable(path)).rejects.toThrow(/subjects\.sheet.*"Notes", "Subjects"/);
    for (const sheet of ["subjects", 2]) expect((await readTable(path, { sheet })).rows).toHaveLength(2);
  });
});
