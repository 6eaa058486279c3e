import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import {
  trueQrsMs,
  trueQtMs,
  mapSamples,
  measuredArea,
  qrstArea,
  regularOnsets,
  synthesise,
} from "./synthetic.js";

const onsetsMs = regularOnsets(10);
const rejections = ({ beats }) => beats.map(({ rejection }) => rejection ?? "");

function expectMarks(marks, onsetMs, qtMs = trueQtMs) {
  expect(Math.abs(marks.qrsOnsetMs - onsetMs)).toBeLessThan(5);
  expect(Math.abs(marks.qrsOffsetMs - (onsetMs + trueQrsMs))).toBeLessThan(5);
  expect(Math.abs(marks.tOffsetMs - (onsetMs + qtMs))).toBeLessThan(12);
}

describe("marks and areas of a synthetic rhythm", () => {
  test.each([
    ["3 leads at 250 Hz", { leadCount: 3, rateHz: 250 }],
    ["24 leads at 360 Hz", { leadCount: 24, rateHz: 360 }],
    ["256 leads at 2,048 Hz", { leadCount: 256, rateHz: 2048, onsetsMs: regularOnsets(3) }],
    ["no noise at all", { noiseMv: 0 }],
    ["50 Hz hum", { add: (ms, lead) => 0.2 * Math.sin(0.3144 * ms + lead) }],
    ["60 Hz hum", { add: (ms, lead) => 0.2 * Math.sin(0.377 * ms + lead) }],
    ["offsets and drift", { add: (ms, lead) => 3 * lead - ms / 2000 }],
    ["a U wave", { more: [{ from: 410, to: 580, dipole: [0.08, -0.06, 0.04] }] }],
    ["a single drifting beat", { onsetsMs: [500], add: (ms, lead) => lead + ms / 1000 }],
  ])("hold with %s", (_, options) => {
    const analysis = analyseBeats(synthesise(options));
    expect(analysis.beats).toHaveLength((options.onsetsMs ?? onsetsMs).length);
    analysis.beats.forEach((beat, i) => expectMarks(beat, onsetsMs[i]));
    expect(analysis).toMatchObject({ baseline: "tp", leadFaults: [], warnings: [] });
    // The beat is unfiltered, and half a period of 0.2 mV of hum has an area of up to 1.3 mV·ms.
    expect(Math.abs(measuredArea(analysis, 1) - qrstArea(1, options.leadCount ?? 8))).toBeLessThan(1.3);
  });

  test("do not depend on scale, polarity or the clock", () => {
    const recording = synthesise({ onsetsMs: regularOnsets(4) });
    const expected = analyseBeats(recording).beats[1];
    const signs = fc.array(fc.constantFrom(-1, 1), { minLength: 8, maxLength: 8 });
    const property = fc.property(
      fc.integer({ min: -4, max: 4 }),
      signs,
      fc.integer({ min: -9999, max: 9999 }),
      (power, sign, startMs) => {
        const changed = {
          ...mapSamples(recording, (value, lead) => value * sign[lead] * 10 ** power),
          startMs,
        };
        const beat = analyseBeats(changed).beats[1];
        for (const key of ["qrsOnsetMs", "qrsOffsetMs", "tOffsetMs"])
          expect(beat[key] - startMs).toBeCloseTo(expected[key], 5);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test.each([
    ["long", { from: 380, to: 720 }],
    ["tall and narrow", { from: 200, to: 360, dipole: [1.5, -1, 1] }],
  ])("follow a %s T wave", (_, t) => {
    const analysis = analyseBeats(synthesise({ t, onsetsMs: regularOnsets(6, 1000) }));
    expect(analysis.rrMs).toBeCloseTo(1000, 0);
    expectMarks(analysis.beats[0], 500, t.to);
  });

  test.each([
    [
      "a second hump after a notch",
      { t: { from: 150, to: 350 }, more: [{ from: 260, to: 500, dipole: [0.35, -0.25, 0.15] }] },
      500,
    ],
    [
      "the second phase of a biphasic T wave",
      { t: { from: 150, to: 340 }, more: [{ from: 270, to: 420, dipole: [-0.15, 0.11, -0.07] }] },
      420,
    ],
    ["no tall U wave", { more: [{ from: 400, to: 560, dipole: [0.17, -0.12, 0.08] }] }, trueQtMs],
    [
      "no P wave that follows at once",
      {
        onsetsMs: regularOnsets(12, 600),
        t: { from: 150, to: 340 },
        p: { from: -255, to: -155, dipole: [0.15, 0.05, 0.1] },
      },
      340,
    ],
  ])("take in %s", (_, options, qtMs) => {
    const { beats } = analyseBeats(synthesise(options));
    expectMarks(beats[1], (options.onsetsMs ?? onsetsMs)[1], qtMs);
  });

  test("a QT interval that its RR interval cannot hold is not measurable, unless it is set manually", () => {
    const recording = synthesise({ onsetsMs: regularOnsets(12, 700), p: null, t: { from: 380, to: 620 } });
    const analysis = analyseBeats(recording);
    expect(analysis.marks).not.toHaveProperty("tOffsetMs");
    expect(analysis.tOffsetReason).toContain("is impossible at an RR interval of 700 ms");
    expect(analyseBeats(recording, { manualMarks: { tOffsetMs: 1820 } }).marks.tOffsetMs).toBe(1820);
  });

  test("the baseline is the TP level, not the PQ level", () => {
    const atrialShift = { from: -70, to: 0, dipole: [0.03, 0.03, 0.03] };
    const analysis = analyseBeats(synthesise({ more: [atrialShift], noiseMv: 0 }));
    const [before, after] = analysis.beats[1].baselineKnots;
    expect(before.centreMs + before.reachMs).toBeLessThan(onsetsMs[1] - 165);
    expect(after.centreMs - before.centreMs).toBe(900);
  });

  test("without a TP segment the PQ segment serves, and is flagged", () => {
    const analysis = analyseBeats(
      synthesise({ onsetsMs: regularOnsets(15, 470), t: { from: 130, to: 310 } }),
    );
    expect(analysis.baseline).toBe("pq");
    expect(analysis.quality.reasons.join()).toContain("PQ segment");
  });
});

describe("beats that are unfit", () => {
  test.each([
    ["ventricular", [4]],
    ["atrial", []],
  ])("a premature %s beat is left out of the average and of RR", (_, ectopic) => {
    const analysis = analyseBeats(
      synthesise({ onsetsMs: onsetsMs.map((ms, i) => (i === 4 ? ms - 330 : ms)), ectopic }),
    );
    expect(analysis.beats[4]).toEqual({ timeMs: expect.any(Number), used: false, rejection: "ectopic" });
    expect(analysis.beats[3].rejection).toBe("crowded");
    expect(analysis.rrMs).toBeCloseTo(900, 0);
    expect(measuredArea(analysis, 1)).toBeCloseTo(qrstArea(1, 8), 0);
  });

  test("in bigeminy the normal beats are measured, even when they are fewer", () => {
    const times = regularOnsets(11).map((ms, i) => (i % 2 ? ms : ms - 350));
    const analysis = analyseBeats(synthesise({ onsetsMs: times, ectopic: [0, 2, 4, 6, 8, 10] }));
    expect(analysis.beats.map(({ used }) => used)).toEqual(times.map((_, i) => i % 2 === 1));
    expect(analysis.rrMs).toBeUndefined();
    expect(measuredArea(analysis, 1)).toBeCloseTo(qrstArea(1, 8), 0);
  });

  test("sinus arrhythmia is not ectopy", () => {
    const times = regularOnsets(12).map((ms, i) => ms + 150 * Math.sin(1.3 * i));
    const analysis = analyseBeats(synthesise({ onsetsMs: times }));
    expect(rejections(analysis)).not.toContain("ectopic");
    expect(Math.abs(analysis.rrMs - (times[11] - times[0]) / 11)).toBeLessThan(0.5);
  });

  test("a burst of noise costs its beat, and the ends of the recording cut theirs", () => {
    const random = createRandom(2);
    const add = (ms) => (ms > 2900 && ms < 3200 ? random.normal(0, 0.4) : 0);
    const analysis = analyseBeats(synthesise({ onsetsMs: regularOnsets(8, 900, 60), durationMs: 6600, add }));
    expect(rejections(analysis)).toEqual(["cut off", "", "", "noisy", "", "", "", "cut off"]);
    expect(analysis.beats[7].tOffsetMs).toBeUndefined();
  });
});

describe("the choice of beat", () => {
  const recording = synthesise();

  test("a numbered beat without a baseline is the recording's own samples", () => {
    const { representative, marks, beats } = analyseBeats(recording, { beat: 3, baseline: "none" });
    const from = representative.startMs / 2;
    const { samplesMv } = representative.leads[5];
    expect([...samplesMv]).toEqual([...recording.leads[5].samplesMv.subarray(from, from + samplesMv.length)]);
    expect(beats.flatMap(({ used }, i) => (used ? i : []))).toEqual([2]);
    expectMarks(marks, onsetsMs[2]);
    expect(representative.startMs).toBeLessThan(onsetsMs[2] - 170);
    expect(representative.startMs + 2 * samplesMv.length).toBeGreaterThan(marks.tOffsetMs + 60);
  });

  test("of two beats, the single one is always the first", () => {
    for (let slope = 1; slope <= 12; slope++) {
      const two = mapSamples(
        synthesise({ onsetsMs: [500, 1400] }),
        (value, _, ms) => value * (1 + (slope * ms) / 1e5),
      );
      expect(analyseBeats(two, { beat: "single" }).beats.map(({ used }) => used)).toEqual([true, false]);
    }
  });

  test("the single beat is one corrected beat", () => {
    const drifting = mapSamples(recording, (value, _, ms) => value + ms / 1000);
    const analysis = analyseBeats(drifting, { beat: "single" });
    const used = analysis.beats.flatMap((beat, i) => (beat.used ? i : []));
    expect(used).toHaveLength(1);
    // What was taken from the recording's own samples is a straight line, whose second differences are zero.
    const { startMs, leads } = analysis.representative;
    const removed = leads[1].samplesMv.map((mv, i) => drifting.leads[1].samplesMv[startMs / 2 + i] - mv);
    const bends = removed.subarray(2).map((mv, i) => Math.abs(mv - 2 * removed[i + 1] + removed[i]));
    expect(Math.max(...bends)).toBeLessThan(1e-9);
    expectMarks(analysis.marks, onsetsMs[used[0]]);
    expect(Math.abs(measuredArea(analysis, 1) - qrstArea(1, 8))).toBeLessThan(1);
  });

  test("a beat that is absent or ectopic is refused", () => {
    expect(analyseBeats(recording, { beat: 11 }).reason).toContain("there is no beat 11");
    expect(analyseBeats(synthesise({ ectopic: [2] }), { beat: 3 }).reason).toContain("beat 3 is ectopic");
  });

  test("annotated beats replace detection", () => {
    const { beats } = analyseBeats(recording, { beatTimesMs: onsetsMs.slice(2, 6).map((ms) => ms + 20) });
    expect(beats).toHaveLength(4);
    expectMarks(beats[0], onsetsMs[2]);
  });
});

describe("what is not there", () => {
  const random = createRandom(3);

  test.each([
    ["a rhythm", {}],
    ["a noisy rhythm", { noiseMv: 0.03 }],
    ["a single beat", { onsetsMs: [300] }],
  ])("%s without T waves has no T offset", (_, options) => {
    const analysis = analyseBeats(synthesise({ ...options, t: null }));
    expect(analysis.marks).not.toHaveProperty("tOffsetMs");
    expect(analysis).toMatchObject({
      tOffsetReason: expect.stringContaining("no T wave"),
      quality: { grade: "poor" },
    });
  });

  test("a beat cut within a wave says so", () => {
    expect(analyseBeats(synthesise({ onsetsMs: [300], durationMs: 590 })).tOffsetReason).toContain(
      "ends before",
    );
    expect(analyseBeats(synthesise({ onsetsMs: [300], durationMs: 350 })).reason).toContain(
      "ends within the QRS",
    );
    expect(analyseBeats(synthesise({ onsetsMs: [-30] })).reason).toContain("begins within the QRS");
  });

  test.each([
    ["white noise", () => random.normal(), /no QRS/],
    ["a flat line", () => 0.5, /every lead is flat/],
    ["missing samples only", () => NaN, /every lead is missing/],
    ["a sine wave", (_, lead, ms) => (lead + 1) * Math.sin(ms / 120), /QRS/],
    ["hum", (_, lead, ms) => Math.sin((Math.PI * ms) / 10 + lead), /QRS/],
    ["spikes", (_, __, ms) => (ms % 1000 === 500 ? 3 : 0) + random.normal(0, 0.005), /too brief/],
  ])("%s is refused", (_, signal, reason) => {
    expect(analyseBeats(mapSamples(synthesise(), signal)).reason).toMatch(reason);
  });
});
