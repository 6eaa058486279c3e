import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withFittingWindow } from "../../loaders/analysis/windows.js";
import { readRecording } from "../../loaders/node-library.js";
import { limits } from "../../loaders/text/limits.js";
import { paragraphsOf } from "../../src/components/methods/paragraphs.js";
import { defaultSettings } from "../../src/core/settings.js";
import { analyse } from "../support/analyse.js";
import { measured } from "./measured.js";
import { expectClose, readAll, written } from "./support.js";
import { edf, inMv, lines, transpose, twelve, wave } from "./writers.js";

const names = Array.from({ length: 20 }, (_, i) => `A${i + 1}`);
const limbs = ["RA", "LA", "LL"];
const torso = names.map((_, lead) => wave(lead));
const meanOf = (leads) => transpose(leads).map((frame) => frame.reduce((a, b) => a + b) / frame.length);
const less = (lead, reference) => lead.map((value, i) => value - reference[i]);
/** 3 mV of hum on an offset of 20 mV, as one electrode brings to every lead. */
const common = wave(40).map((value, i) => value + 20_000 + Math.round(3000 * Math.sin(0.2 * Math.PI * i)));
const raw = (leads) => leads.map((lead) => lead.map((value, i) => value + common[i]));
const file = (labels, leads, isBdf = true) =>
  edf(
    labels.map((label, at) => ({ label, values: leads[at] })),
    { isBdf },
  );
const read = (labels, leads, options) => readAll(written({ a: file(labels, leads) }), options);
const layout = lines([
  ["lead", "row", "column"],
  ...names.map((name, i) => [name, 1.5 + 2.6 * (i % 4), 1 + 3 * (i >> 2) + 1.5 * (i % 2)]),
]);
const limbLeads = [30, 31, 32].map((lead) => wave(lead));
const withLimbs = [[...names, ...limbs], raw([...torso, ...limbLeads])];

