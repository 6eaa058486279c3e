import fc from "fast-check";
import { expect, test } from "vitest";
import { createRandom } from "../../src/core/random.js";
import { runReport } from "../../src/core/reports/run.js";
import { runAsCheck } from "../../src/core/reports/sound.js";
import { scoreLabellings } from "../../src/core/reports/tools/scores.js";
import { defaultSettings } from "../../src/core/settings.js";
import { describeMeasures } from "../../src/core/measures/describe.js";
import { summarise } from "../../src/core/stats/index.js";
import { radixSort } from "../../src/core/stats/radix-sort.js";

const sourceOf = (rows) => ({
  rows,
  cohort: { subjects: [] },
  covariates: [],
  measures: describeMeasures(),
  settings: defaultSettings,
});

test("the radix sort orders numbers as the built-in sort does", () => {
  fc.assert(
    fc.property(fc.float64Array({ noNaN: true, maxLength: 60 }), (values) => {
      expect(radixSort(values.slice())).toEqual(values.slice().sort());
    }),
    { seed: 1 },
  );
});

test("a large study's table holds its rows as they are", () => {
  const rows = Array.from({ length: 10_500 }, (_, at) => ({
    id: `s${at}`,
    age: at === 10_400 ? undefined : at / 7,
    rr_ms: at + 0.5,
  }));
  const analyse = ({ subjects }) => ({ back: subjects.select("id", "age", "rr_ms").objects() });
  expect(runReport(analyse, sourceOf(rows)).back).toEqual(rows);

  const uses = (column) => [column[7], column.at(-1), column.filter((rr) => rr > 9000), summarise(column)];
  const { used } = runReport(({ subjects }) => ({ used: uses(subjects.column("rr_ms")) }), sourceOf(rows));
  expect(used).toEqual(uses(rows.map(({ rr_ms }) => rr_ms)));
});

test("a short check that lacks a main test is run again in full", () => {
  const moduleWith =
    (main) =>
    ({ isCheck }) =>
      isCheck ? { isCheck, main, tests: { a: "short" } } : { main, tests: { a: "full", b: "full" } };
  expect(runAsCheck(moduleWith(["a"]), sourceOf([])).tests).toEqual({ a: "short" });
  expect(runAsCheck(moduleWith(["a", "b"]), sourceOf([])).tests).toEqual({ a: "full", b: "full" });
});

test("the kernel's contrasts are those of the definitions, in every batch of labellings", () => {
  const random = createRandom(1);
  const everyone = [...Array(38).keys()];
  // From no acceptable control up to nearly all.
  const rows = everyone.map((subject) => {
    const controls = Int32Array.from(
      random.shuffled(everyone.filter((other) => other !== subject)).slice(0, subject),
    );
    const draw = () => Float64Array.from(controls, () => random.uniform());
    return { controls, vi: draw().sort(), alpha: draw() };
  });
  const labellings = Array.from({ length: 2100 }, () => random.shuffled(everyone.map((at) => at % 2)));
  const found = scoreLabellings(rows, labellings.length, (at) => labellings[at]);
  const mean = (values) => {
    const present = values.filter(Number.isFinite);
    return present.reduce((sum, value) => sum + value, 0) / present.length;
  };
  for (const at of [0, 1, 2047, 2048, 2099]) {
    const labels = labellings[at];
    found.forEach(({ first, statistics }, measure) => {
      const [younger, older] = [0, 1].map((group) =>
        rows.map(({ controls, vi, alpha }) => {
          const ranks = [...controls.keys()].filter((rank) => labels[controls[rank]] === group);
          return (
            [vi[ranks[0]], mean(ranks.map((rank) => vi[rank])), alpha[ranks[0]], ranks.length][measure] ?? NaN
          );
        }),
      );
      const expected = [
        mean(older.filter((_, subject) => labels[subject])) -
          mean(younger.filter((_, subject) => !labels[subject])),
        mean(everyone.map((subject) => older[subject] - younger[subject])),
        mean(everyone.map((subject) => (older[subject] - younger[subject]) * (labels[subject] ? -1 : 1))),
      ];
      statistics.forEach((values, which) => expect(values[at]).toBeCloseTo(expected[which], 12));
      if (at === 0) expect(first[1][30]).toBeCloseTo(older[30], 12);
    });
  }
});
