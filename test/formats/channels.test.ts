/** A channel keeps its name, place and sign, and an odd one does not cost the recording. */
import { describe, expect, test } from "vitest";
import { openRecording } from "../../loaders/formats/index.js";
import { nameLeads } from "../../loaders/formats/lead-names.js";
import { readRecording } from "../../loaders/node-library.js";
import { measured } from "./measured.js";
import { edited, expectClose, fixture, readAll, written } from "./support.js";
import { aecg, dicom, edf, inMv, lines, mat, muse, transpose, twelve, wave, wfdb, xlsx } from "./writers.js";

const read = (content, options = {}) => readAll(written({ file: content }), options);
const bare = { unit: "uV", rateHz: 500 };
const waves = (count, length = 200) => Array.from({ length: count }, (_, lead) => wave(lead, length));
const missing = (length) => Array(length).fill(NaN);

describe("the sign of a lead", () => {
  test.each([
    "-aVR",
    "−aVR",
    "- aVR",
    "(-)aVR",
    "ECG -aVR",
    "ECG_-AVR",
    "Lead-aVR",
    "aVRneg",
    "aVR (inverted)",
    "-aVR(172)",
  ])("%s is aVR upside down", (label) =>
    expect(nameLeads(["Lead I", "Lead II", label])[2]).toEqual({ name: "aVR", isInverted: true }),
  );

  test.each([
    "ECG-I,ECG-II,ECG-aVR",
    "ECG - I,ECG - II,ECG - aVR",
    "ECG -I,ECG -II,ECG -aVR",
    "I(110),II(111),aVR(171)",
  ])("%s are the right way up", (labels) =>
    expect(nameLeads(labels.split(","))).toEqual(
      ["I", "II", "aVR"].map((name) => ({ name, isInverted: false })),
    ),
  );

  const labels = ["I", "-aVR", "-III"];
  test.each([
    ["EDF", { a: edf(labels) }],
    ["WFDB", wfdb("a", labels)],
    ["DICOM", { a: dicom([{ channels: ["I", { code: "2:65" }, { code: "2:61", label: "-III" }] }]) }],
    ["aECG", { a: aecg([{ channels: ["I", "AVRneg", "-III"] }]) }],
    ["MUSE", { a: muse([{ channels: labels }]) }],
    ["MATLAB", { a: mat({ ecg: waves(3, 2000), labels }) }],
    ["text", { a: lines([labels, ...transpose(waves(3, 2000))]) }],
  ])("is restored in %s, with a warning", (_, files) => {
    const { leads, warnings } = readAll(written(files), bare);
    expectClose(
      leads.aVR,
      inMv(wave(1)).map((mv) => -mv),
    );
    expectClose(
      leads.III,
      inMv(wave(2)).map((mv) => -mv),
    );
    expect(warnings.join()).toMatch(/read as aVR, with its sign reversed/);
  });

  test("a lead that is held both ways keeps both names", () => {
    expect(read(edf(["-aVR", "aVR", "DI", "I"])).leadNames).toEqual(["-aVR", "aVR", "DI", "I"]);
  });
});

describe("an unnamed lead without samples keeps its place", () => {
  const holed = (at, cell) => waves(4).with(at, Array(200).fill(cell));
  test.each([
    ["NaN in a middle column", 1, lines(transpose(holed(1, "NaN")))],
    ["NaN in the last column", 3, lines(transpose(holed(3, "NaN")))],
    ["an empty first column", 0, lines(transpose(holed(0, "")))],
    [
      "an empty column, and a delimiter ending each line",
      2,
      lines(transpose(holed(2, "")), ";").replaceAll("\n", ";\n"),
    ],
    ["a column of words", 1, lines(transpose(holed(1, "off")))],
    ["a column of placeholders", 1, lines(transpose(holed(1, -9999)))],
    ["an empty column after the times", 0, lines(transpose([[...Array(200).keys()], ...holed(0, "")]))],
    ["a row of NaN", 1, lines(holed(1, "NaN"))],
    ["an empty row", 2, lines(holed(2, ""))],
    ["an empty column of a sheet", 1, xlsx([transpose(holed(1, undefined))])],
    ["an empty row of a sheet", 1, xlsx([holed(1, undefined)])],
    [
      "an empty last column that lead_names counts",
      3,
      lines(transpose(holed(3, ""))),
      { leadNames: [..."1234"] },
    ],
    ["a row of a MATLAB matrix", 1, mat({ ecg: holed(1, NaN) })],
  ])("%s", (_, at, content, options = {}) => {
    const file = read(content, { ...bare, ...options });
    expect(file.leadNames).toEqual([..."1234"]);
    waves(4).forEach((lead, index) =>
      expectClose(file.leads[index + 1], index === at ? missing(200) : inMv(lead)),
    );
  });

  test("a sheet's margin is no lead, and a warning says so", () => {
    const { leads, warnings } = read(xlsx([transpose(holed(0, undefined))]), bare);
    expectClose(leads[1], inMv(wave(1, 200)));
    expect(warnings.join()).toMatch(/empty columns before/);
  });

  test("a signal that a header describes but does not store", () => {
    const files = wfdb("a", ["", ""]);
    files["a.hea"] = files["a.hea"].replace("a 2", "a 3").replace("\n", "\n~ 0\n");
    expect(readAll(written(files)).leadNames).toEqual(["2", "3"]);
  });
});

