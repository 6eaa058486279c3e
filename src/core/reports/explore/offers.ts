/** Which columns of a study can serve as an outcome, a follow-up time or a visit. */
import { personColumns, type Repeats } from "../../cohort/people.js";
import { isFixedColumn } from "../../cohort/result-columns.js";
import type { MeasureInfo } from "../../measures/measure.js";
import { isGrouping, levelsOf, varyingColumns, type ExploreColumn, type SubjectRow } from "./columns.js";
import { withEvenCounts } from "./shared-controls.js";

/** A study's results as the Explore page reads them. */
export interface ExploreData {
  /** One for each person. */
  rows: SubjectRow[];
  /** All of them, if people have several. */
  recordings: SubjectRow[];
  measures: readonly MeasureInfo[];
  seed: number;
}

export function exploreData(study: {
  rows: SubjectRow[];
  recordings?: SubjectRow[];
  repeats?: Repeats;
  measures: readonly MeasureInfo[];
  settings: { seed: number };
}): ExploreData {
  const recordings = study.repeats ? (study.recordings ?? []) : [];
  return {
    rows: withEvenCounts(study.rows),
    recordings,
    measures: study.measures,
    seed: study.settings.seed,
  };
}

export const columnsOf = ({ rows, recordings, measures }: ExploreData, within = rows): ExploreColumn[] =>
  varyingColumns(within, measures, recordings.length > 0 ? personColumns : []);

/** A column of two values, and the one that counts as the event. */
export interface Outcome {
  column: string;
  event: string;
}

export interface Offers {
  columns: ExploreColumn[];
  /** The columns of numbers that make no groups. */
  markers: ExploreColumn[];
  outcomes: Outcome[];
  times: string[];
  /** Of all recordings: the measures that are numbers, and the columns that change within people. */
  repeated: ExploreColumn[];
  changing: ExploreColumn[];
  /** What the names and codes of the columns leave no doubt about. */
  clear: { outcome?: Outcome; time?: string; visit?: string };
}

/** The event, then its absence. Other codes, such as 1 and 2, are never guessed. */
const knownCodes = [
  "1 0",
  "yes no",
  "y n",
  "true false",
  "dead alive",
  "died alive",
  "case control",
  "patient control",
];

const outcomeWords = /\b(outcome|event|endpoint|death|died|dead|deceased|mortality|mace|scd|arrhythmia)\b/;
/** In a column of such a name, 1 or yes can mean that there was no event. */
const reversingWords = /\b(censor\w*|alive|surviv\w*|free|no|not|non|without)\b/;
const timeWords =
  /\b(follow ?up|fu|futime|survival|(time|days|weeks|months|years) to)\b|^(time|days|weeks|months|years)$/;
const visitWords = /\b(visit|treatment|drug|period|phase|session|condition|timepoint|dose)\b/;

const wordsOf = (name: string): string =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .replace(/[^a-z]+/gi, " ")
    .trim()
    .toLowerCase();

/** The ways to read a column as an outcome: one if its codes say which is the event, and otherwise both. */
function outcomesOf(rows: readonly SubjectRow[], column: string): Outcome[] {
  const { levels } = levelsOf(rows, column);
  if (levels.length !== 2) return [];
  const known = levels.filter((level, at) => knownCodes.includes(`${level} ${levels[1 - at]}`.toLowerCase()));
  return (known.length > 0 && !reversingWords.test(wordsOf(column)) ? known : levels).map((event) => ({
    column,
    event,
  }));
}

function changesWithin(recordings: readonly SubjectRow[], name: string): boolean {
  const [first, changed] = [new Map<unknown, unknown>(), new Set()];
  for (const { person, [name]: value } of recordings) {
    if (value === undefined) continue;
    if (!first.has(person)) first.set(person, value);
    else if (first.get(person) !== value && changed.add(person).size >= 2) return true;
  }
  return false;
}

export function offersOf(data: ExploreData): Offers {
  const { rows, recordings } = data;
  const columns = columnsOf(data);
  const markers = columns.filter((column) => !isGrouping(rows, column));
  const isOwn = ({ name, isMeasure }: ExploreColumn): boolean => !isMeasure && !isFixedColumn(name);
  const outcomes = [...columns.filter(isOwn), ...columns.filter(({ name }) => name === "role")].flatMap(
    ({ name }) => outcomesOf(rows, name),
  );
  const times = markers
    .filter((column) => isOwn(column) && rows.every((row) => !(Number(row[column.name]) < 0)))
    .map(({ name }) => name);
  const changing = columnsOf(data, recordings).filter(({ name }) => changesWithin(recordings, name));
  const isOnly = ({ column }: Outcome): boolean =>
    outcomes.filter((own) => own.column === column).length === 1;
  return {
    columns,
    markers,
    outcomes,
    times,
    repeated: changing.filter((column) => column.isMeasure && !isGrouping(recordings, column)),
    changing,
    clear: {
      outcome: outcomes.find((own) => isOnly(own) && outcomeWords.test(wordsOf(own.column))),
      time: times.find((name) => timeWords.test(wordsOf(name))),
      visit: changing.find((column) => isOwn(column) && visitWords.test(wordsOf(column.name)))?.name,
    },
  };
}
