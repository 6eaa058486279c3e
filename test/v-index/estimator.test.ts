import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cautionAbout } from "../../src/core/indices/v-index/caution.js";
import { cosineBasis, fitDominantWave } from "../../src/core/indices/v-index/dominant-wave.js";
import { percentileInterval, resampleVIndex } from "../../src/core/indices/v-index/estimate.js";
import { estimateVIndex, selectStationaryBeats } from "../../src/core/indices/v-index/index.js";
import { independentLeads } from "../../src/core/indices/v-index/window.js";
import { createRandom } from "../../src/core/random.js";
import { covariance, mean } from "./support.js";

const meanW1 = [60, -25, 40, 80, 15, -50];
const meanW2 = [300, 500, -700, 100, 600, -200];

/** Equation 1 exactly, with a Gaussian of unit area and an SD of 35 ms as the dominant T wave. */
function modelWave(w1, w2, rateHz = 500, shiftMs = 0) {
  return w1.map((_, lead) =>
    new Float64Array(0.4 * rateHz).map((_, i) => {
      const z = ((1000 * i) / rateHz - 200 - shiftMs) / 35;
      return ((w1[lead] - (w2[lead] * z) / 35) * Math.exp((-z * z) / 2)) / (35 * Math.sqrt(2 * Math.PI));
    }),
  );
}

/** Beats whose lead factors have SDs of 1 and `spreadMs`, so that the index is about `spreadMs`. */
function modelBeats({ beats = 60, noiseMv = 0, jitterMs = 0, seed = 1, spreadMs = 25, w2Gain = 1 } = {}) {
  const [random, noise] = [createRandom(seed), createRandom(seed, 1)];
  const factors = Array.from({ length: beats }, () => [
    meanW1.map((value) => random.normal(value, 1)),
    meanW2.map((value) => random.normal(w2Gain * value, spreadMs)),
  ]);
  const waves = factors.map(([w1, w2]) =>
    modelWave(w1, w2, 500, noise.normal(0, jitterMs)).map((lead) =>
      lead.map((mv) => mv + noise.normal(0, noiseMv)),
    ),
  );
  const sd = (factor, lead) => {
    const values = factors.map((beat) => beat[factor][lead]);
    return Math.sqrt(covariance(values, values));
  };
  return { waves, trueMs: mean(meanW1.map((_, lead) => sd(1, lead) / sd(0, lead))) };
}

describe("the dominant T wave", () => {
  test.each([250, 1000])("gives back the lead factors of an exact model, in ms, at %i Hz", (rateHz) => {
    const fit = fitDominantWave(modelWave(meanW1, meanW2, rateHz), cosineBasis(0.4 * rateHz, 1000 / rateHz));
    expect(fit.converged).toBe(true);
    meanW1.forEach((w1, lead) => {
      expect(fit.w1[lead] / w1).toBeCloseTo(1, 2);
      // The 0.1% rule stops while the time origin is still a fraction of a millisecond off.
      expect(Math.abs((fit.w2[lead] - meanW2[lead]) / w1)).toBeLessThan(0.5);
    });
  });

  test("reports a flat beat as not converged, and does not hang", () => {
    const flat = Array.from({ length: 3 }, () => new Float64Array(100));
    expect(fitDominantWave(flat, cosineBasis(100, 2)).converged).toBe(false);
  });
});

