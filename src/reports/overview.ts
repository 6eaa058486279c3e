/** Who is in the study, what they are like, and their mean maps. */
import * as aq from "arquero";
import { meanMap, type ReportInput } from "repolar/reports";

function spreadOf(table: aq.ColumnTable, column: string) {
  const spread = table.rollup({ n: aq.op.valid(column), mean: aq.op.mean(column), sd: aq.op.stdev(column) });
  return spread.object() as { n: number; mean?: number; sd?: number };
}

export default function analyse({ selected, subjects, cohort, repeats, measures, columnOf }: ReportInput) {
  // The rows of the cohort table. Any numeric column of results.csv can be added.
  const described = ["age", ...measures.filter((d) => d.inOverview && !d.isCategory).map((d) => d.column)];
  const included = selected.filter((d) => d.status === "ok");
  const controls = included.filter((d) => d.role !== "patient");
  const groups = {
    all: subjects,
    male: subjects.filter((d) => d.sex === "male"),
    female: subjects.filter((d) => d.sex === "female"),
    control: subjects.filter((d) => d.role === "control"),
    patient: subjects.filter((d) => d.role === "patient"),
  };
  const flaggedControls = included
    .select("id", "role", "quality_score", { [columnOf("flags")]: "flags" })
    .filter((d) => d.role !== "patient" && d.flags && d.flags !== "few-controls")
    .orderby("quality_score");
  const meanOf = (wave: "qrs" | "stt" | "qrst") =>
    meanMap(cohort.subjects.map(({ integrals }) => integrals[wave]));
  return {
    counts: {
      selected: selected.numRows(),
      included: included.numRows(),
      reported: subjects.numRows(),
      controls: (repeats ? controls.filter((d) => d.reported === "yes") : controls).numRows(),
      manual: included.filter((d) => d.marks === "manual").numRows(),
      fair: included.filter((d) => d.quality === "fair").numRows(),
      poor: included.filter((d) => d.quality === "poor").numRows(),
      withoutIndex: included.filter((d) => d.acceptable === 0).numRows(),
    },
    groups: Object.entries(groups)
      .filter(([, table]) => table.numRows() > 0)
      .map(([group, table]) => ({
        group,
        size: table.numRows(),
        measures: Object.fromEntries(described.map((column) => [column, spreadOf(table, column)])),
      })),
    meanMaps: { qrs: meanOf("qrs"), stt: meanOf("stt"), qrst: meanOf("qrst") },
    perSubject: {
      excluded: selected
        .filter((d) => d.status === "excluded")
        .select("id", "reason")
        .slice(0, 6000),
      flaggedControls: flaggedControls.slice(0, 500).select("id", "flags"),
    },
  };
}
