import { describe, expect, test } from "vitest";
import { expectClose, fixtureLeadMv, readAll, written } from "./support.js";

const leads = [0, 1, 2].map(fixtureLeadMv);
const times = leads[0].map((_, i) => 2 * i);
const transpose = (rows) => rows[0].map((_, i) => rows.map((row) => row[i]));
const text = (rows, delimiter = ",") => rows.map((row) => row.join(delimiter)).join("\n") + "\n";
const timed = transpose([times, ...leads]);
const bare = transpose(leads);
const plain = text([["time_ms", "I", "II", "V1"], ...timed]);
const read = (content, options = {}) => readAll(written({ "s.csv": content }), options);
const mv = { unit: "mV" };
const both = { unit: "mV", rateHz: 500 };
const names = ["I", "II", "V1"];
const numbers = ["1", "2", "3"];

describe("a signal reads the same", () => {
  test.each([
    ["with semicolons and decimal commas", plain.replaceAll(",", ";").replaceAll(".", ","), mv],
    ["with spaces and decimal commas", plain.replaceAll(",", "  ").replaceAll(".", ","), mv],
    [
      "as UTF-16 with tabs",
      Buffer.from(`\ufeff${plain.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
      mv,
    ],
    ["under a title, with empty rows", `Surname, 1961\nRate,500,,\n\n${plain}\n,,,\n`, mv],
    ["with every cell quoted", plain.replace(/[^,\n]+/g, '"$&"'), mv],
    ["with a delimiter ending each line", plain.replaceAll("\n", ",\n"), mv],
    [
      "in seconds and microvolts",
      text([
        ["Time (s)", "i [µV]", "ii_uV", "v1/uV"],
        ...timed.map(([t, ...x]) => [t / 1000, ...x.map((v) => Math.round(v * 1000))]),
      ]),
      {},
    ],
    [
      "as rdsamp prints it",
      text([
        ["'Elapsed time'", "'I'", "'II'", "'V1'"],
        ["'hh:mm:ss.mmm'", "'mV'", "'mV'", "'mV'"],
        ...timed.map(([t, ...x]) => [`'0:0${(t / 1000).toFixed(3)}'`, ...x]),
      ]),
      {},
    ],
    ["as pandas writes it", text([["", ...names], ...bare.map((row, i) => [i, ...row])]), both],
    ["as NumPy writes it", `# I II V1\n${text(bare, " ")}`, both],
    [
      "beside other channels",
      text([[...names, "Resp", "ABP (mmHg)", "rhythm"], ...bare.map((row) => [...row, 1, 90, "sinus"])]),
      both,
    ],
    ["with leads in rows", text(transpose([["time_ms", ...names], ...timed])), mv],
    ["with leads in rows and no times", text(transpose([names, ...bare])), both],
    [
      "as stored counts",
      text([names, ...bare.map((row) => row.map((v) => Math.round(v * 4000)))]),
      { gain: 4000, rateHz: 500 },
    ],
    ["with numbered leads", text([["time_ms", ...numbers], ...timed]), mv, numbers],
    ["with numbered leads and no times", text([numbers, ...bare]), both, numbers],
    ["with numbered leads in rows", text(transpose([["time_ms", ...numbers], ...timed])), mv, numbers],
    ["as a bare matrix", text(bare), both, numbers],
    ["as a bare matrix with leads in rows", text(leads), both, numbers],
    ["as a bare matrix beside its times", text(timed), both, numbers],
  ])("%s", (_, content, options, expected = names) => {
    const file = read(content, options);
    expect([file.rateHz, file.startMs, file.leadNames]).toEqual([500, 0, expected]);
    expected.forEach((name, lead) => expectClose(file.leads[name], leads[lead]));
    expect(file.warnings.join()).not.toMatch(/Surname/);
  });
});

describe("a doubtful signal is refused with its cause", () => {
  const untimed = text([names, ...bare]);
  test.each([
    ["no unit", plain, {}, /recordings\.unit/],
    ["no rate", untimed, mv, /recordings\.rate_hz/],
    ["times without a unit", plain.replace("time_ms", "time"), mv, /time_ms.*recordings\.rate_hz/],
    ["seconds called ms", text([["time_ms", "I"], ...timed.map(([t, x]) => [t / 1000, x])]), mv, /500000 Hz/],
    ["a lost row", plain.replace(/\n40,.*/, ""), mv, /line 22: the times/],
    ["a repeated row", plain.replace(/\n40,.*/, "$&$&"), mv, /line 23: the times/],
    ["a cut last line", plain.replace(/,[^,]*$/, ""), mv, /line 61: there are 3 cells/],
    ["a word among the samples", plain.replace("-0.163", "oops"), mv, /line 3: "oops" of I/],
    ["a word as the first sample", untimed.replace("-0.2,", "oops,"), both, /line 2: .*not a number/],
    ["a spreadsheet error", untimed.replace("-0.163", "#DIV/0!"), both, /line 3: "#DIV\/0!"/],
    ["a footer, which is not quoted", `${plain}Surname,,,\n`, mv, /line 62: a cell of time_ms/],
    ["commas in both roles", plain.replaceAll(".", ","), mv, /line 3|decimal marks/],
    [
      "one lead with decimal commas",
      `II\n${leads[1].join("\n").replaceAll(".", ",")}`,
      both,
      /recordings\.delimiter/,
    ],
    ["1,234 or 1.234", "I;II\n1,234;2,345\n3,456;4,567\n", both, /line 2: "1,234".*recordings\.decimal/],
    ["a nearly square matrix", text(bare.slice(0, 5)), both, /recordings\.leads_in/],
  ])("%s", (_, content, options, message) => {
    expect(() => read(content, options)).toThrow(message);
  });
});

test("rounded times give the whole rate, and the clock's start", () => {
  const rows = Array.from({ length: 900 }, (_, i) => [(-100 + i / 2.048).toFixed(2), i % 7]);
  expect(read(text([["time_ms", "I"], ...rows]), mv)).toMatchObject({ rateHz: 2048, startMs: -100 });
});

test("a missing sample keeps its place", () => {
  const { leads: found, warnings } = read(plain.replace("-0.163", "NA"), mv);
  expectClose(found.I, leads[0].with(1, NaN));
  expect(warnings).toEqual([expect.stringMatching(/line 3: a sample is missing here/)]);
});

test("a file's own rate wins over the study's, so that a cohort may mix rates", () => {
  const { rateHz, warnings } = read(plain, { unit: "mV", rateHz: 1000 });
  expect([rateHz, warnings]).toEqual([500, [expect.stringMatching(/own rate of 500 Hz/)]]);
});

test("F3 is an electrode on a torso, but an EEG beside Fp1", () => {
  expect(read(text([["F3", "C4", "A1"], ...bare]), both).leadNames).toEqual(["F3", "C4", "A1"]);
  expect(read(text([["F3", "Fp1", "EKG"], ...bare]), both).leadNames).toEqual(["EKG"]);
});
