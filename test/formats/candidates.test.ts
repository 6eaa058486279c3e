/** Where a file offers several groups, rates or variables, the choice is right or it is asked for. */
import { describe, expect, test } from "vitest";
import { readStudy } from "../../loaders/study/study.js";
import { readTable } from "../../loaders/text/table.js";
import { expectClose, fixture, fixtureLeadMv, readAll, written } from "./support.js";
import { aecg, dicom, inMv, lines, mat, muse, transpose, twelve, wave, wfdb, xlsx } from "./writers.js";

const read = (content, options = {}) => readAll(written({ file: content }), options);
const waves = (count, length = 200) => Array.from({ length: count }, (_, lead) => wave(lead, length));
const group = (channels, startMs, length = 500) => ({
  channels,
  startMs,
  leads: channels.map((name) => wave(twelve.indexOf(name), length)),
});
const [limbs, chest] = [twelve.slice(0, 6), twelve.slice(6)];
const printout = [0, 1, 2, 3].map((at) => group(twelve.slice(3 * at, 3 * at + 3), 250 * at, 125));

describe.each(Object.entries({ dicom, aecg, muse }))("groups of leads in %s", (_, file) => {
  test.each([
    ["two at one time are joined", [group(limbs, 0), group(chest, 0)]],
    ["a lead that both hold is read once", [group(limbs, 0), group(["II", ...chest], 0)]],
    ["a whole ECG wins over the printout beside it", [...printout, group(twelve, 0)]],
    ["a whole ECG wins over a longer rhythm lead", [group(["II"], 0, 9000), group(twelve, 0)]],
    ["later posterior leads are left out", [group(twelve, 0), group(["V7", "V8"], 5000)]],
  ])("%s", (_, groups) => {
    const { leads } = read(file(groups));
    expect(Object.keys(leads).sort()).toEqual(twelve.toSorted());
    twelve.forEach((name, lead) => expectClose(leads[name], inMv(wave(lead, 500))));
  });

  test.each([
    ["a printout", printout, /one group after another/],
    [
      "a printout with three rhythm leads",
      [...printout, group(["II", "V1", "V5"], 0)],
      /one group after another/,
    ],
    ["two halves in turn", [group(limbs, 0), group(chest, 1000)], /one group after another/],
    ["two halves without times", [group(limbs), group(chest)], /does not say whether.*recordings\.leads/],
  ])("%s is refused", (_, groups, reason) => expect(() => read(file(groups))).toThrow(reason));

  test("recordings.leads chooses a group", () => {
    expect(read(file([group(limbs), group(chest)]), { leads: chest }).leadNames).toEqual(chest);
  });
});

describe("DICOM", () => {
  test.each([{ offsetS: 0.02 }, { skewS: "0,02" }, { skew: 10 }, { skew: 4, offsetS: 0.012 }])(
    "%j puts a channel 10 samples later",
    (delay) => {
      const { leads } = read(dicom([{ channels: ["I", { meaning: "II", ...delay }] }]));
      expectClose(leads.I, [...inMv(wave(0)), ...Array(10).fill(NaN)]);
      expectClose(leads.II, [...Array(10).fill(NaN), ...inMv(wave(1))]);
    },
  );

  test("half a sample of skew is interpolated, and an offset of seconds is refused", () => {
    const skewed = (delay) => read(dicom([{ channels: ["I", { meaning: "II", ...delay }] }]));
    expectClose(
      skewed({ skew: 0.5 }).leads.II,
      inMv(wave(1)).map((mv, i, all) => (mv + (all[i - 1] ?? mv)) / 2),
    );
    expect(() => skewed({ offsetS: 4 })).toThrow(/one group after another/);
  });

  test("a longer group of pressures or of median beats is not the ECG", () => {
    const pressure = { channels: [{ meaning: "Aorta", unit: "mm[Hg]" }], leads: [wave(0, 9000)], startMs: 0 };
    const medians = { ...group(twelve, 0, 900), label: "MEDIAN BEAT" };
    expect(read(dicom([pressure, medians, group(limbs, 0)]))).toMatchObject({
      leadNames: limbs,
      sampleCount: 500,
    });
  });

  test.each([{ code: "5.6.3-9-0" }, { meaning: "Body surface electrode" }, { code: "2:1" }])(
    "labels name the channels that all have the source %j",
    (source) => {
      const labels = ["E1", "E2", "E3"];
      expect(read(dicom([{ channels: labels.map((label) => ({ ...source, label })) }])).leadNames).toEqual(
        labels,
      );
    },
  );

  test.each([128, 132, "the meta information"])("a file is read without its first %s bytes", (cut) => {
    const bytes = fixture("explicit.dcm");
    const start = typeof cut === "number" ? cut : 144 + bytes.readUInt32LE(140);
    expectClose(read(bytes.subarray(start)).leads.II, fixtureLeadMv(1));
  });
});

