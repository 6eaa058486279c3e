/**
 * The vulnerability index against the RR interval (Martinka and Kozlíková 2007).
 * Every result under `tests` goes into findings.json. Single subjects' data belongs under `perSubject`.
 */
import * as aq from "arquero";
import { codeAdjusters, lacks, sharedControlsJackknife, type ReportInput } from "repolar/reports";
import * as stats from "repolar/stats";

/** Any column of results.csv can be added here, and so can a published covariate. */
const adjusters = ["sex", "age", "role"];

/** These tests are repeated in the good, unflagged recordings alone. */
const main = ["vi_min.slope", "vi_mean.slope"];

/** The most influential subjects are drawn even where the others are a sample. */
const alwaysDrawn = 20;

/** The paper's fits. They take the subjects as independent. */
function paperFits(x: number[], y: number[]) {
  const exponential = stats.exponentialRegression(x, y, { band: true });
  return {
    linear: stats.linearRegression(x, y, { band: true }),
    exponential,
    fitDifference: exponential.ok ? stats.compareCorrelations(x, y, y.map(Math.log)) : exponential,
  };
}

export default function analyse(input: ReportInput) {
  const { subjects: measured, cohort, settings, drawn, columnOf, isCheck } = input;
  const subjects = measured.derive({ heart_rate_bpm: (d) => 60000 / d.rr_ms });
  const scored = subjects.filter((d) => d.acceptable > 0);
  const analysed = scored.filter((d) => d.rr_ms > 0);
  // An index this far under the usual one comes from the same maps twice.
  const copies = scored.filter((d) => d.rr_ms > 0 && d.vi_min <= 1e-6 * aq.op.mean(d.vi_mean));
  const patients = subjects.filter((d) => d.role === "patient").numRows();
  const counts = {
    controls: subjects.numRows() - patients,
    patients,
    withoutIndex: subjects.numRows() - scored.numRows(),
    withoutRr: scored.numRows() - analysed.numRows(),
    copies: copies.numRows(),
    analysed: analysed.numRows(),
  };
  const lack = lacks.controls(cohort) ?? lacks.trend(cohort, counts.analysed);
  if (lack) return { ...lack, counts };

  const column = (name: string) => subjects.array(name) as number[];
  const rr = column("rr_ms");
  const jackknife = sharedControlsJackknife(cohort.subjects, settings);

  /** The slope carries the verdict, on the page and on the overview. */
  const verdictsOf = (index: "vi_min" | "vi_mean") => ({
    slope: jackknife.slope(index, column(index), { RR: rr }),
    form: jackknife.fitDifference(index, column(index), rr),
  });
  // The check in the good, unflagged recordings needs no more than these.
  if (isCheck) {
    const tests = { vi_min: verdictsOf("vi_min"), vi_mean: verdictsOf("vi_mean") };
    return { ok: true as const, isCheck, main, tests };
  }

  const { predictors, used, leftOut } = codeAdjusters(subjects, adjusters, analysed);
  const model = { RR: rr, ...predictors };
  const size = column(columnOf("qrst_rms_mv_ms"));

  function testsOf(index: "vi_min" | "vi_mean") {
    const y = column(index);
    return {
      ...paperFits(rr, y),
      heartRate: paperFits(column("heart_rate_bpm"), y),
      ...verdictsOf(index),
      adjusted: used.length > 0 ? stats.multipleRegression(y, model) : undefined,
      adjustedSlope: used.length > 0 ? jackknife.slope(index, y, model) : undefined,
      controlsSlope: patients > 0 ? jackknife.slope(index, y, { RR: rr }, { controlsOnly: true }) : undefined,
      size: stats.spearman(size, y),
    };
  }

  /** The index over the size of the subject's own QRST map. This measure is repolar's, not the paper's. */
  function relativeTestsOf(index: "vi_min" | "vi_mean") {
    const y = column(columnOf(`${index}_relative`));
    return {
      linear: stats.linearRegression(rr, y, { band: true }),
      slope: jackknife.slope(index, y, { RR: rr }, { scale: size.map((value) => 1 / value) }),
    };
  }

  /** Each subject's residual and influence in the fullest linear fit, the most influential first. */
  function influenceOn(index: string) {
    const fit = stats.multipleRegression(column(index), model, { diagnostics: true });
    const ids = subjects.array("id");
    const shown = (fit.ok ? (fit.diagnostics ?? []) : [])
      .sort((a, b) => (b.cooksDistance ?? 0) - (a.cooksDistance ?? 0))
      .filter((row, rank) => rank < alwaysDrawn || drawn.has(ids[row.index]))
      .map((row) => ({ id: ids[row.index], ...row }));
    return aq
      .from(shown, ["id", "fitted", "residual", "cooksDistance"])
      .derive({ index: aq.escape(index) })
      .lookup(subjects, "id", ["sex", "role", "rr_ms"]);
  }

  const summaryOf = (name: string) => stats.summarise(analysed.array(name) as number[]);
  return {
    ok: true as const,
    counts: { ...counts, jackknifed: jackknife.sampleSize },
    adjustedFor: used,
    notAdjustedFor: leftOut,
    summaries: Object.fromEntries(
      ["rr_ms", "heart_rate_bpm", "vi_min", "vi_mean"].map((name) => [name, summaryOf(name)]),
    ),
    tests: {
      vi_min: testsOf("vi_min"),
      vi_mean: testsOf("vi_mean"),
      vi_min_relative: relativeTestsOf("vi_min"),
      vi_mean_relative: relativeTestsOf("vi_mean"),
    },
    main,
    perSubject: {
      points: analysed
        .select("id", "sex", "role", "rr_ms", "heart_rate_bpm", "vi_min", "vi_mean", {
          [columnOf("vi_min_relative")]: "vi_min_relative",
          [columnOf("vi_mean_relative")]: "vi_mean_relative",
        })
        .filter(aq.escape(({ id }: { id: string }) => drawn.has(id))),
      influence: influenceOn("vi_min").concat(influenceOn("vi_mean")),
    },
  };
}