describe("the estimators", () => {
  test("the aligned one is within 15% on an exact model, with or without jitter", () => {
    const { waves, trueMs } = modelBeats();
    const still = estimateVIndex(waves, 500).vIndexMs;
    expect(Math.abs(still / trueMs - 1)).toBeLessThan(0.15);
    expect(estimateVIndex(modelBeats({ jitterMs: 3 }).waves, 500).vIndexMs / still).toBeCloseTo(1, 2);
  });

  test("the per-beat one is within 5% on an exact model with jitter", () => {
    const { waves, trueMs } = modelBeats({ beats: 30, jitterMs: 2 });
    const found = estimateVIndex(waves, 500, { estimator: "per-beat" });
    expect(found.vIndexMs / trueMs).toBeCloseTo(1, 1);
    expect(found.factors.unconverged).toBe(0);
    expect(found.noiseCorrected).toBe(false);
  });

  test("the per-beat one leaves out and counts a beat that does not converge", () => {
    const { waves } = modelBeats({ beats: 12 });
    waves[4].forEach((lead) => lead.fill(0));
    const { factors } = estimateVIndex(waves, 500, { estimator: "per-beat", minBeats: 10 });
    expect(factors.unconverged).toBe(1);
    expect(factors.beats).not.toContain(4);
    expect(estimateVIndex(waves, 500, { estimator: "per-beat", minBeats: 12 }).reason).toMatch(
      /converged for only 11/,
    );
  });

  test("the correction removes the bias that white noise causes", () => {
    const cleanMs = estimateVIndex(modelBeats({ beats: 300 }).waves, 500).vIndexMs;
    const { waves } = modelBeats({ beats: 300, noiseMv: 0.045 });
    expect(estimateVIndex(waves, 500, { correctNoise: false }).vIndexMs / cleanMs).toBeGreaterThan(1.25);
    expect(estimateVIndex(waves, 500).vIndexMs / cleanMs).toBeCloseTo(1, 1);
  });

  test("the index does not depend on the unit, the polarity or the order of the leads", () => {
    const { waves } = modelBeats({ beats: 30 });
    const expectedMs = estimateVIndex(waves, 500).vIndexMs;
    fc.assert(
      fc.property(fc.double({ min: 1e-3, max: 1e3, noNaN: true }), fc.nat(5), (gain, flipped) => {
        const changed = waves.map((wave) =>
          wave.map((samples, lead) => samples.map((mv) => (lead === flipped ? -gain : gain) * mv)).reverse(),
        );
        expect(estimateVIndex(changed, 500).vIndexMs).toBeCloseTo(expectedMs, 6);
      }),
      { seed: 1, numRuns: 5 },
    );
  });

  test("the bootstrap interval is as wide as sampling theory says", () => {
    const found = estimateVIndex(modelBeats({ beats: 200 }).waves, 500);
    const { lowMs, highMs } = percentileInterval(resampleVIndex(found, 999, createRandom(1)));
    // A ratio of two independent SDs from K beats has a relative error of 1 / sqrt(K), here in six leads.
    const expectedMs = (2 * 1.96 * found.vIndexMs) / Math.sqrt(200 * 6);
    expect(Math.abs((highMs - lowMs) / expectedMs - 1)).toBeLessThan(0.2);
  });

  test("what cannot give an index gives the reason", () => {
    const { waves } = modelBeats({ beats: 30 });
    const random = createRandom(1);
    const reasonFor = (change, rateHz = 500) => estimateVIndex(waves.map(change), rateHz).reason;
    const noisy = (wave) => wave.map((lead) => lead.map((mv) => mv + random.normal(0, 0.02)));
    expect(estimateVIndex(waves.slice(1), 500).reason).toMatch(/needs 30 beats, but there are only 29/);
    expect(estimateVIndex([], 500).reason).toMatch(/needs 30 beats/);
    expect(reasonFor((wave) => wave.slice(0, 2))).toMatch(/3 independent leads/);
    expect(reasonFor((wave) => wave, 128)).toMatch(/200 Hz/);
    expect(reasonFor((wave) => wave.map((_, lead) => wave[0].map((mv) => mv * (lead + 1))))).toMatch(
      /rank one/,
    );
    expect(reasonFor((wave) => wave.map((lead) => lead.map(() => 0)))).toMatch(/flat/);
    expect(reasonFor((wave) => wave.map((lead) => lead.with(9, NaN)))).toMatch(/missing/);
    expect(reasonFor(() => waves[0])).toMatch(/only 0 of 6 leads/);
    expect(reasonFor(() => noisy(waves[0]))).toMatch(/more than the noise/);
  });
});