describe("WFDB", () => {
  const joined = (header, second) =>
    readAll(
      written({
        "j.hea": header,
        ...wfdb("a", ["ECG", "ECG"]),
        ...wfdb("b", second, { leads: [wave(2), wave(3)] }),
        "l.hea": "l 2 500 0\n~ 0 1000 16 0 0 0 0 ECG\n~ 0 1000 16 0 0 0 0 ECG\n",
      }),
    );

  test.each([
    ["a fixed layout goes by position", "j/2 2 500\na 2000\nb 2000\n", ["x", "y"]],
    ["signals of one description keep their order", "j/3 2 500\nl 0\na 2000\nb 2000\n", ["ECG", "ECG"]],
  ])("%s", (_, header, labels) => {
    expectClose(Object.values(joined(header, labels).leads)[1], inMv([...wave(1), ...wave(3)]));
  });

  test.each(["out/", "C:\\data\\out\\", "/home/x/", "../../"])(
    "a signal file in %s is found beside its header",
    (folder) => {
      const { leads, warnings } = readAll(written(wfdb("00001", ["I"], { folder })));
      expectClose(leads.I, inMv(wave(0)));
      expect(warnings).toEqual([
        expect.stringMatching(/^00001\.hea: it names a file in another folder[^/]*$/),
      ]);
    },
  );
});

describe("MATLAB", () => {
  const ecg = waves(3);
  const open = (variables, options = {}) => read(mat({ unit: "uV", ...variables }), options);

  test.each([
    [{ rate: 64, fs: 500 }],
    [{ fs: 25, fs_ecg: 500 }],
    [{ freq: 50, header: { sampling_rate: 500 } }],
    [{ Fs: "500 Hz" }],
    [{ rate: 500 }],
    [{ rate: 72 }, { rateHz: 500 }],
    [{ fs: 250, srate: 500 }, { rateHz: 500 }],
  ])("%j gives 500 Hz", (fields, options = {}) => expect(open({ ...fields, ecg }, options).rateHz).toBe(500));

  test.each([[{ rate: 72 }], [{ freq: 50 }], [{ fs: 250, srate: 500 }]])("%j is asked about", (fields) => {
    expect(() => open({ ...fields, ecg })).toThrow(/recordings\.rate_hz/);
  });

  test("names come from the list that fits, and a recording's own label is none", () => {
    expect(open({ fs: 500, labels: ["AF", "PVC"], channels: ["I", "II", "V1"], ecg }).leadNames).toEqual([
      "I",
      "II",
      "V1",
    ]);
    expect(open({ fs: 500, label: "Surname", ecg: [wave(0, 200)] }).leadNames).toEqual(["1"]);
    expect(open({ s: { fs: 500, ecg, leads: Symbol() } }).warnings.join()).toMatch(/cellstr\(leads\)/);
    expect(open({ fs: 500, ecg, leads: [[4, 7, 9]] }).warnings.join()).toMatch(/"leads" holds numbers/);
  });

  test("ecg-kit's gain and zero are applied", () => {
    const heasig = { freq: 128, nsig: 3, units: "mV", gain: [[200, 400, 200]], adczero: [[0, 100, 0]] };
    const file = read(mat({ signal: transpose(ecg), heasig }));
    expect(file.rateHz).toBe(128);
    expectClose(
      file.leads[2],
      ecg[1].map((value) => (value - 100) / 400),
    );
  });

  test("a small table does not pass for the signal beside a long lead", () => {
    const variables = { fs: 500, ecg: [wave(0)], beats: transpose(waves(2, 60)) };
    expect(() => open(variables)).toThrow(/several matrices.*ecg \(1 x 2000\)/);
    expect(open({ ...variables, old: { ecg } }, { variable: "ecg" }).sampleCount).toBe(2000);
  });

  test("many leads of a short beat are not turned round", () => {
    const beat = waves(160, 300).map((lead) => lead.slice(240, 270));
    expect(open({ ts: { samplefrequency: 500, field: beat } }).leadNames).toHaveLength(160);
    expect(open({ ts: { samplefrequency: 500, data: transpose(waves(24, 400)) } }).leadNames).toHaveLength(
      24,
    );
    expect(open({ fs: 500, numframes: 30, beat }).leadNames).toHaveLength(160);
    expect(() => open({ fs: 500, beat })).toThrow(/recordings\.leads_in/);
    expect(() => read(lines(beat), { unit: "uV", rateHz: 500 })).toThrow(/recordings\.leads_in/);
  });
});

