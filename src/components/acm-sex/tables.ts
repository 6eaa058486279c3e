import { html } from "htl";
import { acmTypes } from "../../core/indices/acm-cells.js";
import { markShifts } from "../../core/indices/acm.js";
import type { AcmSexReport } from "../../core/reports/acm-sex/index.js";
import { fixed, meanAndSd, total } from "../../core/reports/acm-sex/prose.js";
import type { Measure } from "../../core/reports/acm-sex/results.js";
import { formatNumber, formatPValue, tableRow, type StatisticalResult } from "../../core/stats/index.js";
import { table, type Column } from "../common/table.js";
import { subjectLink } from "../common/text.js";

export function measureLabel({ label, unit }: Measure): string {
  return `${label[0].toUpperCase()}${label.slice(1)}${unit ? ` (${unit})` : ""}`;
}

const pOf = (result: StatisticalResult): number | undefined => (result.ok ? result.p : undefined);
const pColumn = (key: string, label: string): Column<object> => ({
  key,
  label,
  format: (p: number) => formatPValue(p),
});
const unbroken = (key: string, label: string): Column<object> => ({
  key,
  label,
  format: (text: string) => html`<span style="white-space: nowrap">${text}</span>`,
});

function difference(result: StatisticalResult, decimals: number): string | undefined {
  if (!result.ok) return undefined;
  const interval = result.interval?.map((end) => fixed(end, decimals)).join(" to ");
  return `${fixed(result.estimate, decimals)}${interval ? ` (${interval})` : ""}`;
}

function overall({ measures }: AcmSexReport): HTMLElement | "" {
  if (!measures) return "";
  const rows = Object.values(measures).flatMap((measure) => {
    const { all, decimals } = measure;
    if (!all.ok) return [];
    const range = `${fixed(all.min, decimals)} to ${fixed(all.max, decimals)}`;
    return { measure: measureLabel(measure), n: all.n, mean: meanAndSd(all, decimals), range };
  });
  const columns = [
    unbroken("measure", "Measure"),
    "n",
    unbroken("mean", "Mean ± SD"),
    unbroken("range", "Range"),
  ];
  return table(rows, {
    columns,
    name: "acm measures",
    caption: "The ST-T interval and its autocorrelation maps in all subjects.",
  });
}

function bySex({ measures, comparisons }: AcmSexReport): HTMLElement | "" {
  if (!measures || comparisons.length === 0) return "";
  const rows = comparisons.map((row) => ({
    measure: measureLabel(row),
    men: meanAndSd(measures[row.key].men, row.decimals),
    women: meanAndSd(measures[row.key].women, row.decimals),
    p: pOf(row.test),
    holm: row.holmP,
  }));
  return table(rows, {
    name: "acm measures by sex",
    caption:
      "The paper's Table 1 for this cohort: mean ± SD, with Student's t-test. Holm's adjustment is over the rows of the table.",
    columns: [
      unbroken("measure", "Measure"),
      unbroken("men", "Men"),
      unbroken("women", "Women"),
      pColumn("p", "p"),
      pColumn("holm", "Holm p"),
    ],
  });
}

function differences({ comparisons }: AcmSexReport): HTMLElement | "" {
  if (comparisons.length === 0) return "";
  const rows = comparisons.map(({ test, rankTest, ...measure }) => ({
    measure: measureLabel(measure),
    difference: difference(test, measure.decimals),
    g: test.ok ? test.effectSize?.value : undefined,
    ranks: pOf(rankTest),
    strained: test.ok
      ? test.brokenAssumptions.length > 0
        ? "in doubt"
        : "no sign of a breach"
      : test.reason,
  }));
  return table(rows, {
    name: "acm differences between the sexes",
    caption:
      "The size of each difference. Where the t-test's assumptions of normality and equal spread are in doubt, Mann–Whitney's rank test is the safer guide.",
    columns: [
      unbroken("measure", "Measure"),
      unbroken("difference", "Men − women (95% CI)"),
      { key: "g", label: "Hedges' g", format: (g: number) => fixed(g, 2) },
      pColumn("ranks", "Rank p"),
      unbroken("strained", "Assumptions"),
    ],
  });
}

function types({ types: counts, rule }: AcmSexReport): HTMLElement | "" {
  if (!counts) return "";
  const [first, second, third] = rule.areasPct;
  const meanings = [
    `from ${first}%`,
    `${second} to ${first}%`,
    `${third} to ${second}%`,
    `any r < ${fixed(rule.negativeR, rule.negativeR ? 1 : 0)}`,
    `under ${third}%`,
  ];
  const pearson = counts.chiSquare.ok ? counts.chiSquare : undefined;
  const withShare = (key: "men" | "women" | "all", label: string): Column<object> => ({
    key,
    label,
    format: (count: number) =>
      total(counts[key]) > 0 ? `${count} (${Math.round((100 * count) / total(counts[key]))}%)` : "0",
  });
  const rows = acmTypes.map((type, code) => ({
    type,
    meaning: meanings[code],
    men: counts.men[code],
    women: counts.women[code],
    all: counts.all[code],
    expected: pearson?.expected.map((row) => fixed(row[code], 1)).join(", "),
    residual: counts.men[code] + counts.women[code] > 0 ? pearson?.standardisedResiduals[0][code] : undefined,
  }));
  const tested: Column<object>[] = [
    unbroken("expected", "Expected men, women"),
    { key: "residual", label: "Residual, men", format: (value: number) => fixed(value, 2) },
  ];
  return table(rows, {
    name: "acm types by sex",
    caption: `Types of autocorrelation map by sex.${pearson ? " Residuals are standardised: one beyond ±2 stands out." : ""}`,
    columns: [
      { key: "type", label: "Type" },
      unbroken("meaning", `Area with r ≥ ${rule.highR}`),
      withShare("men", "Men"),
      withShare("women", "Women"),
      withShare("all", "All"),
      ...(pearson ? tested : []),
    ],
  });
}

