import { expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import { sourceOf } from "../../src/core/signal/recording.js";
import { rmsCurve } from "../../src/core/signal/rms.js";
import { mapSamples, measuredArea, qrstArea, synthesise } from "./synthetic.js";

const random = createRandom(5);
const clean = synthesise();
const spoil = (change, recording = clean) =>
  mapSamples(recording, (value, lead, ms) => (lead === 3 ? change(value, ms) : value));

test.each([
  ["flat", "constant", () => 0.2],
  ["flat", "dead but for amplifier noise", () => random.normal(0, 0.005)],
  ["flat", "stuck after three beats", (value, ms) => (ms < 3000 ? value : 0)],
  ["clipped", "limited to 0.5 mV", (value) => Math.max(-0.5, Math.min(0.5, value))],
  ["noisy", "hissing", (value) => value + random.normal(0, 0.2)],
  ["noisy", "popping", (value, ms) => value + 4 * Math.exp(-(ms % 1370) / 80)],
  ["missing", "without samples", () => NaN],
])("a lead is %s when it is %s, and the others carry on", (fault, _, change) => {
  const analysis = analyseBeats(spoil(change));
  expect(analysis.leadFaults).toEqual([{ lead: "e4", fault }]);
  expect(analysis.quality.reasons).toEqual([`lead e4 is ${fault}`]);
  expect(analysis.beats.filter(({ used }) => used)).toHaveLength(10);
  expect(measuredArea(analysis, 1)).toBeCloseTo(qrstArea(1, 8), 0);
});

test.each([
  ["small", (value) => value / 10],
  ["coarsely rounded", (value) => Math.round(value * 10) / 100],
  ["humming", (value, ms) => value + 0.3 * Math.sin((Math.PI * ms) / 10)],
])("one of few leads is not given up for being %s", (_, change) => {
  expect(analyseBeats(spoil(change)).leadFaults).toEqual([]);
});

test("among many leads, milder noise is enough to give one up", () => {
  const recording = spoil((value) => value + random.normal(0, 0.08), synthesise({ leadCount: 24 }));
  expect(analyseBeats(recording).leadFaults).toEqual([{ lead: "e4", fault: "noisy" }]);
});

test("a lead that is marked bad has no say", () => {
  const { leadFaults, marks } = analyseBeats(
    spoil((value) => 50 * value),
    { badLeads: ["E4"] },
  );
  expect(leadFaults).toEqual([{ lead: "e4", fault: "marked bad" }]);
  expect(marks).toEqual(analyseBeats({ ...clean, leads: clean.leads.toSpliced(3, 1) }).marks);
});

test("a long gap costs its beat, and short ones are bridged with a warning", () => {
  const analysis = analyseBeats(spoil((value, ms) => ((ms > 3300 && ms < 3500) || ms === 700 ? NaN : value)));
  expect(analysis.beats.flatMap(({ rejection }, i) => (rejection ? i : []))).toEqual([3]);
  expect(analysis.leadFaults).toEqual([]);
  expect(analysis.warnings).toEqual([expect.stringContaining("missing samples: 1")]);
  expect(measuredArea(analysis, 3)).toBeCloseTo(qrstArea(3, 8), 0);
});

test.each([
  [1000, "large"],
  [0.001, "small"],
])("amplitudes scaled by %f are implausibly %s", (scale, verdict) => {
  const { warnings, quality } = analyseBeats(mapSamples(clean, (value) => value * scale));
  expect(warnings).toEqual([expect.stringMatching(`implausibly ${verdict}.*recordings.unit`)]);
  expect(quality.grade).toBe("poor");
});

const tiny = {
  rateHz: 500,
  startMs: 10,
  leads: [
    { name: "a", samplesMv: Float64Array.of(1, 3, 0) },
    { name: "b", samplesMv: Float64Array.of(-7, NaN, 0) },
  ],
};

test("the RMS curve leaves out missing samples", () => {
  expect([...rmsCurve(tiny)]).toEqual([5, 3, 0]);
});

test("a piece of a source keeps the recording's clock", () => {
  const piece = sourceOf(tiny).read(1, 3);
  expect([piece.startMs, ...piece.leads[0].samplesMv]).toEqual([12, 3, 0]);
});
