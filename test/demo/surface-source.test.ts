import { expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import {
  dipolePotentials,
  meshOfRings,
  solveConductor,
} from "../../src/core/simulation/surface/conductor.js";
import { addWander, addWhiteNoise } from "../../src/core/simulation/surface/noise.js";
import { fallRate, riseRate, synthesiseEcg } from "../../src/core/simulation/surface/synthesis.js";
import { buildVentricles, typicalHeart } from "../../src/core/simulation/surface/ventricles.js";

const sum = (values) => [...values].reduce((total, value) => total + value, 0);

test("a dipole in an insulated sphere gives the potentials of the closed formula", () => {
  const [radius, rings, around] = [100, 11, 20];
  const onSphere = (polar, angle) =>
    [Math.sin(polar) * Math.cos(angle), Math.sin(polar) * Math.sin(angle), Math.cos(polar)].map(
      (x) => radius * x,
    );
  const mesh = meshOfRings(
    Array.from({ length: rings }, (_, ring) =>
      Array.from({ length: around }, (_, step) =>
        onSphere((Math.PI * (ring + 1)) / (rings + 1), (2 * Math.PI * step) / around),
      ),
    ),
    [0, 0, radius],
    [0, 0, -radius],
  );
  const poles = new Float64Array(mesh.vertices.length);
  poles.set([1, -1], poles.length - 2);
  const conductor = solveConductor(mesh, [poles]);
  for (const f of [0, 0.4]) {
    // A radial dipole at a share f of the radius: the sum over n of (2n + 1) f^(n-1) P_n(cos θ) / (4π R²).
    const series = Array.from({ length: 40 }, (_, half) => 2 * (4 * half + 3) * f ** (2 * half));
    const [found] = dipolePotentials(conductor, [0, 0, f * radius], [0, 0, 1]);
    expect(found / (sum(series) / (4 * Math.PI * radius ** 2))).toBeCloseTo(1, 1);
  }
});

test("each ventricle's surface is closed, with its normals pointing out of the muscle", () => {
  const { nodes } = buildVentricles(typicalHeart);
  for (const wall of ["left", "right"]) {
    const own = nodes.filter((node) => node.wall === wall);
    for (const axis of [0, 1, 2]) expect(sum(own.map(({ areaMm2 }) => areaMm2[axis]))).toBeCloseTo(0, 6);
    const volumeMl = sum(own.map(({ positionMm, areaMm2 }) => positionMm[0] * areaMm2[0])) / 1000;
    expect(volumeMl).toBeGreaterThan(wall === "left" ? 80 : 15);
  }
});

test.each([250, 1000])(
  "the ECG at %i Hz equals the direct sum over the nodes' action potentials",
  (rateHz) => {
    const transfer = [Float64Array.of(3, -1, -2)];
    // The first node is activated before the recording begins.
    const beat = {
      activationMs: Float64Array.of(-30, 21.3, 48.9),
      repolarisationMs: Float64Array.of(333.3, 301.7, 280.2),
    };
    const [{ samplesMv }] = synthesiseEcg(
      { leadNames: ["a"], transfer },
      { beats: [beat] },
      { rateHz, durationMs: 500 },
    ).leads;
    const integral = (rate, toMs) =>
      sum(Array.from({ length: 1000 }, (_, i) => rate(-300 + ((i + 0.5) * (toMs + 300)) / 1000))) *
      (toMs + 300);
    const share = (rate, toMs) => integral(rate, toMs) / integral(rate, 200);
    for (let timeMs = 0; timeMs < 500; timeMs += 20) {
      const potentials = transfer[0].map(
        (weight, node) =>
          weight *
          (share(riseRate, timeMs - beat.activationMs[node]) -
            share(fallRate, timeMs - beat.repolarisationMs[node])),
      );
      expect(samplesMv[(timeMs * rateHz) / 1000]).toBeCloseTo(sum(potentials), 2);
    }
  },
);

test("noise is white with the stated SD, and wander has the stated RMS", () => {
  const samples = new Float64Array(100_000);
  addWhiteNoise(samples, 2, createRandom(1));
  const product = (lag) =>
    sum(samples.map((value, i) => value * samples[(i + lag) % samples.length])) / samples.length / 4;
  expect(product(0)).toBeCloseTo(1, 1);
  for (const lag of [1, 2, 256]) expect(Math.abs(product(lag))).toBeLessThan(0.02);

  const leads = Array.from({ length: 1000 }, () => ({ name: "", samplesMv: new Float64Array(100) }));
  addWander({ rateHz: 100, startMs: 0, leads }, 1, 3, createRandom(1));
  expect(
    Math.sqrt(sum(leads.map(({ samplesMv }) => sum(samplesMv.map((mv) => mv * mv)))) / 1e5) / 3,
  ).toBeCloseTo(1, 1);
});
