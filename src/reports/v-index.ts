/**
 * The V-index of a cohort: its groups, its relation to other measures, and its repeatability.
 * Every result under `tests` goes into findings.json. Single subjects' data belongs under `perSubject`.
 */
import * as aq from "arquero";
import { lacks, type ReportInput } from "repolar/reports";
import * as stats from "repolar/stats";

/** Any numeric column of results.csv can be added here. */
const correlates = ["vi_min", "vi_mean", "rr_ms"];

const mostGroups = 12;
const mostListed = 2000;

/** This test carries the verdict, on the page and on the overview. */
const compare = (samples: stats.Sample[]) =>
  samples.length === 2 ? stats.compareGroups(samples[0], samples[1]) : stats.kruskalWallis(samples);

/** An even sample of the rows, where they are too many to draw. */
function thinned(table: aq.ColumnTable) {
  const step = Math.ceil(table.numRows() / mostListed);
  const isKept = aq.escape(({ row }: { row: number }) => (row - 1) % step === 0);
  return table.derive({ row: aq.op.row_number() }).filter(isKept).select(aq.not("row"));
}

const numbers = (table: aq.ColumnTable, column = "vIndexMs") => table.array(column) as number[];

const estimateColumns = ["vIndexMs", "lowMs", "highMs", "oddMs", "evenMs", "beats", "leads", "windows"];
const checkColumns = ["noiseShare", "misfit", "rankRatio", "unconverged", "caution"];

export default function analyse({ subjects, cohort, settings }: ReportInput) {
  const found = cohort.subjects.map((subject) => {
    const { id, vIndex } = subject;
    return vIndex?.ok ? { id, ...vIndex, ...vIndex.halves } : { id, reason: lacks.vIndex(subject)?.reason };
  });
  const everyone = aq.from(found, ["id", "reason", ...estimateColumns, ...checkColumns]);
  const without = everyone.filter((d) => d.reason).select("id", "reason");
  const reasons = without.groupby("reason").count({ as: "subjects" }).orderby(aq.desc("subjects"));

  const hasGroupColumn = subjects.columnIndex("group") >= 0;
  const by = settings.groupBy ?? (hasGroupColumn ? "group" : cohort.hasControls ? "role" : "sex");
  const values = everyone
    .antijoin(without, "id")
    .select(aq.not("reason"))
    .lookup(subjects, "id", correlates)
    .lookup(
      subjects
        .select(subjects.columnNames((name) => name === "id" || name === by))
        .derive({ group: aq.escape((row: Record<string, unknown>) => row[by]?.toString()) }),
      "id",
      "group",
    );

  const labels = [...new Set(values.array("group") as string[])]
    .filter((label) => label !== undefined)
    .sort();
  const samplesOf = (table: aq.ColumnTable) =>
    labels.map((label) =>
      numbers(table.filter(aq.escape(({ group }: { group: string }) => group === label))),
    );
  const sound = values.filter((d) => !d.caution);
  const byGroup = labels.length >= 2 && labels.length <= mostGroups ? compare(samplesOf(values)) : undefined;
  const correlationWith = (column: string) => stats.spearman(numbers(values, column), numbers(values));
  const tests = {
    groups: byGroup,
    "groups/withoutDoubtful":
      byGroup?.ok && sound.numRows() < values.numRows() ? compare(samplesOf(sound)) : undefined,
    ...Object.fromEntries(correlates.map((column) => [column, { spearman: correlationWith(column) }])),
  };

  // Odd and even beats give two estimates of one value.
  const halves = values.filter((d) => d.oddMs > 0);
  const repeatability = halves
    .derive({ differencePct: (d) => (200 * aq.op.abs(d.oddMs - d.evenMs)) / (d.oddMs + d.evenMs) })
    .rollup({
      n: aq.op.count(),
      medianDifferencePct: aq.op.median("differencePct"),
      maxDifferencePct: aq.op.max("differencePct"),
      withinSubjectSdMs: (d) => aq.op.sqrt(aq.op.mean((d.oddMs - d.evenMs) ** 2) / 2),
    })
    .object() as {
    n: number;
    medianDifferencePct: number;
    maxDifferencePct: number;
    withinSubjectSdMs: number;
  };

  const lack = lacks.anyVIndex(values.numRows(), reasons.numRows() > 0 ? reasons.get("reason") : undefined);
  return {
    ...(lack ?? { ok: true as const }),
    counts: {
      subjects: subjects.numRows(),
      doubtful: values.numRows() - sound.numRows(),
      groups: labels.length,
    },
    distribution: stats.summarise(numbers(values)),
    by,
    groups:
      labels.length > mostGroups
        ? []
        : samplesOf(values).map((sample, at) => ({ group: labels[at], values: stats.summarise(sample) })),
    correlates,
    repeatability: halves.numRows() > 0 ? repeatability : undefined,
    reasons: reasons.objects() as { reason: string; subjects: number }[],
    tests: lack ? undefined : tests,
    // These tests are repeated in the good, unflagged recordings alone.
    main: ["groups"],
    perSubject: { values: thinned(values), without: thinned(without) },
  };
}
