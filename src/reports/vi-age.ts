/**
 * The vulnerability index in two age groups, each its own controls (Martinka and Kozlíková).
 * Every result under `tests` goes into findings.json. Single subjects' data belongs under `perSubject`.
 */
import * as aq from "arquero";
import { vulnerabilityIndices } from "repolar";
import { chooseAgeGroups, controlCountCurve, judgeContrast, lacks } from "repolar/reports";
import { relabelGroups, withHolm, type ReportInput } from "repolar/reports";
import * as stats from "repolar/stats";

const measures = ["vi_min", "vi_mean", "alpha", "acceptable"] as const;

/** The paper's rule: Student's t-test if both groups look normal, and otherwise Mann-Whitney. */
const paperTest = (older: Float64Array, younger: Float64Array) =>
  stats.compareGroups(older, younger, { equalVariance: true });

export default function analyse({ subjects, cohort, settings, isCheck }: ReportInput) {
  // The question is whether the controls' age matters, so patients take no part.
  const controls = cohort.subjects.filter(({ isControl }) => isControl);
  const counts = { controls: controls.length, patients: subjects.numRows() - controls.length };
  // The check in the good, unflagged recordings draws no curve.
  const controlCount = controlCountCurve(isCheck ? [] : controls, settings);
  const chosen = lacks.controls(cohort) ?? chooseAgeGroups(controls, settings);
  if (!chosen.ok) return { ...chosen, counts, controlCount };

  const dealt = relabelGroups(chosen.members, settings);
  const marginOf = (measure: keyof typeof dealt) => settings.equivalenceMarginSd * dealt[measure].pooledSd;
  const contrasts = measures.map((measure) => judgeContrast(dealt[measure].difference, marginOf(measure)));
  const permutations = withHolm(contrasts.map(({ permutation }) => permutation));

  const tests = measures.map((measure, at) => {
    const { scores, controlAge, mismatch } = dealt[measure];
    return {
      paperTest: paperTest(scores[1][1], scores[0][0]),
      // These two tests carry the verdict, on the page and on the overview.
      permutation: permutations[at],
      equivalence: contrasts[at].equivalence,
      controlAge: controlAge && judgeContrast(controlAge, marginOf(measure)),
      mismatch: mismatch && judgeContrast(mismatch, marginOf(measure)),
    };
  });
  const byMeasure = <T>(make: (measure: keyof typeof dealt, at: number) => T) =>
    Object.fromEntries(measures.map((measure, at) => [measure, make(measure, at)]));

  // Each member against the others of its own group.
  const rows = chosen.members.flatMap((group, at) =>
    vulnerabilityIndices(group, settings).map(({ minControl }, member) => ({
      id: group[member].id,
      group: chosen.labels[at],
      ...byMeasure((measure) => dealt[measure].scores[at][at][member]),
      control: minControl === undefined ? undefined : group[minControl].id,
    })),
  );
  const members = aq.from(rows).lookup(subjects, "id", ["sex", "age"]);
  const groups = members
    .groupby("group")
    .rollup({
      n: aq.op.count(),
      women: (d) => aq.op.sum(d.sex === "female" ? 1 : 0),
      men: (d) => aq.op.sum(d.sex === "male" ? 1 : 0),
      withoutIndex: (d) => aq.op.sum(d.acceptable === 0 ? 1 : 0),
      ages: aq.op.array_agg("age"),
    })
    .objects() as {
    group: string;
    n: number;
    women: number;
    men: number;
    withoutIndex: number;
    ages: number[];
  }[];

  const mapsOf = (id: string) => controls.find((subject) => subject.id === id)?.integrals;
  const extremes = chosen.labels.flatMap((group) => {
    const ranked = members
      .filter(aq.escape((d: { group: string; acceptable: number }) => d.group === group && d.acceptable > 0))
      .orderby("vi_min")
      .objects() as { id: string; control: string }[];
    return Object.entries({ lowest: ranked.at(0), highest: ranked.at(-1) }).flatMap(([extreme, row]) =>
      row ? { ...row, extreme, maps: mapsOf(row.id), controlMaps: mapsOf(row.control) } : [],
    );
  });

  return {
    ok: true as const,
    counts,
    rule: chosen.rule,
    groups: groups.map(({ ages, ...group }, at) => ({
      ...group,
      available: chosen.available[at],
      age: stats.summarise(ages),
    })),
    // By the group tested, then by the group of controls.
    summaries: byMeasure((measure) => dealt[measure].scores.map((tested) => tested.map(stats.summarise))),
    tests: byMeasure((_, at) => tests[at]),
    relabelled: byMeasure((measure) => dealt[measure].difference.relabelled),
    controlCount,
    // These tests are repeated in the good, unflagged recordings alone.
    main: ["vi_min.permutation"],
    perSubject: {
      members,
      extremes: aq.from(extremes, ["group", "extreme", "vi_min", "id", "control", "maps", "controlMaps"]),
    },
  };
}
