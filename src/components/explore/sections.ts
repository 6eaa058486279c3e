/** The Explore page's sections on outcomes, follow-up and repeats. */
import * as Inputs from "@observablehq/inputs";
import {
  axisLabel,
  columnNamed,
  isGrouping,
  levelsOf,
  type ExploreColumn,
} from "../../core/reports/explore/columns.js";
import type { ExploreReport } from "../../core/reports/explore/index.js";
import { offersOf, type ExploreData, type Offers, type Outcome } from "../../core/reports/explore/offers.js";
import { exploreOutcome, type OutcomeAnswer } from "../../core/reports/explore/outcome.js";
import { exploreSurvival, type SurvivalAnswer } from "../../core/reports/explore/survival.js";
import { exploreWithin, type WithinAnswer } from "../../core/reports/explore/within-people.js";
import { capitalise } from "../../core/text.js";
import type { Study } from "../common/index.js";
import type { Control } from "../controls/index.js";
import { dataOf } from "./explore-view.js";
import { outcomeFigure, survivalFigure, withinFigure } from "./section-figures.js";
import { sectionOf } from "./section-frame.js";

/** With more subjects, a curve's single steps cannot be seen. */
const mostForExactCurves = 2000;

const known = new WeakMap<Study, Offers>();

function offered(study: Study): Offers {
  if (!known.has(study)) known.set(study, offersOf(dataOf(study)));
  return known.get(study) as Offers;
}

/** Without a `value`, or if it is optional, the list opens with `blank`, whose value is null. */
function choice<T>(label: string, options: [string, T][], value?: T, blank?: string): Control<T | null> {
  const empty: [string, null][] = value === undefined || blank ? [[blank ?? "Choose…", null]] : [];
  return Inputs.select(new Map<string, T | null>([...empty, ...options]), { label, value: value ?? null });
}

const named = (columns: ExploreColumn[]): [string, string][] =>
  columns.map((column) => [capitalise(axisLabel(column)), column.name]);

function outcomeChoice(label: string, outcomes: Outcome[], opening?: Outcome): Control<Outcome | null> {
  const value = outcomes.find(({ column, event }) => column === opening?.column && event === opening.event);
  return choice(
    label,
    outcomes.map((own) => [`${own.column} = ${own.event}`, own]),
    value,
  );
}

const sideChoice = (label: string): Control<"higher" | "lower"> =>
  Inputs.select<"higher" | "lower">(["higher", "lower"], {
    label,
    format: (side: string) => `${capitalise(side)} values`,
  });

function adjusterChoice({ columns }: Offers): Control<string[]> | undefined {
  const names = ["age", "sex", "rr_ms"].filter((own) => columns.some(({ name }) => name === own));
  const format = (name: string): string => columnNamed(name).label;
  const value = names.filter((name) => name !== "rr_ms");
  return names.length > 0 ? Inputs.checkbox(names, { label: "Also adjust for", format, value }) : undefined;
}

/** Logistic regression, ROC curves and a cut-off, for a study with a column of two values. */
export function outcomeAnalysis(study: Study, { outcome: declared }: ExploreReport): HTMLElement {
  const offers = offered(study);
  const { outcomes, clear } = offers;
  // The time of follow-up is known only afterwards, and so foretells nothing.
  const markers = offers.markers.filter(({ name }) => name !== clear.time);
  const outcome = outcomeChoice("Outcome", outcomes, declared?.question.outcome);
  const marker = choice("Marker", named(markers), declared?.question.marker.column ?? markers[0]?.name);
  const rival = choice("Second marker", named(markers), declared?.question.rival?.column, "None");
  const [side, rivalSide] = ["Cases have", "In the second, cases have"].map(sideChoice);
  const adjustFor = adjusterChoice(offers);
  const read = (): OutcomeAnswer["question"] | string =>
    outcome.value && marker.value
      ? {
          outcome: outcome.value,
          marker: { column: marker.value, casesAre: side.value },
          ...(rival.value && { rival: { column: rival.value, casesAre: rivalSide.value } }),
          adjustFor: adjustFor?.value ?? [],
        }
      : "Choose the column and the value that count as the outcome.";
  return sectionOf<OutcomeAnswer>(study, {
    declared,
    needs: "This needs a column with two values, such as 0 and 1, that is named in publish.covariates.",
    form:
      outcomes.length > 0 && markers.length > 0
        ? { inputs: [outcome, marker, side, rival, rivalSide, adjustFor], read }
        : undefined,
    answer: exploreOutcome,
    figure: outcomeFigure,
  });
}

