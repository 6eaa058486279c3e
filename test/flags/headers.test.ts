import { expect, test } from "vitest";
import { recorderFilter } from "../../loaders/analysis/recorder-filter.js";
import { openRecording } from "../../loaders/formats/index.js";
import { edited, fixture, written } from "../formats/support.js";
import { dicom } from "../formats/writers.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

/** The UTF-8 bytes of a text, a character each, as the fixtures are edited. */
const utf8 = (text) => Buffer.from(text).toString("latin1");

/** The EDF fixture with a prefiltering field for each of its three ECG leads, of five signals. */
function edfWith(...fields) {
  const bytes = Buffer.from(fixture("plus.edf"));
  fields.forEach((text, signal) => bytes.write(text.padEnd(80), 256 + 136 * 5 + 80 * signal, "latin1"));
  return openRecording(written({ "a.edf": bytes }));
}

test.each([
  ["HP:0.1Hz LP:75Hz N:50Hz", 0.1],
  ["LP: 150 Hz; HP: 0,67 Hz", 0.67],
  ["HP:DC; LP:417 Hz", 0],
  ["HPF=.5", 0.5],
  [utf8("ＨＰ：０．５Ｈｚ"), 0.5],
  // 1 / (2π × 3.2 s)
  ["HP:3.2s LP:100Hz", 0.05],
  ["HP:300ms", 0.53],
  ["TC 0.3 s", 0.53],
  ["Highpass filter (Hz): 0.5", 0.5],
  ["HP:500mHz", 0.5],
  ["HP:5e-2Hz", 0.05],
  ["0.5Hz HP 100Hz LP", 0.5],
  ["100 Hz LP, 0.5 Hz HP", 0.5],
  ["LFF=1Hz HFF=70Hz", 1],
  ["BP: 0.67-40 Hz", 0.67],
  ["DC to 100 Hz", 0],
  ["Notch 49-51Hz", undefined],
  ["LP:75Hz", undefined],
  ["HP:NaN Hz", undefined],
])("the EDF prefiltering field %j states a high-pass of %s Hz", (text, hz) => {
  const { highPassHz, isHighPassUneven } = edfWith(text, text, text);
  expect([highPassHz, isHighPassUneven]).toEqual([hz, undefined]);
});

test("of leads that were filtered differently the highest cut-off counts, and none is inverted", () => {
  const file = edfWith("HP:0.05Hz", "HP:0.5Hz", "");
  const filter = recorderFilter(file, { cutoffHz: 0.1, kind: "inverted" });
  expect(filter.highPass).toEqual({ cutoffHz: 0.5, kind: "causal" });
  expect(filter.file).toBe(file);
  expect(filter.warnings.join()).toMatch(/The higher is used.*differs between the leads/);
});

test("an aECG file states its cut-off in a control variable", () => {
  const variable = (code, content) =>
    `<controlVariable><code code="MDC_ECG_CTL_VBL_ATTR_FILTER_${code}"/>${content}</controlVariable>`;
  const filter = (kind, hz) =>
    `<controlVariable>${variable(kind, `<component>${variable("CUTOFF_FREQ", `<value value="${hz}" unit="Hz"/>`)}</component>`)}</controlVariable>`;
  const xml = edited(
    "aecg.xml",
    /<component><sequenceSet>/,
    `${filter("LOW_PASS", 150)}${filter("HIGH_PASS", 0.56)}$&`,
  );
  expect(openRecording(written({ "a.xml": xml })).highPassHz).toBe(0.56);
});

const aecgFilter =
  '<controlVariable><controlVariable><code code="MDC_ECG_CTL_VBL_ATTR_FILTER_HIGH_PASS"/><value value="０．５" unit="Ｈｚ"/></controlVariable></controlVariable>';

test.each([
  ["DICOM", () => dicom([{ channels: [{ meaning: "Lead I", low: Buffer.from("０．５ ") }] }])],
  ["aECG", () => edited("aecg.xml", /<component><sequenceSet>/, utf8(`${aecgFilter}$&`))],
  ["MUSE", () => edited("muse.xml", "<SampleBase>", utf8("<HighPassFilter>５０</HighPassFilter>$&"))],
  ["CardioSoft", () => edited("cardiosoft.xml", ">0.01<", utf8(">０，５<"))],
  ["Philips", () => edited("philips.xml", 'hipass="0.05"', utf8('hipass="０.５"'))],
])("a cut-off in full-width digits is read in %s", (_, content) => {
  expect(openRecording(written({ a: content() })).highPassHz).toBe(0.5);
});

describeWithShared("public samples", () => {
  test.each([
    ["muse/example1.xml", 0.16],
    ["dicom/waveform_ecg.dcm", 0.05],
    ["aecg/Example aECG.xml", undefined],
  ])("%s states a high-pass of %s Hz", (name, hz) => {
    expect(openRecording(sharedPath(`data/formats/${name}`)).highPassHz).toBe(hz);
  });
});
