import type { AnalysisSettings } from "../../settings.js";
import { unavailable, type Result } from "../../result.js";
import { adjustP, formatInterval, formatNumber, formatP } from "../../stats/index.js";
import { capitalise, list, plural } from "../../text.js";
import { inSoundAlone, type Finding, type WordedReport } from "../finding.js";
import type { ReportSource } from "../run.js";
import { checkSound } from "../sound.js";
import type { ExploreColumn, SubjectRow } from "./columns.js";
import { explore, type Exploration, type Question } from "./exploration.js";
import { exploreData, offersOf } from "./offers.js";
import { declaredSections, sectionFindings, type Sections } from "./sections.js";

export interface PatientComparison extends Exploration {
  /** The p of its first test, adjusted by Holm's method for all the measures compared. */
  holmP?: number;
}

export interface ExploreReport extends WordedReport, Sections {
  /** The question with which the page opens. */
  opening: Result<Exploration>;
  /** Patients against controls, measure by measure. */
  patients: Result<{ patientCount: number; controlCount: number; measures: PatientComparison[] }>;
}

/** Fixed beforehand, so that the adjustment for their number means something. */
const patientMeasures = [
  "vi_min",
  "vi_mean",
  "vi_best",
  "acm_mean_r",
  "acm_pct_r90",
  "t_max_mv",
  "t_min_mv",
  "v_index_ms",
  "qt_ms",
  "qrst_peak_to_peak_mv_ms",
  "qrst_extrema",
];

const patientQuestion = (measure: string): Question => ({
  measure,
  against: "role",
  adjustFor: ["age", "sex"],
});

function openingQuestion(columns: ExploreColumn[], { groupBy }: AnalysisSettings): Question | undefined {
  const names = columns.map(({ name }) => name);
  const measure = columns.find(({ isMeasure }) => isMeasure)?.name;
  const preferred = [
    "role",
    groupBy,
    "sex",
    "age",
    ...columns.filter(({ isMeasure }) => !isMeasure).map(({ name }) => name),
    "rr_ms",
  ];
  const against = [...preferred, ...names].find((name) => name && name !== measure && names.includes(name));
  if (!measure || !against) return undefined;
  return against === "role" ? patientQuestion(measure) : { measure, against };
}

function comparePatients(
  rows: SubjectRow[],
  columns: ExploreColumn[],
  hasControls: boolean,
): ExploreReport["patients"] {
  if (!hasControls) return unavailable("the study file names no controls");
  const patientCount = rows.filter(({ role }) => role === "patient").length;
  const controlCount = rows.length - patientCount;
  if (Math.min(patientCount, controlCount) === 0) {
    return unavailable(`no included subject is a ${patientCount === 0 ? "patient" : "control"}`);
  }
  const explored = patientMeasures
    .filter((measure) => columns.some(({ name }) => name === measure))
    .map((measure) => explore(rows, patientQuestion(measure)));
  if (explored.length === 0) return unavailable("no measure varies between subjects");
  const adjusted = adjustP(explored.map(({ tests: [{ result }] }) => (result.ok ? result.p : undefined)));
  return {
    ok: true,
    patientCount,
    controlCount,
    measures: explored.map((own, at) => ({ ...own, holmP: adjusted[at] })),
  };
}

function listFindings(prefix: string, { tests, y, x }: Exploration): Finding[] {
  return tests.map(({ key, question, result }) => ({
    id: `explore/${prefix}/${key}`,
    question: `${capitalise(y.label)} against ${x.label}: ${question}`,
    result,
  }));
}

/** Patients are seldom of the controls' age and sex, which can make a difference by themselves. */
function describeAdjustment(differing: PatientComparison[]): string[] {
  const adjusted = differing.flatMap(({ tests }) =>
    tests.filter(({ key, result }) => key === "adjusted" && result.ok),
  );
  if (adjusted.length === 0 || adjusted.length < differing.length) return [];
  const kept = adjusted.filter(({ result }) => result.ok && result.p < 0.05).length;
  return [
    `${capitalise(adjusted[0].question)}, ${kept} of those ${adjusted.length} ${kept === 1 ? "has" : "have"} p < 0.05.`,
  ];
}