function typeTests({ types: counts, lacks }: AcmSexReport): HTMLElement | "" {
  if (!counts || lacks) return "";
  return table([counts.chiSquare, counts.exact].map(tableRow), {
    name: "acm type tests",
    caption: "Tests of the table of types.",
    columns: [
      { key: "method", label: "Test" },
      "n",
      unbroken("statistic", "Statistic"),
      unbroken("p", "p"),
      { key: "effectSize", label: "Effect size" },
      { key: "notes", label: "Notes" },
    ],
  });
}

function sensitivity({ sensitivity: found, lacks }: AcmSexReport): HTMLElement | "" {
  if (!found) return "";
  const rows = found.scenarios.map(({ label, n, counts, changed, meanRTest, typeTest }) => ({
    label,
    n,
    ...Object.fromEntries(acmTypes.map((type, code) => [type, counts[code]])),
    changed,
    typeP: pOf(typeTest),
    difference: meanRTest.ok ? meanRTest.estimate : undefined,
    meanP: pOf(meanRTest),
  }));
  const tests: Column<object>[] = [
    pColumn("typeP", "Type, p"),
    { key: "difference", label: "Δ mean r", format: (value: number) => fixed(value, 3) },
    pColumn("meanP", "Mean r, p"),
  ];
  const how =
    " Types are tested by chi-square, or by Fisher's test where an expected count is under 5; mean r (Δ is men − women) by Student's t-test. These p-values are not adjusted.";
  return table(rows, {
    name: "acm sensitivity",
    caption: `The types with the marks moved, or with near-flat maps left out, one change at a time.${lacks ? "" : how}`,
    columns: [
      unbroken("label", "Analysis"),
      ...(rows.some(({ n }) => n !== rows[0].n) ? ["n"] : []),
      ...acmTypes.filter(
        (type, code) => type !== "unclassified" || found.scenarios.some(({ counts }) => counts[code] > 0),
      ),
      { key: "changed", label: "Changed" },
      ...(lacks ? [] : tests),
    ],
  });
}

function firmness({ sensitivity: found }: AcmSexReport): HTMLElement | "" {
  if (!found) return "";
  return table(
    found.firmCounts.filter(({ n }) => n > 0),
    {
      name: "acm firmness",
      caption: "How many subjects of each type keep it.",
      columns: [
        { key: "type", label: "Type" },
        "n",
        { key: "marks", label: "Under every movement of the marks" },
        { key: "floor", label: "Under the study's noise floor" },
        { key: "both", label: "Under both" },
      ],
    },
  );
}

function subjects({ perSubject, rule }: AcmSexReport): HTMLElement | "" {
  if (!perSubject) return "";
  const { ids, types: codes, minR, highPct, keptShifts, floorTypes } = perSubject.firmness;
  const rows = ids.map((id, at) => ({
    id,
    type: acmTypes[codes[at]],
    minR: minR[at],
    highPct: highPct[at],
    kept: keptShifts[at],
    floorType: acmTypes[floorTypes[at]],
  }));
  const firm = (row: (typeof rows)[number]): number => row.kept + Number(row.floorType === row.type);
  return table(
    rows.sort((first, second) => firm(first) - firm(second)),
    {
      name: "acm type of each subject",
      caption: "How firm each subject's type is, the least firm first.",
      limit: 15,
      columns: [
        { key: "id", label: "Subject", format: subjectLink },
        { key: "type", label: "Type" },
        { key: "minR", label: "Least r", format: (r: number) => formatNumber(r, 2) },
        { key: "highPct", label: `Area with r ≥ ${rule.highR} (%)`, format: (pct: number) => fixed(pct, 1) },
        { key: "kept", label: `Type kept, of ${markShifts.length} movements` },
        { key: "floorType", label: "Type with the noise floor" },
      ],
    },
  );
}

const builders = { overall, bySex, differences, types, typeTests, sensitivity, firmness, subjects };

/** The tables of the ACM page. One that the study cannot support is empty text. */
export function acmSexTables(report: AcmSexReport): Record<keyof typeof builders, HTMLElement | ""> {
  const entries = Object.entries(builders).map(([name, build]) => [name, build(report)]);
  return Object.fromEntries(entries) as ReturnType<typeof acmSexTables>;
}