describe("recordings.leads", () => {
  const path = written({ a: edf(["EEG 1", "ECG II", "Resp", "x"]) });

  test("chooses channels by either name, in its own order, whatever they are called", async () => {
    const { leads, warnings } = await readRecording(path, { leads: ["ii", "eeg 1"] });
    expect([leads.map(({ name }) => name), warnings]).toEqual([["II", "EEG 1"], []]);
    expectClose(leads[1].samplesMv, inMv(wave(0)));
    expect(readAll(path, { leads: ["ECG II"] }).leadNames).toEqual(["II"]);
  });

  test("refuses a name that the file lacks, and lists its channels", () => {
    expect(() => readAll(path, { leads: ["V9"] })).toThrow(
      /no channel "V9", which recordings\.leads names.*EEG 1, II/,
    );
  });

  test("lead_names replaces one name that every channel has", () => {
    expect(read(edf(["ECG", "ECG"]), { leadNames: ["I", "II"] }).leadNames).toEqual(["I", "II"]);
  });
});

describe("a study measures the channels that its maps use", () => {
  const numbered = (prefix, count) => Array.from({ length: count }, (_, i) => prefix + (i + 1));
  const leadsOf = async (labels, keys = {}) =>
    (await measured([written({ a: edf(labels) })], keys))[0].detail.beat.representative.leads.map(
      ({ name }) => name,
    );
  const frank = ["VX", "VY", "VZ"];

  test.each([
    ["one other channel", [...twelve, "aux"], twelve],
    ["Frank's leads and 30 others", [...twelve, ...frank, ...numbered("x", 30)], [...twelve, ...frank]],
    ["a second copy of a lead", [...twelve, "II"], twelve],
    ["a few leads beside catheters", ["I", "CS5", "CS 1-2", "HIS d", "ABL"], ["I", "CS5"]],
    ["a vest numbered by V", ["I", "II", ...numbered("V", 20)], ["I", "II", ...numbered("V", 20)]],
  ])("%s", async (_, labels, expected) => expect(await leadsOf(labels)).toEqual(expected));

  test("recordings.leads overrides the choice", async () => {
    const labels = [...twelve, "aux"];
    expect(await leadsOf(labels, { leads: labels })).toEqual(labels);
  });

  test("names that the layout lists stay, in any company", async () => {
    const listed = ["C1", "C2", "X", "Y", "Z", "DI", "Fp1", "T", "Temp", "RR", "E_V", "EEG 1"];
    const layout = written({
      "l.csv": lines([["lead", "row", "column"], ...listed.map((name, i) => [name, 1 + (i % 10), 1 + i])]),
    });
    const labels = [...listed, "II", "CS12"];
    const paths = [edf(labels), lines([labels, ...transpose(waves(14, 2000))])].map((a) => written({ a }));
    for (const { detail } of await measured(paths, { layout, unit: "uV", rate_hz: 500 }))
      expect(detail.beat.representative.leads.map(({ name }) => name)).toEqual([...listed, "II"]);
  });
});

describe("one odd channel", () => {
  const others = ["I", "II", "V1", "V2"];
  const withOdd = (label) => [
    ["no range in EDF", { a: edf([...others, { label, range: [0, 0] }]) }],
    ["an unknown unit in EDF", { a: edf([...others, { label, unit: "adu" }]) }],
    ["a rate of 1 Hz in EDF", { a: edf([...others, { label, values: [1, 2, 3, 4] }]) }],
    ["no samples in EDF", { a: edf([...others, { label, values: [] }]) }],
    ["a gain of 0 in WFDB", wfdb("a", [...others, label], { gains: { 4: 0 } })],
    ["a gain of nan in WFDB", wfdb("a", [...others, label], { gains: { 4: "nan(0)/mV" } })],
    ["no sensitivity in DICOM", { a: dicom([{ channels: [...others, { meaning: label, step: "" }] }]) }],
    ["no digits in aECG", { a: aecg([{ channels: [...others, label], leads: [...waves(4, 2000), []] }]) }],
    ["no data in MUSE", { a: muse([{ channels: [...others, label], leads: [...waves(4, 2000), []] }]) }],
  ];

  test.each(withOdd("ECG 5"))("is set aside: %s", (_, files) => {
    const file = readAll(written(files));
    expect([file.leadNames, file.warnings]).toEqual([
      others,
      [expect.stringMatching(/lead ECG 5: .*is not used/)],
    ]);
    expectClose(file.leads.V2, inMv(wave(3)));
  });

  test.each(withOdd("V3"))("is a missing lead if it is a standard one: %s", (_, files) => {
    const { leads, warnings } = readAll(written(files));
    expectClose(leads.V3, missing(2000));
    expect(warnings).toEqual([expect.stringMatching(/lead V3: .*count as missing/)]);
  });

  test("many are a fault of the file, unless they are unused", () => {
    const file = (values) => edf(["I", ...["II", "V1"].map((label) => ({ label, range: [0, 0], values }))]);
    expect(() => read(file(wave(1)))).toThrow(/lead II: .*recordings\.gain/);
    expect(read(file(Array(2000).fill(0))).leadNames).toEqual(["I", "II", "V1"]);
  });
});