/** Kaplan–Meier curves, the log-rank test and Cox regression, for a study with an outcome and a follow-up time. */
export function survivalAnalysis(study: Study, { survival }: ExploreReport): HTMLElement {
  const offers = offered(study);
  const { columns, times, clear } = offers;
  const outcomes = offers.outcomes.filter(({ column }) => column !== "role");
  const outcome = outcomeChoice("Event", outcomes, clear.outcome);
  const time = choice(
    "Follow-up time",
    times.map((name) => [name, name]),
    clear.time,
  );
  const predictor = choice("Predictor", named(columns), survival?.question.predictor ?? columns[0]?.name);
  const adjustFor = adjusterChoice(offers);
  function read(): SurvivalAnswer["question"] | string {
    if (!outcome.value || !time.value || !predictor.value)
      return "Choose the event, and the column that holds the time to it or to the end of follow-up.";
    if ([outcome.value.column, time.value].includes(predictor.value))
      return "Choose a predictor other than the event and its time.";
    return {
      outcome: outcome.value,
      time: time.value,
      predictor: predictor.value,
      adjustFor: adjustFor?.value ?? [],
    };
  }
  const isSmall = ({ rows }: ExploreData): boolean => rows.length > 0 && rows.length <= mostForExactCurves;
  const answer = (data: ExploreData, question: SurvivalAnswer["question"]): SurvivalAnswer =>
    exploreSurvival(data, question, { exact: isSmall(data) });
  const data = dataOf(study);
  return sectionOf<SurvivalAnswer>(study, {
    declared:
      survival && isSmall(data) ? { ...survival, groups: answer(data, survival.question).groups } : survival,
    needs:
      "This needs a column with two values for the event, and a column with the follow-up time. Name both in publish.covariates.",
    form:
      outcomes.length > 0 && times.length > 0
        ? { inputs: [outcome, time, predictor, adjustFor], read }
        : undefined,
    answer,
    figure: survivalFigure,
  });
}

/** The mixed model, and visits or treatments within people, for a study with `subjects.person`. */
export function withinPeopleAnalysis(study: Study, { within: declared }: ExploreReport): HTMLElement {
  const { repeated, changing } = offered(study);
  const { recordings } = dataOf(study);
  const tableFirst = changing.toSorted((a, b) => Number(a.isMeasure) - Number(b.isMeasure));
  const measure = choice(
    "Repeated measure",
    named(repeated),
    declared?.question.measure ?? repeated[0]?.name,
  );
  const against = choice("Changing with", named(tableFirst), declared?.question.against);
  const asGroups: Control<boolean> = Inputs.toggle({
    label: "Numbers as visits",
    value: declared?.question.asGroups,
  });
  const references = tableFirst
    .filter((column) => !column.isMeasure && isGrouping(recordings, column, true))
    .flatMap(({ name }) => levelsOf(recordings, name).levels.map((level) => ({ name, level })));
  const reference = choice(
    "Reference",
    references.map((own) => [`${own.name} = ${own.level}`, own]),
    undefined,
    "Automatic",
  );
  function read(): WithinAnswer["question"] | string {
    if (!measure.value || !against.value)
      return "Choose the visit, treatment or number with which a measure may change.";
    if (measure.value === against.value) return "Choose two different columns.";
    const level = reference.value?.name === against.value ? reference.value.level : undefined;
    return { measure: measure.value, against: against.value, asGroups: asGroups.value, reference: level };
  }
  const inputs = [measure, against, asGroups, references.length > 0 ? reference : undefined];
  return sectionOf<WithinAnswer>(study, {
    declared,
    needs: "This needs people with several recordings, whose column is named in subjects.person.",
    form: repeated.length > 0 && changing.length > 1 ? { inputs, read } : undefined,
    answer: exploreWithin,
    figure: (answer, data) => withinFigure(answer, data.recordings),
  });
}