describe("signal text", () => {
  const rows = transpose(waves(3, 400));
  const inUv = { unit: "uV" };

  test.each([
    ["in every column", lines([[500, 500, 500], ...rows])],
    ["under the names", lines([["I", "II", "V1"], [500, 500, 500], ...rows])],
    ["in the first column, with leads in rows", lines(transpose([[500, 500, 500], ...rows]))],
    ["in the first cell alone", lines([[500, 0, 0], ...rows.map(inMv)]), { unit: "mV" }],
  ])("a rate %s is no sample", (_, content, options = inUv) => {
    const file = read(content, options);
    expect(file.rateHz).toBe(500);
    expectClose(Object.values(file.leads)[1], inMv(wave(1, 400)));
  });

  test("the study's rate wins over such a row, and leads that start at mid-scale keep their first sample", () => {
    expect(read(lines([[1000, 1000, 1000], ...rows]), { ...inUv, rateHz: 500 })).toMatchObject({
      rateHz: 500,
      sampleCount: 400,
    });
    const counts = [[0, 0, 0], ...rows].map((row) => row.map((value) => value + 512));
    expect(read(lines(counts), { ...inUv, rateHz: 500 }).sampleCount).toBe(401);
  });

  test.each([
    ["one lead with three digits", 1, 3],
    ["one lead with one digit", 1, 1],
    ["two leads", 2, 2],
  ])("decimal commas are not delimiters: %s", (_, count, digits) => {
    const cells = rows.map((row) =>
      row.slice(0, count).map((value) => (50 + value * 1.137).toFixed(digits).replace(".", ",")),
    );
    expect(() => read(lines(cells), { ...inUv, rateHz: 500 })).toThrow(
      /decimal marks.*recordings\.delimiter/,
    );
  });

  test.each([0, 2])("a spoilt cell in column %s does not turn the first sample into names", (column) => {
    const spoilt = rows.map(inMv).with(0, [0.013, -0.2, 0.1].with(column, "#DIV/0!"));
    expect(() => read(lines(spoilt), { ...inUv, rateHz: 500 })).toThrow(/line 1: .*not a number/);
  });

  test("the one sheet that holds a signal is read, and two are asked about", () => {
    const options = { ...inUv, rateHz: 500 };
    expect(read(xlsx([[["Rate", 500]], rows]), options).sampleCount).toBe(400);
    expect(() => read(xlsx([rows, rows]), options)).toThrow(/several sheets/);
  });

  test("two leads of whole numbers are two leads", () => {
    const counts = rows.map(([a, b]) => [a + 1024, b + 1024]);
    expect(read(lines(counts), { ...inUv, rateHz: 500 }).leadNames).toEqual(["1", "2"]);
  });

  test.each([
    ["mm:ss.000", 0],
    ["[h]:mm:ss.000", 0.5],
    [47, 0],
    ["yyyy-mm-dd hh:mm:ss.000", 44000.25],
  ])("a sheet's times in the format %s give the rate, in any column", (format, firstDay) => {
    const body = rows
      .slice(0, 100)
      .map(([value], i) => [value, { value: firstDay + i / 500 / 86_400, format }]);
    expect(read(xlsx([[["I", "Time"], ...body]]), inUv)).toMatchObject({ rateHz: 500, leadNames: ["I"] });
  });
});

describe("a subject table", () => {
  const table = (sheets, calculation) =>
    readTable(written({ "t.xlsx": xlsx(sheets, calculation) }), { expectedColumns: ["id"] });

  test.each([
    ['"S"000', "S012"],
    ["\\P\\-0000", "P-0012"],
    ['"Pat "General', "Pat 12"],
    ['000"-A"', "012-A"],
    ["00\\-000", "00-012"],
    ['0" kg"', "12"],
    ['00" y"', "12"],
    ['"CHF "0', "12"],
    ["0.00", "12"],
    ["#,##0", "12"],
  ])("12 in the format %s is %s", async (format, shown) => {
    expect((await table([[["id"], [{ value: 12, format }]]])).rows[0].cells).toEqual([shown]);
  });

  test("formulas that all give 0 are refused only in a workbook that awaits calculation", async () => {
    const sheet = (...values) => [["id", "x"], ...values.map((value) => ["a", { value, formula: "1" }])];
    for (const flag of ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
      await expect(table([sheet(0, 0)], flag)).rejects.toThrow(/row 2: .*never calculated/);
    await expect(table([sheet(undefined)])).rejects.toThrow(/row 2: a formula has no stored result/);
    expect((await table([sheet(0, 0)])).rows).toHaveLength(2);
    expect(
      (await table([sheet(0, 3), [["n", { value: 0, formula: "1" }]]], 'fullCalcOnLoad="1"')).rows,
    ).toHaveLength(2);
  });

  test.each([
    [["70", "#DIV/0!", "81"], /"weight" is read as text.*"#DIV\/0!" in row 3\./],
    [["70", "70", "70", "about 70"], /"about 70" in row 5\./],
    [["70", "?kg", "n.d.", "70"], /row 3 \(the first of 2 such rows\)/],
    [["light", "heavy", "1", "light"], /^$/],
    [["70", "NA", "81"], /^$/],
  ])("a covariate of %j is judged rightly", async (cells, warning) => {
    const rows = [["id", "recording", "weight"], ...cells.map((cell, id) => [id, "a", cell])];
    const study = await readStudy(
      written({ "study.yaml": "publish: {covariates: [weight]}", "subjects.csv": lines(rows) }),
    );
    expect(study.warnings.join()).toMatch(warning);
  });
});