function summarisePatients(measures: PatientComparison[], soundChecks: string[]): string[] {
  const tested = measures.filter(({ holmP }) => holmP !== undefined);
  if (tested.length === 0) return ["No measure could be compared between patients and controls."];
  const differing = tested.filter(({ holmP = 1 }) => holmP < 0.05);
  const names = list(differing.map(({ y }) => y.label));
  const sentences = [
    `Patients differ significantly from controls in ${differing.length} of ${tested.length} measures after Holm's adjustment${names && `: ${names}`}.`,
    ...describeAdjustment(differing),
    ...soundChecks,
  ];
  const [{ y, tests, holmP }] = tested;
  const roc = tests.find(({ key }) => key === "roc")?.result;
  if (!roc?.ok) return sentences;
  const interval = roc.interval ? `95% CI ${formatInterval(roc.interval, 2)}; ` : "";
  const area = `${formatNumber(roc.estimate, 2)} (${interval}Holm-adjusted ${formatP(holmP)})`;
  return [...sentences, `For ${y.label} the area under the ROC curve is ${area}.`];
}

/** Whether the measures that differ still do in the good, unflagged recordings, by the same adjustment. */
function summariseSound(all: PatientComparison[], alone: ExploreReport["patients"], count: number): string[] {
  const opening = `In the ${plural(count, "good, unflagged recording")} alone`;
  if (!alone.ok) return [`${opening}, that cannot be checked: ${alone.reason}.`];
  const [before, after] = [all, alone.measures].map((measures) =>
    measures.flatMap(({ y, holmP = 1, tests: [{ result }] }) =>
      result.ok && holmP < 0.05 ? `${y.name} ${result.direction}` : [],
    ),
  );
  const kept = after.filter((found) => before.includes(found)).length;
  const parts = [
    ...(before.length > 0
      ? [`the difference remains significant for ${kept} of those ${before.length}`]
      : []),
    ...(after.length > kept
      ? [`${plural(after.length - kept, "new difference is", "new differences are")} significant`]
      : []),
  ];
  return [`${opening}, ${list(parts) || "no measure differs significantly either"}.`];
}

/** The declared part of the Explore page, with its main findings checked in the good, unflagged recordings. */
export function exploreReport(source: ReportSource): ExploreReport {
  const { cohort, settings } = source;
  const data = exploreData(source);
  const offers = offersOf(data);
  const { rows } = data;
  const question = openingQuestion(offers.columns, settings);
  const opening: ExploreReport["opening"] = question
    ? { ok: true, ...explore(rows, question, data) }
    : unavailable(
        rows.length < 2
          ? "fewer than two subjects are included"
          : "the included subjects do not vary in two columns",
      );
  const patients = comparePatients(rows, offers.columns, cohort.hasControls);
  const measures = patients.ok ? patients.measures : [];
  const isRepeated = question?.against === "role" && measures.some(({ y }) => y.name === question.measure);
  const sections = declaredSections(source, data, offers);
  const findings = [
    ...(opening.ok && !isRepeated ? listFindings("opening", opening) : []),
    ...measures.flatMap((comparison) => listFindings(`patients/${comparison.y.name}`, comparison)),
    ...sectionFindings(sections),
  ];

  let checks: string[] = [];
  const sound = opening.ok
    ? checkSound(source, (alone) => {
        const kept = exploreData(alone).rows;
        const { result } = explore(kept, opening.question, data).tests[0];
        const asked = `${capitalise(opening.y.label)} against ${opening.x.label}`;
        findings.push(inSoundAlone({ id: "explore/opening", question: asked, result }));
        if (patients.ok) {
          const again = comparePatients(kept, offers.columns, true);
          checks = summariseSound(measures, again, kept.length);
          for (const own of again.ok ? again.measures : [])
            findings.push(inSoundAlone(listFindings(`patients/${own.y.name}`, own)[0]));
        }
        return { tests: { opening: result } };
      })
    : undefined;

  let summary = [opening.ok ? opening.answer : `There is nothing to explore: ${opening.reason}.`];
  if (patients.ok) summary = summarisePatients(measures, checks);
  else if (cohort.hasControls) summary.push(`Patients cannot be compared with controls: ${patients.reason}.`);
  return {
    ...(opening.ok ? { ok: true } : opening),
    findings,
    summary,
    opening,
    patients,
    ...sections,
    sound,
  };
}
