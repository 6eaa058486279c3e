/** The inputs of ../shared/cases, each with the value that its README gives. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { leadRanges } from "../../loaders/analysis/lead-ranges.js";
import { openRecording } from "../../loaders/formats/index.js";
import { readStudy } from "../../loaders/study/study.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { measured } from "./measured.js";
import { expectClose, readAll } from "./support.js";
import { twelve } from "./writers.js";

const path = (name) => sharedPath(`cases/${name}`);
const numbered = (count, prefix = "") => Array.from({ length: count }, (_, i) => prefix + (i + 1));
const qrst = ({ measures }) => [...measures.integrals.qrst];
const outcomesOf = async (name, recordings = {}) => measured(path(name), recordings);

function rangeOf(name, lead, options = {}) {
  const { min_mv, max_mv } = leadRanges(openRecording(path(name), options)).find(
    (each) => each.name === lead,
  );
  return [min_mv, max_mv].map((mv) => Number(mv.toFixed(3)));
}

describeWithShared("recordings that release 0.1.0 misread or refused", () => {
  test.each([
    ["wfdb/joined.hea", {}, 2, 5000, /joined by position/],
    ["wfdb/00001_medians.hea", {}, twelve, 600, /another folder/],
    ["wfdb/00001_medians.dat", {}, twelve, 600, /another folder/],
    ["dicom/simultaneous.dcm", {}, twelve, 5000],
    ["dicom/dcm_nopreamble.dcm", {}, twelve, 5000],
    ["dicom/labels/torso.dcm", {}, numbered(24, "E"), 2000],
    ["ishne/total-padded.ecg", {}, twelve, 5000, /padding/],
    ["edf/edf_blank.edf", {}, twelve, 5000, /not used/],
    ["matlab/rate-first.mat", {}, 12, 5000],
    ["matlab/string-leads.mat", {}, 12, 5000, /cellstr\(leads\)/],
    ["matlab/kit.mat", {}, twelve, 5000],
    ["matlab/map3d-um.mat", {}, 12, 5000],
    ["text/with2.txt", { unit: "mV" }, 12, 5000, /taken as the sampling rate/],
    ["xlsx/clock-times.xlsx", {}, ["I", "II"], 1500],
    ["xlsx/clock-times-unit.xlsx", {}, ["I", "II"], 1500],
  ])("%s has its leads and samples, at 500 Hz", (name, options, leads, sampleCount, warning = /^$/) => {
    const file = readAll(path(name), options);
    expect(typeof leads === "number" ? file.leadNames.length : file.leadNames).toEqual(leads);
    expect(file).toMatchObject({ rateHz: 500, sampleCount });
    expect(file.warnings.join()).toMatch(warning);
  });

  test.each([
    ["minus-avr/cabrera.edf", "aVR", {}, [-0.597, 0.177]],
    ["minus-avr/cabrera.dcm", "aVR", {}, [-0.597, 0.177]],
    ["edf/edf_blank.edf", "I", {}, [-0.16, 0.87]],
    ["matlab/kit.mat", "I", {}, [-0.16, 0.87]],
    // SciPy gives -240 to 690 for the first row.
    ["matlab/map3d-um.mat", "1", {}, [-0.24, 0.69]],
    ["text/watch_de.csv", "Einheit", { rateHz: 512, delimiter: ";", decimal: "," }, [-0.164, 0.874]],
  ])("%s: lead %s has its range", (name, lead, options, range) => {
    expect(rangeOf(name, lead, options)).toEqual(range);
  });

  test.each([
    ["dicom/four-by-three.dcm", /one group after another/],
    ["text/watch_de.csv", /line 14: the commas seem to be decimal marks/],
  ])("%s is refused by name", (name, reason) => {
    expect(() => openRecording(path(name), { unit: "uV", rateHz: 512 })).toThrow(reason);
  });

  test("map3d's data has its leads in rows, and CPSC's struct gives age and sex", () => {
    expect(openRecording(path("matlab/map3d-data.mat")).leadNames).toHaveLength(480);
    const file = openRecording(path("matlab/A0001.mat"), { unit: "mV", rateHz: 500 });
    expect(file).toMatchObject({ age: 50, sex: "male", sampleCount: 5000 });
  });

  test("an unnamed empty column is lead 44, and the others keep their electrodes", async () => {
    for (const outcome of await outcomesOf("empty-column")) {
      const highest = Math.max(...qrst(outcome));
      expect([highest.toFixed(1), qrst(outcome).indexOf(highest) + 1]).toEqual(["69.1", 97]);
      expect(outcome.notes).toContain("These leads were rebuilt from the others: 44.");
    }
  });

  test("a standard ECG with other channels gives the values of the standard ECG alone", async () => {
    const [alone, withCatheters, reference, withRaw] = await outcomesOf("extra-channels");
    // The two files with catheters were rounded separately.
    expect(withCatheters.measures.qtMs).toBeCloseTo(alone.measures.qtMs, 1);
    expectClose(qrst(withCatheters), qrst(alone), 0.05);
    expect([withRaw.measures.qtMs, qrst(withRaw)]).toEqual([reference.measures.qtMs, qrst(reference)]);
    expect(withRaw.warnings.join()).toMatch(/not used \(I-Raw/);
  });

  test("against their average, recordings on two references give the same maps", async () => {
    const [cms, wct] = await Promise.all(
      ["cms", "wct"].map((name) => outcomesOf(`reference-electrode/${name}`, { reference: "average" })),
    );
    expect(cms).toHaveLength(6);
    cms.forEach((outcome, row) => expectClose(qrst(outcome), qrst(wct[row]), 1e-6));
    expect(openRecording(path("reference-electrode/cms/S001.bdf")).warnings.join()).toMatch(
      /no reference is stated/,
    );
  });

  test("-aVR rebuilds a flat lead I with the right sign", async () => {
    const [outcome] = await outcomesOf("minus-avr/cabrera-flat-I.yaml");
    const [standard] = await outcomesOf("minus-avr/standard-flat-I.yaml");
    expectClose(qrst(outcome), qrst(standard), 0.1);
    // The README's figures rest on the marks of release 0.1.0.
    expectClose(qrst(outcome).slice(6), [-18.5, 7.7, 10.8], 0.15);
  });

  test.each([
    "electrode-names/eeg.yaml",
    "electrode-names/strips8x3.yaml",
    "electrode-names/strips12x2.yaml",
    "dicom/labels",
  ])("%s keeps the names that its layout lists", async (name) => {
    const [{ detail, plan, warnings }] = await outcomesOf(name);
    const listed = readFileSync(plan.job.layout.path, "utf8").trim().split("\n").slice(1);
    expect(detail.projection.leadNames).toEqual(listed.map((line) => line.split(",")[0]));
    expect(warnings).toEqual([]);
  });

  test("segments, offsets and padding leave the beats as they are", async () => {
    const names = [
      "wfdb/joined.hea",
      "dicom/plain.dcm",
      "dicom/channel-offset.dcm",
      "edf/pad1000.edf",
      "extra-channels/s2_12.hea",
    ];
    const [joined, plain, offset, padded, unpadded] = await measured(names.map(path));
    expect(joined.beats).toHaveLength(11);
    expect(offset.measures.qtMs).toBeCloseTo(plain.measures.qtMs, 6);
    expectClose(qrst(offset), qrst(plain), 1e-6);
    expect(readAll(path("edf/pad1000.edf")).leads.I.findIndex(Number.isNaN)).toBe(5000);
    expectClose(qrst(padded), qrst(unpadded), 1e-6);
  });

  test("workbooks give ids as shown, their subjects' sheet, and no uncalculated age", async () => {
    const subjects = async (name) =>
      (await readStudy(path(`xlsx/${name}.yaml`))).subjects.map(({ id, age }) => [id, age]);
    expect(await subjects("id-format")).toEqual([
      ["S001", 56],
      ["S002", 19],
    ]);
    expect(await subjects("other-sheet-formula")).toEqual([
      ["a", 56],
      ["b", 19],
    ]);
    await expect(subjects("uncalculated")).rejects.toThrow(
      /row 2: .*never calculated.*Open the workbook and save it/,
    );
  });
});
