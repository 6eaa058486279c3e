import { expect, test } from "vitest";
import { builtInModule } from "../../loaders/analysis/report-modules.js";
import { runModule } from "../../loaders/analysis/reports.js";
import { soundNote } from "../../src/components/common/verdict.js";
import { runChecked } from "../../src/core/reports/sound.js";
import { reportOf, sourceOf } from "../support/reports.js";
import { formulaCohort } from "../vulnerability/cohorts.js";

test("a main test is repeated as if the study held only its good, unflagged recordings", async () => {
  const source = sourceOf(formulaCohort(40));
  const measures = [
    ...source.measures.filter(({ name }) => name !== "flags"),
    { name: "flags", column: "repolar_flags" },
  ];
  const rows = source.rows.map((row, at) => ({
    ...row,
    quality: at >= 35 ? "fair" : "good",
    repolar_flags: at >= 30 && at < 35 ? "paced" : undefined,
  }));
  const { sound, findings } = runModule(
    await builtInModule("vi-rr"),
    { ...source, measures, rows },
    runChecked,
  );
  const { slope } = reportOf("vi-rr", formulaCohort(30)).tests.vi_min;
  expect(sound).toMatchObject({ subjects: 30, others: 10, tests: { "vi_min.slope": slope } });
  expect(findings.find(({ id }) => id === "vi-rr/unflagged/vi_min/slope").result).toEqual(slope);
});

const tested = (p, direction = "positive") => ({ ok: true, p, direction, n: 9 });

test.each([
  [
    tested(0.01),
    { tests: { a: tested(0.02) } },
    "In the 9 good, unflagged recordings alone, the result is still significant (p = 0.020).",
  ],
  [tested(0.01), { tests: { a: tested(0.02, "negative") } }, "is significant in the opposite direction"],
  [tested(0.01), { tests: { a: tested(0.2) } }, "is no longer significant"],
  [tested(0.3), { tests: { a: tested(0.02) } }, "becomes significant"],
  [tested(0.3), { tests: { a: tested(0.2) } }, "is not significant either"],
  [tested(0.3), { tests: { a: { ok: false, reason: "it is flat" } } }, "cannot be tested: it is flat."],
  [tested(0.3), { reason: "no subject is a control" }, "cannot be tested: no subject is a control."],
  [
    tested(0.3),
    { tests: { a: { ...tested(0.2), n: 6 } } },
    "In the good, unflagged recordings alone, the result is not significant either (n = 6, p = 0.20).",
  ],
  [tested(0.3), { tests: { a: tested(0.3) } }, "All the recordings in this test are good and unflagged."],
  [tested(0.3), { subjects: 0 }, "No recording is both good and unflagged"],
  [tested(0.3), { others: 0 }, "All the recordings are good and unflagged."],
])("%o beside %o reads: %s", (result, sound, expected) => {
  expect(
    soundNote({ tests: { a: result }, sound: { subjects: 9, others: 3, tests: {}, ...sound } }, "a"),
  ).toContain(expected);
});
