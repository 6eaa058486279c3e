import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { gridPlaces } from "../../src/core/maps/grid.js";
import { chooseProjection, mapAt } from "../../src/core/maps/index.js";
import { crossValidate, learnLeadSystem, trainingSubject } from "../../src/core/maps/learning.js";
import { chooseSites } from "../../src/core/maps/site-choice.js";
import { createRandom } from "../../src/core/random.js";
import { beatOf, dipole, fieldOn, fullLayout, namesOf, relativeError, shippedLayout } from "./torsos.js";

const random = createRandom(1);
const dense = chooseProjection({ leadNames: namesOf(fullLayout), layout: fullLayout });
const marks = { qrsOnsetMs: 0, qrsOffsetMs: 4, tOffsetMs: 9 };

// Two sources far from where the default estimate expects a heart, so that only learning can find them.
const patterns = [
  [-90, 40, -80],
  [60, 60, -280],
].flatMap((source) =>
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].map((moment) => gridPlaces.map((place) => dipole(place, source, moment))),
);

function randomMap(patternsOfMap = patterns) {
  const sizes = patternsOfMap.map(() => random.normal());
  return gridPlaces.map((_, point) =>
    sizes.reduce((sum, size, at) => sum + size * patternsOfMap[at][point], 0),
  );
}

function subjectFor(sites, patternsOfMap?) {
  const maps = Array.from({ length: 10 }, () => randomMap(patternsOfMap));
  const beat = beatOf(
    Object.fromEntries(fullLayout.map(({ lead }, point) => [lead, maps.map((map) => map[point])])),
  );
  return trainingSubject(beat, marks, dense, sites);
}

function errorOf(options, layout, map) {
  const beat = fieldOn(layout, ({ row, column }) => map[15 * (row - 1) + column - 1]);
  return relativeError(mapAt(beat, 0, chooseProjection({ leadNames: namesOf(layout), ...options })), map);
}

test("of groups of points that move together, one site is chosen from each of the largest", () => {
  const groups = [0, 1, 0, 2, 1, 0, 3, 2, 1, 0, 2];
  const covariance = new Matrix(
    groups.map((a, row) => groups.map((b, column) => Number(a === b) + 0.01 * Number(row === column))),
  );
  expect(
    chooseSites(covariance, 3)
      .map((site) => groups[site])
      .sort(),
  ).toEqual([0, 1, 2]);
});

test("maps of six components come back from eight learned sites", () => {
  const { layout, transfer } = learnLeadSystem(
    Array.from({ length: 30 }, () => subjectFor(8)),
    8,
  );
  expect(new Set(layout.map(({ row, column }) => `${row},${column}`)).size).toBe(8);
  expect(errorOf({ transfer }, layout, randomMap())).toBeLessThan(0.05);
});

test("a matrix learned for given sites beats the default estimate on new maps", () => {
  const { layout, transfer } = learnLeadSystem(
    Array.from({ length: 10 }, () => subjectFor(shippedLayout)),
    shippedLayout,
  );
  const map = randomMap();
  expect(layout).toEqual(shippedLayout);
  expect(errorOf({ transfer }, layout, map)).toBeLessThan(errorOf({ layout }, layout, map) / 4);
});

test("cross-validation never learns from the subject that it scores", () => {
  // Each subject's one pattern is noise: learning it would recover it, and nothing else can.
  const subjects = [0, 1, 2].map(() => subjectFor(shippedLayout, [gridPlaces.map(() => random.normal())]));
  const { learned } = crossValidate(subjects, shippedLayout);
  expect(learned.qrst).toHaveLength(3);
  expect(Math.max(...learned.qrst)).toBeLessThan(0.5);
  expect(crossValidate(subjects.slice(0, 1), shippedLayout).learned.qrst).toEqual([]);
});