describe("recordings.reference", () => {
  test("whatever all electrodes share cancels", () => {
    const shared = fc.array(fc.integer({ min: -9000, max: 9000 }), { minLength: 7, maxLength: 7 });
    const property = fc.property(
      shared,
      fc.constantFrom("average", ["A2"], ["A2", "A3"]),
      (values, reference) => {
        const leads = torso.slice(0, 4);
        const mixed = leads.map((lead) => lead.map((value, i) => value + values[i % 7]));
        const members = reference === "average" ? leads : leads.slice(1, 1 + reference.length);
        expectClose(
          read(names.slice(0, 4), mixed, { reference }).leads.A1,
          inMv(less(leads[0], meanOf(members))),
          1e-9,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test("named leads need not be among the chosen ones, and a part equals that of the whole", async () => {
    const options = { leads: ["A3"], reference: limbs, fromMs: 500, toMs: 504 };
    const { leads, reference, warnings } = await readRecording(written({ a: file(...withLimbs) }), options);
    expect([leads.length, reference, warnings]).toEqual([1, "the mean of RA, LA and LL", []]);
    expectClose(leads[0].samplesMv, inMv(less(torso[2], meanOf(limbLeads))).slice(250, 252), 1e-9);
  });

  test.each([
    ["flat", () => Array(2000).fill(7), "flat"],
    ["noisy", (lead) => lead.map((value, i) => value + ((i * i * 7919) % 4001) - 2000), "noisy"],
    [
      "stuck for most of the time",
      (lead) => lead.toSpliced(300, 1500, ...Array(1500).fill(21_000)),
      "missing",
    ],
  ])("a lead that is %s stays out of the average, and is still found faulty", async (_, spoil, fault) => {
    const leads = raw(torso).with(4, spoil(raw(torso)[4]));
    const path = written({ a: file(names, leads) });
    const recording = readAll(path, { reference: "average" });
    expectClose(recording.leads.A1, inMv(less(torso[0], meanOf(torso.toSpliced(4, 1)))), 1e-9);
    expect(recording.warnings).toEqual([expect.stringMatching(/leaves out faulty leads \(A5\)/)]);
    const [{ detail }] = await measured([path], { reference: "average" });
    expect(detail.beat.leadFaults).toEqual([{ lead: "A5", fault }]);
  });

  test("a short gap stays in its own lead", () => {
    const leads = torso.slice(0, 3).with(1, torso[1].with(50, NaN));
    const options = { unit: "uV", rateHz: 500, reference: "average" };
    const found = readAll(written({ a: lines([names.slice(0, 3), ...transpose(leads)]) }), options).leads;
    expectClose(found.A1, inMv(less(torso[0], meanOf(torso.slice(0, 3)))), 0.005);
    expect(found.A2.findIndex(Number.isNaN)).toBe(50);
  });

  test("standard leads keep their own references", () => {
    const labels = ["I", "II", "V1", "A1", "A2"];
    const { leads } = read(labels, torso, { reference: "average" });
    expectClose(leads.V1, inMv(torso[2]));
    expectClose(leads.A1, inMv(less(torso[3], meanOf(torso.slice(3, 5)))));
    const standard = read(twelve, torso, { reference: limbs });
    expectClose(standard.leads.V6, inMv(torso[11]));
    expect(standard.warnings).toEqual([expect.stringMatching(/not applied/)]);
    const chosen = read(twelve, torso, { leads: ["V1", "V2"], reference: "V2" }).leads;
    expectClose(chosen.V1, inMv(less(torso[6], torso[7])));
    expectClose(chosen.V2, Array(2000).fill(0));
    expect(() => read(labels, torso, { reference: "II" })).toThrow(/II, which is a standard lead/);
  });

  test("a named lead must exist, and a flat one gets a warning", () => {
    expect(() => read(names, torso, { reference: limbs })).toThrow(
      /no channel "RA", which recordings\.reference/,
    );
    const { warnings } = read(names, torso.with(0, Array(2000).fill(0)), { reference: ["A1", "A2"] });
    expect(warnings.join()).toMatch(/lead A1: .*flat, which is right only if/);
  });

  test("a BDF file gets a warning unless its reference is stated", () => {
    expect(read(names, torso).warnings).toEqual([expect.stringMatching(/no reference is stated/)]);
    expect(read(names, torso, { reference: "as-recorded" }).warnings).toEqual([]);
    expect(read(["A1-WCT", "A2-WCT"], torso)).toMatchObject({
      warnings: [],
      reference: expect.stringMatching(/^WCT/),
    });
  });

  test("the analyst's corrections count in the reference", () => {
    const study = (undo, badLeads) => ({ electrodes: [], undo, badLeads });
    const path = written({ a: file(names, torso) });
    const { leads } = readAll(path, { reference: ["A1", "A2"], study: study([["A2", "A9"]], []) });
    expectClose(leads.A3, inMv(less(torso[2], meanOf([torso[0], torso[8]]))));
    const marked = readAll(path, { reference: "average", study: study([], ["A20"]) });
    expectClose(marked.leads.A3, inMv(less(torso[2], meanOf(torso.slice(0, 19)))), 1e-9);
    expect(() => readAll(path, { reference: "A1", study: study([], ["A1"]) })).toThrow(/marked bad/);
  });
});

describe("a study", () => {
  const studyOf = (keys, recordings) =>
    written({
      "study.yaml": `recordings: { layout: layout.csv, ${keys} }\nanalysis: { resamples: 99 }`,
      "layout.csv": layout,
      "subjects.csv": lines([["id", "recording"], ...Object.keys(recordings).map((name) => [name, name])]),
      ...recordings,
    });
  function methodsOf({ info, reports }) {
    const overview = { ...reports.overview, processing: { recordings: 1 }, methods: [] };
    return paragraphsOf({ info, overview, version: "", cite: () => "" }).join();
  }

  test("is measured against its reference, says so, and measures again when it changes", async () => {
    const unconnected = wave(0).map((_, i) => ((i * i * 7919) % 90_001) - 45_000);
    const path = studyOf("reference: [RA, LA, LL]", {
      a: file([...withLimbs[0], "EXG8"], [...withLimbs[1], unconnected]),
    });
    const cache = dirname(written({ empty: "" }));
    const first = await analyse(path, { cache });
    const wilson = torso.map((lead) => less(lead, meanOf(limbLeads)));
    const [expected] = await measured(
      studyOf("unit: uV, rate_hz: 500", { a: lines([names, ...transpose(wilson)]) }),
    );
    expectClose(first.cohort.subjects[0].integrals.qrst, [...expected.measures.integrals.qrst], 1e-6);
    expect(methodsOf(first)).toContain("Potentials were taken against the mean of RA, LA and LL.");

    writeFileSync(path, readFileSync(path, "utf8").replace("[RA, LA, LL]", "average"));
    const second = await analyse(path, { cache });
    expect(second.measuredCount).toBe(1);
    expect(methodsOf(second)).toContain("against the average of 20 electrodes.");
  });

  test("does not compare subjects on different references unannounced", async () => {
    const averaged = torso.map((lead) => less(lead, meanOf(torso)).map(Math.round));
    const recordings = {
      a: file(names, torso.toReversed()),
      b: file(names, torso, false),
      c: file(names, averaged, false),
    };
    const analysis = await analyse(studyOf("", recordings));
    expect(analysis.info.warnings.join()).toMatch(
      /different references.*common-mode electrode in 1 subject, the reference of the recording in 1 subject and the average of 20 electrodes in 1.*No reference is stated for 1 BDF recording/,
    );
    expect(methodsOf(analysis)).toContain("their references differed");
  });
});

test("a window that cannot be read at once is shortened, and any other is kept", () => {
  const job = { read: {}, settings: defaultSettings };
  const windowS = (leads, rateHz, seconds) =>
    withFittingWindow({ leadNames: Array(leads), rateHz, sampleCount: rateHz * seconds }, job).settings.vIndex
      .windowS;
  expect([windowS(256, 2048, 256), windowS(12, 1000, 86_400)]).toEqual([300, 300]);
  // 2²⁵ values / (256 × 2048 a second)
  expect(windowS(256, 2048, 257)).toBe(64);
  expect(windowS(4096, 100_000, 10) * 4096 * 100_000).toBeLessThan(limits.valuesPerRead);
});
