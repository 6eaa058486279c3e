import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openRecording, recordingFiles, writeWfdb } from "../../loaders/formats/index.js";
import { standardLeadNames } from "../../loaders/formats/lead-names.js";
import { edited, expectClose, fixture, fixtureLeadMv, fixturePath, readAll, written } from "./support.js";

const withPerson = ["record.hea", "plus.edf", "plus.bdf", "holter.ecg", "aecg.xml", "muse.xml"].concat(
  ["explicit", "implicit", "big-endian", "deflated"].map((name) => `${name}.dcm`),
);
const complete = [...withPerson, "compressed.mat", "signal.csv", "signal.xlsx"];
const record = (from, to, options = {}) =>
  readAll(
    written({ "record.hea": edited("record.hea", from, to), "record.dat": fixture("record.dat") }),
    options,
  );

describe("every format", () => {
  test.each(complete)("%s is recognised by content and gives the same leads", (name) => {
    const file = readAll(written({ unnamed: fixture(name), "record.dat": fixture("record.dat") }));
    expect([file.rateHz, file.leadNames]).toEqual([500, ["I", "II", "V1"]]);
    Object.values(file.leads).forEach((samples, lead) => expectClose(samples, fixtureLeadMv(lead)));
    expect(file.warnings.filter((warning) => !warning.includes("Resp"))).toEqual([]);
  });

  test.each(withPerson)("%s gives age and sex, but neither name nor birth date", (name) => {
    const { files, ...file } = openRecording(fixturePath(name));
    expect(files[0]).toBe(fixturePath(name));
    expect(file).toMatchObject({ age: 59, sex: "female" });
    expect(JSON.stringify(file)).not.toMatch(/Surname|1961/);
  });

  test.each([...complete, "segments.hea", "gaps.edf"])(
    "a piece of %s equals that part of the whole",
    (name) => {
      const file = readAll(fixturePath(name));
      const index = fc.integer({ min: 0, max: file.sampleCount });
      const property = fc.property(index, index, (a, b) => {
        const [from, to] = [Math.min(a, b), Math.max(a, b)];
        const { startMs, leads } = file.read(from, to);
        expect(startMs).toBe(2 * from);
        for (const { name, samplesMv } of leads) expectClose(samplesMv, file.leads[name].slice(from, to), 0);
      });
      fc.assert(property, { seed: 1, numRuns: 20 });
    },
  );

  test.runIf(existsSync("/proc/self/fd"))("no file stays open", () => {
    const before = readdirSync("/proc/self/fd").length;
    for (const name of complete) readAll(fixturePath(name));
    expect(readdirSync("/proc/self/fd").length).toBeLessThanOrEqual(before);
  });
});