describe("cautions", () => {
  const cautionOf = ({ waves }, circumstances = {}) =>
    cautionAbout(estimateVIndex(waves, 500), {
      stepMs: 2,
      flags: [],
      estimator: "aligned",
      ...circumstances,
    });

  test("an exact model has none", () => {
    expect(cautionOf(modelBeats())).toBeUndefined();
    expect(cautionOf(modelBeats(), { flags: ["swapped-electrodes"] })).toBeUndefined();
  });

  test("a spread cannot be wider than the dominant T wave, whose SD is 35 ms", () => {
    expect(cautionOf(modelBeats({ spreadMs: 30 }))).toBeUndefined();
    expect(cautionOf(modelBeats({ spreadMs: 45 }))).toMatch(/too narrow/);
  });

  test("the second term must be the smaller", () => {
    // For a Gaussian, |Td'| / |Td| = 1 / (35 √2), so the terms are equal when w2 is 5.4 times as large as here.
    expect(cautionOf(modelBeats({ w2Gain: 4.5 }))).toBeUndefined();
    expect(cautionOf(modelBeats({ w2Gain: 6.5 }))).toMatch(/second term/);
  });

  test("a plateau before the T wave is named, although the model fits it well", () => {
    const plateauMv = (i) => 0.3 / (1 + Math.exp((2 * i - 200) / 21));
    const waves = modelBeats({ w2Gain: 0.1 }).waves.map((wave) =>
      wave.map((samples, lead) => samples.map((mv, i) => mv + (lead % 2 ? 1 : -1) * plateauMv(i))),
    );
    expect(estimateVIndex(waves, 500).factors.misfit).toBeLessThan(0.1);
    expect(cautionOf({ waves })).toMatch(/displaced ST segment/);
  });

  test("fibrillation makes any value doubtful", () => {
    expect(cautionOf(modelBeats(), { flags: ["fibrillation-or-flutter"] })).toMatch(/fibrillation/);
  });
});

describe("the choice of beats", () => {
  const beatsOf = (intervalsMs, rejections = {}) => {
    let timeMs = 0;
    return [0, ...intervalsMs].map((rrMs, index) => ({
      timeMs: (timeMs += rrMs),
      rejection: rejections[index],
    }));
  };
  const chosen = ({ choices }) => choices.flatMap((choice, index) => (choice === "chosen" ? index : []));

  test("a beat needs both intervals before it within the tolerance of the median", () => {
    const beats = beatsOf([800, 825, 775, 826, 800, 800, 774, 800, 800]);
    expect(selectStationaryBeats(beats).medianRrMs).toBe(800);
    expect(chosen(selectStationaryBeats(beats))).toEqual([2, 3, 6, 9]);
    expect(chosen(selectStationaryBeats(beats, 30))).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test("an ectopic beat takes one beat before and two after with it, and a noisy beat only itself", () => {
    const beats = beatsOf(Array(10).fill(800), { 4: "ectopic", 8: "noisy" });
    expect(chosen(selectStationaryBeats(beats))).toEqual([2, 7, 9, 10]);
  });

  test("no beat, or one, has no median", () => {
    expect(selectStationaryBeats([])).toEqual({ choices: [] });
    expect(selectStationaryBeats([{ timeMs: 5 }])).toEqual({ choices: ["RR not stationary"] });
  });
});

test("only independent leads count", () => {
  const chest = ["V1", "V2", "V3", "V4", "V5", "V6"];
  const fifteen = ["I", "II", "III", "aVR", "aVL", "aVF", ...chest, "VX", "VY", "VZ"];
  expect(independentLeads(fifteen)).toEqual(["I", "II", ...chest]);
  expect(independentLeads(fifteen, ["I", "V1"])).toEqual(["II", "III", ...chest.slice(1)]);
  expect(independentLeads(["VX", "VY", "VZ"])).toEqual(["VX", "VY", "VZ"]);
});
