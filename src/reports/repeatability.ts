/**
 * How well each measure repeats in people with several recordings.
 * Every result under `tests` goes into findings.json. Single subjects' data belongs under `perSubject`.
 */
import * as aq from "arquero";
import { lacks, type ReportInput } from "repolar/reports";
import * as stats from "repolar/stats";

const mostDrawnPairs = 400;

/** The first two recordings of each person in the subject table, in one order of people. */
function pairsOf(table: aq.ColumnTable) {
  const numbered = table.groupby("person").derive({ nth: aq.op.row_number() }).ungroup();
  const second = numbered.filter((d) => d.nth === 2);
  return [numbered.filter((d) => d.nth === 1).semijoin(second, "person"), second].map((half) =>
    half.orderby("person").reify(),
  );
}

export default function analyse({ recordings, measures, columnOf, repeats }: ReportInput) {
  const repeated =
    repeats &&
    recordings.semijoin(
      recordings
        .groupby("person")
        .count()
        .filter((d) => d.count > 1),
      "person",
    );
  const people = new Set(repeated?.array("person")).size;
  const lack = lacks.repeats(repeats, people);
  if (lack || !repeated) return { ...lack, ok: false as const };

  const rows = repeated.reify();
  const [first, second] = pairsOf(rows);
  const valuesOf = (table: aq.ColumnTable, column: string) => table.array(column) as number[];
  // A measure that nobody has twice is left out. Flags are a list, and not one category.
  const paired = measures.filter(
    ({ column }) =>
      column !== columnOf("flags") &&
      valuesOf(first, column).some(
        (value, at) => value !== undefined && second.get(column, at) !== undefined,
      ),
  );
  const numeric = paired.filter((d) => !d.isCategory).map((d) => d.column);
  const categories = paired.filter((d) => d.isCategory).map((d) => d.column);

  const ofNumbers = (column: string) => ({
    icc: stats.intraclassCorrelation(valuesOf(rows, column), rows.array("person") as string[]),
    blandAltman: stats.blandAltman(valuesOf(second, column), valuesOf(first, column)),
  });
  const ofCategories = (column: string) => ({
    kappa: stats.cohensKappa(valuesOf(first, column), valuesOf(second, column)),
  });

  const step = Math.ceil(people / mostDrawnPairs);
  const drawn = (half: aq.ColumnTable) =>
    half.select("id", numeric).reify([...Array(people).keys()].filter((at) => at % step === 0));
  return {
    ok: true as const,
    counts: { people, recordings: rows.numRows() },
    numeric,
    categories,
    tests: Object.fromEntries([
      ...numeric.map((column) => [column, ofNumbers(column)]),
      ...categories.map((column) => [column, ofCategories(column)]),
    ]),
    perSubject: { first: drawn(first), second: drawn(second) },
  };
}
