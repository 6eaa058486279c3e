import { mean, rootMeanSquare, sampleCorrelation, variance } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { cellTypes } from "../../src/core/simulation/tissue/cell/gates.js";
import { initialState } from "../../src/core/simulation/tissue/cell/initial-states.js";
import { stepCell } from "./reference-cell.js";
import { instantiateKernel } from "../../src/core/simulation/tissue/kernel/kernel.js";
import * as at from "../../src/core/simulation/tissue/kernel/layout.js";
import { createSolver } from "../../src/core/simulation/tissue/slab/solver.js";
import { createTissue, nodeIndices } from "../../src/core/simulation/tissue/slab/tissue.js";
import { describeWithShared } from "../support/shared.js";
import { changed, largestDifference, reference } from "./support.js";

function plainTrace(type, start = "published") {
  const cell = initialState(type, start);
  return Array.from({ length: 800 }, (_, timeMs) => {
    const sampleMv = cell.potentialMv;
    for (let step = 0; step < 50; step++) stepCell(cell, type, 0.02, timeMs < 1 ? -52 : 0);
    return sampleMv;
  });
}

/** A strand of one cell type, stimulated all over, behaves as a single cell. */
function kernelTraces(type, beatCount, start = "published") {
  const tissue = createTissue(
    changed("strand", {
      slab: {
        widthCm: 0.01,
        endoShare: +(type === "endo"),
        midShare: +(type === "mid"),
        initialState: start,
      },
      stimulus: { durationMs: 1 },
      steps: { upstrokeMs: 0.02, plateauMs: 0.02, restMs: 0.02 },
    }),
  );
  const solver = createSolver(tissue);
  return Array.from({ length: beatCount }, (_, index) => {
    const trace = [];
    solver.runBeat({ index, lengthMs: 800, stochastic: false }, (_, slab) =>
      trace.push(slab.potentialMv(0, 0)),
    );
    return trace;
  });
}

function expectToMatch(trace, column) {
  const errors = reference("tp06-reference.csv")
    .map((row, timeMs) => Math.abs(trace[timeMs] - row[column]))
    .slice(5);
  expect(errors).toHaveLength(795);
  expect(Math.max(...errors)).toBeLessThan(2);
  expect(rootMeanSquare(errors)).toBeLessThan(0.2);
}

describeWithShared("single cells against Myokit's CVODES", () => {
  test.each(cellTypes)("the plain %s cell matches its first beat", (type) => {
    expectToMatch(plainTrace(type), `${type}_beat1`);
  });

  test.each(cellTypes)("the kernel's %s cell matches beats 1 and 50", (type) => {
    const traces = kernelTraces(type, 50);
    expectToMatch(traces[0], `${type}_beat1`);
    expectToMatch(traces[49], `${type}_beat50`);
  });
});

test.each(cellTypes)("the kernel's %s cell follows the plain one", (type) => {
  const [trace] = kernelTraces(type, 1, "paced");
  expect(largestDifference(trace, plainTrace(type, "paced"))).toBeLessThan(0.15);
});

describe("stochastic IKs", () => {
  const patch = { widthCm: 0.4, lengthCm: 1, endoShare: 1, midShare: 0 };

  function innerValues(tissue, indexOf) {
    const floats = new Float32Array(tissue.memory.buffer);
    const values = [];
    for (let row = 1; row < tissue.grid.rows - 1; row++) {
      for (let column = 1; column < tissue.grid.columns - 1; column++) {
        values.push(floats[indexOf(nodeIndices(tissue, row, column))]);
      }
    }
    return values;
  }

  test("under voltage clamp the gate has the binomial variance, independently in each cell", () => {
    const [clampMv, count] = [-30, 400];
    const tissue = createTissue(changed("paper", { slab: patch, channels: { count, variation: 0 } }));
    const { grid, addresses } = tissue;
    const kernel = instantiateKernel(tissue.memory);
    kernel.configure(
      grid.rows,
      grid.columns,
      addresses.cells,
      addresses.records,
      addresses.flags,
      addresses.rectifier,
    );
    const potentials = new Float32Array(tissue.memory.buffer).subarray(
      addresses.field / 4,
      addresses.cells / 4,
    );
    kernel.refreshCalcium(0, grid.rows);
    kernel.refreshMonovalent(0, grid.rows);
    for (let timeMs = 0; timeMs < 1200; timeMs++) {
      potentials.fill(clampMv);
      for (let row = 0; row < grid.rows; row++)
        kernel.shakeSlowGates(
          addresses.field,
          row,
          addresses.noise,
          7919 * timeMs,
          timeMs,
          addresses.scratch,
        );
      kernel.react(addresses.field, 0, grid.rows, -1, addresses.tables.restMs.endo, 0, 0, addresses.scratch);
    }
    const gates = innerValues(tissue, (node) => node.gates + at.xs / 4);
    const steady = 1 / (1 + Math.exp((-5 - clampMv) / 14));
    expect(mean(gates) / steady).toBeCloseTo(1, 1);
    expect(Math.abs(variance(gates) / ((steady * (1 - steady)) / count) - 1)).toBeLessThan(0.07);
    expect(Math.abs(sampleCorrelation(gates.slice(1), gates.slice(0, -1)))).toBeLessThan(0.05);
  });

  test.each([1, 2])("a node of %i² cells has their channels, and their mean conductance", (side) => {
    const slab = { ...patch, spacingCm: 0.01 * side, widthCm: 0.4 * side, lengthCm: side };
    const tissue = createTissue(changed("paper", { slab, channels: { count: 100, variation: 0.3 } }));
    const counts = innerValues(tissue, (node) => node.record + at.inverseChannelCount / 4).map(
      (inverse) => 1 / inverse,
    );
    const factors = innerValues(tissue, (node) => node.cell + at.gKs / 4).map((gKs) => gKs / 0.392);
    expect(mean(counts) / (100 * side ** 2)).toBeCloseTo(1, 1);
    expect(Math.sqrt(variance(factors)) / (0.3 / side)).toBeCloseTo(1, 1);
    expect(sampleCorrelation(counts, factors)).toBeCloseTo(1, 6);
  });
});
