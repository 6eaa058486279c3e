import fc from "fast-check";
import { expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import { mapSamples, measuredArea, qrstArea, synthesise } from "./synthetic.js";

const rhythm = synthesise();
const onFifthBeat = { qrsOnsetMs: 4098.3, qrsOffsetMs: 4197.77, tOffsetMs: 4503.1 };

test("manual marks on one beat come back exactly, and all beats are averaged on its clock", () => {
  const analysis = analyseBeats(rhythm, { manualMarks: onFifthBeat });
  expect(analysis.marks).toEqual(onFifthBeat);
  expect(analysis.beats[4]).toMatchObject(onFifthBeat);
  expect(analysis.beats[5].tOffsetMs).toBeCloseTo(4503.1 + 900, 9);
  expect(analysis.beats.filter(({ used }) => used)).toHaveLength(10);
  expect(analysis.rrMs).toBeCloseTo(900, 0);
  expect(measuredArea(analysis, 1)).toBeCloseTo(qrstArea(1, 8), 0);
});

test.each(Object.keys(onFifthBeat))("%s alone wins, and the others are detected on the same beat", (key) => {
  const { marks, manual } = analyseBeats(rhythm, { manualMarks: { [key]: onFifthBeat[key] } });
  expect(manual).toEqual([key]);
  expect(marks[key]).toBe(onFifthBeat[key]);
  for (const other in onFifthBeat) expect(Math.abs(marks[other] - onFifthBeat[other])).toBeLessThan(15);
});

test("the single beat is the marked one", () => {
  const { beats } = analyseBeats(rhythm, { manualMarks: onFifthBeat, beat: "single" });
  expect(beats.flatMap(({ used }, i) => (used ? i : []))).toEqual([4]);
});

test("any waveform with three marks and no baseline keeps its own samples", () => {
  const shapes = {
    noise: (random) => () => random.normal(),
    sines: (random) => {
      const [speed, height] = [0.005 + 0.06 * random.uniform(), 0.5 + random.uniform()];
      return (ms) => height * Math.sin(speed * ms);
    },
    pulses: (random) => {
      const [first, second] = [1 + random.uniform(), -random.uniform()];
      return (ms) => (ms >= 20 && ms < 100 ? first : ms >= 100 && ms < 280 ? second : 0);
    },
  };
  const shares = fc.uniqueArray(fc.integer({ min: 0, max: 30 }), { minLength: 3, maxLength: 3 });
  const rates = fc.constantFrom(100, 250, 360, 1000, 2048);
  const cases = [
    fc.constantFrom(...Object.keys(shapes)),
    rates,
    fc.integer({ min: 300, max: 1500 }),
    shares,
    fc.nat(999),
  ];
  const property = fc.property(...cases, (shape, rateHz, durationMs, places, seed) => {
    const random = createRandom(seed);
    const length = Math.round((durationMs * rateHz) / 1000);
    const leads = ["a", "b", "c", "d", "e"].map((name) => {
      const valueAt = shapes[shape](random);
      return { name, samplesMv: Float64Array.from({ length }, (_, i) => valueAt((i * 1000) / rateHz)) };
    });
    const timeOf = (place) => -50 + ((place / 30) * (length - 1) * 1000) / rateHz;
    const [qrsOnsetMs, qrsOffsetMs, tOffsetMs] = places.toSorted((a, b) => a - b).map(timeOf);
    const manualMarks = { qrsOnsetMs, qrsOffsetMs, tOffsetMs };
    const recording = { rateHz, startMs: -50, leads };
    const { marks, representative, leadFaults } = analyseBeats(recording, { manualMarks, baseline: "none" });
    expect(marks).toEqual(manualMarks);
    if (shape !== "sines") expect(leadFaults).toEqual([]);
    const from = Math.round(((representative.startMs + 50) * rateHz) / 1000);
    const { samplesMv } = representative.leads[2];
    expect(samplesMv.every((value, i) => value === leads[2].samplesMv[from + i])).toBe(true);
    const endMs = representative.startMs + ((samplesMv.length - 1) * 1000) / rateHz;
    expect(representative.startMs).toBeLessThanOrEqual(Math.max(-50, qrsOnsetMs - 60) + 1e-9);
    expect(endMs).toBeGreaterThanOrEqual(Math.min(timeOf(30), tOffsetMs + 60) - 1e-9);
    const corrected = analyseBeats(recording, { manualMarks });
    expect(corrected.representative.leads[2].samplesMv.every(Number.isFinite)).toBe(true);
    expect(Number.isFinite(corrected.quality.score)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 120 });
});

test("a gap outside the marks of a single beat does not cost its lead", () => {
  const beat = mapSamples(synthesise({ onsetsMs: [300] }), (value, lead, ms) =>
    lead === 0 && ms < 40 ? NaN : value,
  );
  const manualMarks = { qrsOnsetMs: 300, qrsOffsetMs: 396, tOffsetMs: 700 };
  expect(analyseBeats(beat, { manualMarks }).leadFaults).toEqual([]);
});

test("marks that lie between the beats are obeyed, and graded poor", () => {
  const manualMarks = { qrsOnsetMs: 950, qrsOffsetMs: 1050, tOffsetMs: 1300 };
  const { marks, quality } = analyseBeats(rhythm, { manualMarks });
  expect(marks).toEqual(manualMarks);
  expect(quality.grade).toBe("poor");
  expect(quality.reasons).toContain("the manual marks do not fit any detected beat");
});

test.each([
  [
    { qrsOnsetMs: 600, qrsOffsetMs: 500 },
    "the manual QRS offset (500 ms) is not after the manual QRS onset (600 ms)",
  ],
  [
    { tOffsetMs: 20000 },
    "the manual T offset (20000 ms) lies outside the recording, which runs from 0 ms to 9398 ms",
  ],
  [{ qrsOnsetMs: 1000 }, "the manual marks lie on no detected beat; correct them, or give all three"],
])("unusable marks %j are refused", (manualMarks, reason) => {
  expect(analyseBeats(rhythm, { manualMarks })).toEqual({ ok: false, reason });
});