describe("a placeholder is never data", () => {
  const padded = (head, tail, level) =>
    waves(4, 1500).map((lead) => [
      ...Array(head).fill(level ?? lead[0] + 1),
      ...lead,
      ...Array(tail).fill(level ?? lead.at(-1) + 1),
    ]);
  const names = ["I", "II", "V1", "V2"];
  const formats = {
    EDF: (leads) => ({ a: edf(names.map((label, at) => ({ label, values: leads[at] }))) }),
    WFDB: (leads) => wfdb("a", names, { leads }),
    DICOM: (leads) => ({ a: dicom([{ channels: names, leads }]) }),
    text: (leads) => ({ a: lines([names, ...transpose(leads)]) }),
  };

  describe.each(Object.entries(formats))("in %s", (_, files) => {
    test.each([
      ["a tail at the lower limit", 0, 700, -32767],
      ["a short tail at the upper limit", 0, 3, 32000],
      ["zeros at both ends", 60, 300, 0],
      ["a held last value", 0, 200, undefined],
    ])("%s", (_, head, tail, level) => {
      const file = readAll(written(files(padded(head, tail, level))), bare);
      const expected = [...missing(head), ...inMv(wave(1, 1500)), ...missing(tail)];
      expectClose(file.leads.II, expected);
      expect(file.warnings.join()).toMatch(/padding|missing sample/);
    });
  });

  test("a piece that lies within the padding is missing too", () => {
    const file = openRecording(written(formats.EDF(padded(0, 700, -32768))));
    expectClose(file.read(1800, 1810).leads[0].samplesMv, missing(10));
  });

  test("a dropout at the limit in the middle is missing", () => {
    const leads = waves(4, 1500).map((lead) => lead.fill(-32768, 500, 700));
    expectClose(readAll(written(formats.EDF(leads))).leads.I, inMv(wave(0, 1500)).fill(NaN, 500, 700));
  });

  test("a drawn signal keeps its level stretches, and a resampled one its held end", () => {
    const drawn = names.map(() =>
      Array.from({ length: 2000 }, (_, i) => (i % 400 >= 100 && i % 400 < 150 ? 5000 : 0)),
    );
    for (const leads of [drawn, padded(0, 52, undefined)])
      expectClose(readAll(written(formats.EDF(leads))).leads.I, inMv(leads[0]));
  });

  test.each([-32768, -9999, 99999])("%s stands for a missing sample only if no wave leads to it", (code) => {
    const ramp = Array.from({ length: 200 }, (_, i) => code + i * (i % 3));
    const leads = [wave(0, 200).with(50, code), ramp];
    for (const content of [mat({ ecg: leads }), lines([["a", "b"], ...transpose(leads)])]) {
      const file = read(content, bare);
      const [first, second] = Object.values(file.leads);
      expectClose(first, inMv(wave(0, 200)).with(50, NaN));
      expectClose(second, inMv(ramp));
      expect(file.warnings.join()).toContain(`${code} is taken to mark a missing sample`);
    }
  });

  test("samples beyond a header's count are left out if they only fill the file", () => {
    const leads = [[...wave(0, 200), ...Array(24).fill(0)]];
    expect(read(muse([{ channels: ["I"], leads, stated: 200 }])).sampleCount).toBe(200);
    for (const stated of [60, 180]) {
      const bytes = Buffer.concat([fixture("holter.ecg"), Buffer.alloc(142, 0xff)]);
      bytes.writeUInt32LE(stated, 14);
      expect(read(bytes).sampleCount).toBe(60);
    }
  });

  test("an age of 0 and a birth on 1 January 1900 are unknown", () => {
    expect(read(edited("muse.xml", "PatientAge>59", "PatientAge>0")).age).toBeUndefined();
    expect(read(edited("aecg.xml", "19610317", "19000101")).age).toBeUndefined();
  });
});
