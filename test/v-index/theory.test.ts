import fc from "fast-check";
import { expect, test } from "vitest";
import { biasTerms, theoreticalVIndex } from "../../src/core/indices/v-index/index.js";
import { createRandom } from "../../src/core/random.js";
import { covariance, mean, sum } from "./support.js";

function source(seed, { nodes = 7, beats = 12, shared = 1 } = {}) {
  const random = createRandom(seed);
  const draw = (sd) => new Float64Array(nodes).map(() => random.normal(0, sd));
  const centred = (values) => values.map((value) => value - mean(values));
  const [theta, pattern] = [centred(draw(20)), draw(shared)];
  const times = Array.from({ length: beats }, (_, beat) => {
    const common = random.normal();
    return draw(1).map((own, node) => 800 * beat + theta[node] + own + common * pattern[node]);
  });
  return { transfer: [centred(draw(1)), centred(draw(1))], times, theta, centred };
}

test("the lead factors of two nodes follow equation 1", () => {
  // The delays are (-10, 10), (-12, 12) and (-8, 8) ms.
  const found = theoreticalVIndex(
    [Float64Array.of(1, 3)],
    [
      [290, 310],
      [1088, 1112],
      [1895, 1911],
    ],
  );
  expect([...found.w1[0]]).toEqual([-20, -24, -16]);
  expect([...found.w2[0]]).toEqual([200, 288, 128]);
  expect(found.sThetaMs).toBeCloseTo(10, 12);
  expect(found.sigmaPhiMs).toBeCloseTo(2, 12);
});

test("B1 and B2 equal the paper's double sums over a node-by-node covariance", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { transfer, times, centred } = source(seed);
      const delays = times.map(centred);
      const nodes = [...delays[0].keys()].map((node) => delays.map((beat) => beat[node]));
      const theta = nodes.map(mean);
      const spreadSquare = mean(theta.map((value) => value ** 2));
      const { b1Ms2, b2Ms2 } = biasTerms(transfer, times);
      transfer.forEach((row, lead) => {
        const doubleSum = (term) =>
          sum(nodes.flatMap((a, m) => nodes.map((b, n) => row[m] * row[n] * term(covariance(a, b), m, n))));
        const variance = doubleSum((r) => r);
        expect(b1Ms2[lead]).toBeCloseTo(doubleSum((r) => r * r) / 2 / variance, 8);
        expect(b2Ms2[lead]).toBeCloseTo(
          doubleSum((r, m, n) => (theta[m] * theta[n] - spreadSquare) * r) / variance,
          7,
        );
      });
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("equation 4 holds for correlated normal fluctuations", () => {
  const { transfer, times } = source(3, { beats: 600, shared: 2 });
  const { perLeadMs, sThetaMs } = theoreticalVIndex(transfer, times);
  const { b1Ms2, b2Ms2 } = biasTerms(transfer, times);
  perLeadMs.forEach((vMs, lead) =>
    expect(Math.sqrt(b1Ms2[lead] + sThetaMs ** 2 + b2Ms2[lead]) / vMs).toBeCloseTo(1, 1),
  );
});

test("with independent fluctuations a lead's index is the RMS of the delays, weighted by the squared transfer", () => {
  const { transfer, times, theta } = source(2, { nodes: 200, beats: 2000, shared: 0 });
  const { perLeadMs, sigmaPhiMs } = theoreticalVIndex(transfer, times);
  expect(sigmaPhiMs).toBeCloseTo(1, 1);
  transfer.forEach((row, lead) => {
    const expectedMs = Math.sqrt(
      sum(row.map((a, m) => (a * theta[m]) ** 2)) / sum(row.map((a) => a * a)) + 0.5,
    );
    expect(perLeadMs[lead] / expectedMs).toBeCloseTo(1, 1);
  });
});

test("a slab of 76,000 nodes, whose covariance would fill 46 GB, gives its bias terms", () => {
  const random = createRandom(1);
  const draw = () => new Float64Array(76_000).map(() => random.normal());
  const { b1Ms2, b2Ms2 } = biasTerms([draw()], Array.from({ length: 5 }, draw));
  expect([...b1Ms2, ...b2Ms2].every(Number.isFinite)).toBe(true);
});

test("times that cannot give an index give the reason", () => {
  const row = [Float64Array.of(1, -1)];
  expect(theoreticalVIndex(row, [[1, 2]]).reason).toMatch(/two beats/);
  expect(
    theoreticalVIndex(row, [
      [1, 2],
      [1, 2, 3],
    ]).reason,
  ).toMatch(/number of nodes/);
  expect(
    theoreticalVIndex(row, [
      [1, 2],
      [801, 802],
    ]).reason,
  ).toMatch(/do not vary/);
  expect(
    theoreticalVIndex(row, [
      [1, 2],
      [1, NaN],
    ]).reason,
  ).toMatch(/missing/);
});