describe("WFDB", () => {
  test("a record is found by its name, header or signal file", () => {
    for (const name of ["record", "record.hea", "record.dat"]) {
      const files = ["record.hea", "record.dat", "record.atr"].map(fixturePath);
      expect(recordingFiles(fixturePath(name), { annotations: "atr" })).toEqual(files);
      expect(openRecording(fixturePath(name), { annotations: "atr" }).files).toEqual(files);
    }
  });

  test.each([
    ["10:00:00 01/06/2020", "05-May-2020 10:00:00", /start time or date/],
    ["01/06/2020", "2006", /start time or date/],
    ["# name: Surname", "Surname", /text after the last/],
    ["500 60", "500 59", /holds 60 frames/],
    [/-390 (-?\d+)/, "-390 77", /checksum/],
  ])("the harmless fault %s -> %s warns", (from, to, warning) => {
    const { leads, warnings } = record(from, to);
    expectClose(leads.II.slice(0, 59), fixtureLeadMv(1).slice(0, 59));
    expect(warnings[0]).toMatch(warning);
    expect(warnings.join()).not.toMatch(/Surname|1961/);
  });

  test.each([
    ["500 60", "500 61", /record\.dat: the header implies 366 bytes, but the file has 360/],
    ["3 500", "2 500", /declares 2 signals but describes 3/],
    [/ 500 60.*/, "", /recordings\.rate_hz.*--rate-hz/],
    [/2000\(10\)/, "0", /lead I: .*recordings\.gain/],
    [/\/mV/, "/adu", /lead I: the unit "adu".*recordings\.unit.*--unit/],
    [/dat 16/g, "dat 516", /format 516 \(FLAC\)/],
  ])("%s -> %s is refused with the cause", (from, to, message) => {
    expect(() => record(from, to)).toThrow(message);
  });

  test("the study's gain replaces the header's, and the baseline stays", () => {
    expectClose(record(/2000\(/g, "1716(", { gain: 2000 }).leads.V1, fixtureLeadMv(2));
  });

  test("the study's unit corrects a header only if the amplitudes bear it out", () => {
    const wrong = record(/2000\(/g, "2(", { unit: "uV" });
    const right = record(/2000\(/g, "2000(", { unit: "uV" });
    for (const { leads } of [wrong, right]) expectClose(leads.I, fixtureLeadMv(0));
    expect(wrong.warnings).toEqual([expect.stringMatching(/uV is used/)]);
    expect(right.warnings).toEqual([expect.stringMatching(/mV is used/)]);
  });

  test("a gap between segments is missing samples", () => {
    const lead = fixtureLeadMv(0);
    expectClose(readAll(fixturePath("segments")).leads.I, [...lead, ...Array(5).fill(NaN), ...lead]);
  });

  test("differences (format 8) add up across pieces, in any order of reading", () => {
    const steps = Int8Array.from({ length: 2_200_000 }, (_, i) => (i % 3) - (i % 1000 ? 1 : 0));
    const file = openRecording(written({ "d.hea": "d 1 500\nd.dat 8 100 12 0 7", "d.dat": steps }));
    for (const at of [2_199_999, 5, 1_048_576]) {
      expect(file.read(at, at + 1).leads[0].samplesMv[0]).toBe(
        steps.subarray(0, at + 1).reduce((a, b) => a + b, 7) / 100,
      );
    }
  });

  test("annotations give the beats, are optional, and must lie within the signal", () => {
    expect(openRecording(fixturePath("record"), { annotations: "atr" }).beatTimesMs).toEqual([20, 90]);
    expect(openRecording(fixturePath("holter.ecg"), { annotations: "ann" }).beatTimesMs).toEqual([20, 90]);
    expect(openRecording(fixturePath("record"), { annotations: "qrs" }).warnings[0]).toMatch(
      /no \.qrs file beside the recording/,
    );
    const files = {
      "record.hea": edited("record.hea", "500 60", "500 40"),
      "record.dat": fixture("record.dat"),
    };
    const path = written({ ...files, "record.atr": fixture("record.atr") });
    expect(() => openRecording(path, { annotations: "atr" })).toThrow(/90 ms lies outside the signal/);
  });

  test("what is written reads back to the microvolt, missing samples included", () => {
    const folder = dirname(written({ empty: "" }));
    const sample = fc.oneof(
      fc.integer({ min: -32_767, max: 32_767 }).map((uv) => uv / 1000),
      fc.constant(NaN),
    );
    const property = fc.property(fc.array(sample, { minLength: 1 }), (values) => {
      const leads = [{ name: "E 1", samplesMv: Float64Array.from(values) }];
      const file = readAll(writeWfdb(folder, "r", { rateHz: 360.5, startMs: 0, leads }));
      expectClose(file.leads["E 1"], values, 0);
      expect([file.rateHz, file.warnings]).toEqual([360.5, []]);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
    const leads = [{ name: "I", samplesMv: Float64Array.of(40) }];
    expect(() => writeWfdb(folder, "r", { rateHz: 500, startMs: 0, leads })).toThrow(/does not fit/);
  });
});

describe("EDF", () => {
  const edf = (content, options = {}) => readAll(written({ "a.edf": content }), options);

  test("the parts of a discontinuous file are not joined", () => {
    const { leads, warnings } = readAll(fixturePath("gaps.edf"));
    expectClose(leads.II, fixtureLeadMv(1).toSpliced(40, 0, ...Array(10).fill(NaN)));
    expect(warnings[0]).toMatch(/EDF\+D/);
  });

  test.each([
    [Buffer.concat([fixture("plus.edf"), Buffer.alloc(7)]), /7 bytes after/],
    [edited("plus.edf", "3       0.04", "-1      0,04"), /number of data records/],
    [edited("plus.edf", "3       0.04", "4       0.04"), /gives 4 data records, but the file ends after 3/],
    [edited("plus.edf", "1536", "0   "), /stated size/],
  ])("a harmless fault warns (%#)", (content, warning) => {
    const { leads, warnings } = edf(content);
    expectClose(leads.V1, fixtureLeadMv(2));
    expect(warnings[0]).toMatch(warning);
  });

  test("a missing unit is asked for", () => {
    const content = edited("plus.edf", "uV", "  ");
    expect(() => edf(content)).toThrow(/lead I: no unit.*recordings\.unit/);
    expectClose(edf(content, { unit: "uV" }).leads.I, fixtureLeadMv(0));
  });

  test("a data record too large to hold is read lead by lead", () => {
    const count = 1_100_000;
    const header = edited(
      "plus.edf",
      /3 {7}0\.04(.*)20 {6}20 {6}20 {6}/s,
      `1       2200$1${`${count} `.repeat(3)}`,
    );
    const samples = Int16Array.from({ length: 3 * count + 7 }, (_, i) => i % 1999);
    const file = openRecording(
      written({ "a.edf": Buffer.concat([header.subarray(0, 1536), Buffer.from(samples.buffer)]) }),
    );
    expectClose(file.read(900_000, 900_001).leads[1].samplesMv, [(((count + 900_000) % 1999) - 10) / 2000]);
  });
});

describe("MATLAB", () => {
  test("a ts struct gives its marks on the recording's clock, and its bad leads", () => {
    const file = readAll(fixturePath("ts.mat"));
    expect(file).toMatchObject({
      marks: { qrsOnsetMs: 20, qrsOffsetMs: 40, tOffsetMs: 100 },
      badLeads: ["2"],
    });
    expectClose(file.leads[3], fixtureLeadMv(2));
  });

  test("a bare matrix takes its scale and rate from the study", () => {
    expectClose(
      readAll(fixturePath("version-4.mat"), { gain: 1000, rateHz: 500 }).leads[2],
      fixtureLeadMv(1),
    );
  });

  test("the study names the leads of a bare matrix, and a column of times is not one of them", () => {
    const header = Buffer.from(Uint32Array.of(0, 60, 2, 0, 2).buffer);
    const values = Float64Array.from([...Array(60).keys(), ...fixtureLeadMv(1)]);
    const path = written({
      "a.mat": Buffer.concat([header, Buffer.from("x\0"), Buffer.from(values.buffer)]),
    });
    const options = { unit: "mV", rateHz: 500 };
    expectClose(readAll(path, { ...options, leadNames: ["ii"] }).leads.II, fixtureLeadMv(1));
    expect(() => readAll(path, { ...options, leadNames: ["I", "II"] })).toThrow(
      /recordings\.lead_names lists 2/,
    );
  });
});

describe("lead names", () => {
  test.each([
    ["i,AVR,avf,v6,vx", "I,aVR,aVF,V6,VX"],
    ["ECG II,Lead I (Einthoven),ECG_LEAD_V1,MDC_ECG_LEAD_AVL,lead-iii,EKG V 2", "II,I,V1,aVL,III,V2"],
    ["DI,DII,DIII,C1,C6", "I,II,III,V1,V6"],
    ["D1,D2,aVR,V1", "I,II,aVR,V1"],
    ["X,Y,Z", "VX,VY,VZ"],
  ])("%s become %s", (labels, names) => {
    expect(standardLeadNames(labels.split(","))).toEqual(names.split(","));
  });

  test.each(["e1,e2,n16", "1,2,3,24", "C1,C2,D1,D2,D4", "v1,v2,v10,v64", "MLII,-aVR,ECG 1,Lead 2,X"])(
    "%s stay as they are",
    (labels) => expect(standardLeadNames(labels.split(","))).toEqual(labels.split(",")),
  );
});
