import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import { reportedRows } from "../../core/cohort/people.js";
import { describeSubset, isInSubset, type Subset } from "../../core/cohort/subset.js";
import { cautionNote } from "../../core/reports/caution.js";
import type { TestFamily } from "../../core/reports/explore/analyses.js";
import { axisLabel, columnNamed } from "../../core/reports/explore/columns.js";
import type { SubjectRow } from "../../core/reports/explore/columns.js";
import { explore, type Exploration, type Question } from "../../core/reports/explore/exploration.js";
import type { ExploreReport } from "../../core/reports/explore/index.js";
import { columnsOf, exploreData, type ExploreData } from "../../core/reports/explore/offers.js";
import { capitalise } from "../../core/text.js";
import { notice, type Study } from "../common/index.js";
import { changedAnalysisNotice, subsetControl, type Control } from "../controls/index.js";
import { joinControls } from "../controls/subset-control.js";
import { explorationFigure } from "./figures.js";
import { descriptionTable, testTable } from "./tables.js";

export interface ExploreChoice {
  question: Question;
  subset: Subset;
}

const families = new Map<string, TestFamily>([
  ["Chosen by normality", "automatic"],
  ["Parametric", "parametric"],
  ["By ranks", "rank"],
]);

const known = new WeakMap<Study, ExploreData>();

export function dataOf(study: Study): ExploreData {
  const { info } = study;
  // A part of a large study must never be tested as if it were all of it.
  const { subjects, recordings } = study.whole ? { subjects: [], recordings: [] } : study;
  if (!known.has(study))
    known.set(study, exploreData({ ...info, rows: reportedRows(subjects, info), recordings }));
  return known.get(study) as ExploreData;
}

const rowsOf = (study: Study): SubjectRow[] => dataOf(study).rows;

/** The form of the Explore page. It is empty, with no value, where there is nothing to choose from. */
export function exploreControls(
  study: Study,
  { opening }: ExploreReport,
): Control<ExploreChoice | undefined> {
  const { measures } = study.info;
  const names = columnsOf(dataOf(study)).map(({ name }) => name);
  if (!opening.ok || names.length < 2) return joinControls([], () => undefined);
  const { question } = opening;
  const format = (name: string): string => capitalise(axisLabel(columnNamed(name, measures)));
  const tableFirst = names.toSorted(
    (a, b) => Number(columnNamed(a, measures).isMeasure) - Number(columnNamed(b, measures).isMeasure),
  );
  const measure = Inputs.select(names, { label: "Measure", format, value: question.measure });
  const against = Inputs.select(tableFirst, { label: "Against", format, value: question.against });
  const family = Inputs.select(families, { label: "Test" });
  const adjusters = ["age", "sex", "rr_ms"].filter((name) => names.includes(name));
  const adjustFor = Inputs.checkbox(adjusters, {
    label: "Adjust for",
    format: (name: string) => columnNamed(name).label,
    value: question.adjustFor ?? [],
  });
  const asGroups = Inputs.toggle({ label: "Numbers as groups" });
  const subset = subsetControl(study);
  return joinControls(
    [measure, against, family, adjusters.length > 0 ? adjustFor : undefined, asGroups, subset],
    () => ({
      question: {
        measure: measure.value,
        against: against.value,
        family: family.value,
        asGroups: asGroups.value,
        adjustFor: adjustFor.value,
      },
      subset: subset.value,
    }),
  );
}

function describeChanges(
  { question, subset }: ExploreChoice,
  declared: Question,
  { measures }: Study["info"],
): string[] {
  const { measure, against, family = "automatic", asGroups, adjustFor = [] } = question;
  const [measured, other] = [measure, against].map((name) => columnNamed(name, measures).label);
  const adjusters = adjustFor.map((name) => columnNamed(name).label).join(", ");
  return [
    (measure !== declared.measure || against !== declared.against) && `${measured} against ${other}`,
    family !== "automatic" && `a ${family} test`,
    asGroups && "numbers read as groups",
    adjustFor.join() !== (declared.adjustFor ?? []).join() &&
      (adjusters ? `adjusted for ${adjusters}` : "no adjustment"),
    ...describeSubset(subset),
  ].filter((phrase) => typeof phrase === "string");
}

type Parts = Record<"answer" | "checks", HTMLElement>;

function partsOf(exploration: Exploration, rows: SubjectRow[], changes: string[]): Parts {
  const { claim, answer, choice, cautions, tests, x, y } = exploration;
  return {
    answer: html`<div class="exploration">
      ${changedAnalysisNotice(changes)}
      <div class="finding"><p>${claim} ${cautionNote(tests[0].result)}</p></div>
      ${explorationFigure(exploration, rows)}
      ${tests[0].result.ok ? html`<p class="answer">${answer} ${choice}</p>` : null}
      ${cautions.length > 0 ? notice(cautions.join(" "), { label: "Caution" }) : null}
    </div>`,
    checks: html`<div>
      ${descriptionTable(exploration)}
      ${testTable(tests, `${y.label} against ${x.label}`, `${y.name} against ${x.name}`)}
    </div>`,
  };
}

/** The answer with its figure, and the tables, for a reader's choice or else for the report's opening question. */
export function exploreParts(study: Study, { opening }: ExploreReport, choice?: ExploreChoice): Parts {
  const remark = (text: string): Parts => ({ answer: notice(text), checks: html`<div></div>` });
  if (!opening.ok) return remark(`There is nothing to explore: ${opening.reason}.`);
  const changes = choice ? describeChanges(choice, opening.question, study.info) : [];
  if (!choice || changes.length === 0) return partsOf(opening, rowsOf(study), []);
  if (choice.question.measure === choice.question.against) return remark("Choose two different columns.");
  const rows = rowsOf(study).filter((row) => isInSubset(row, choice.subset));
  return partsOf(
    explore(rows, choice.question, { ...study.info.settings, measures: study.info.measures }),
    rows,
    changes,
  );
}
