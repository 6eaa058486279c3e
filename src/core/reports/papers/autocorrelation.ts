/** The paper on autocorrelation maps in men and women, beside the report that repeats it. */
import { acmTypes } from "../../indices/acm-cells.js";
import { unavailable } from "../../result.js";
import { fisherExact, formatP, type StatisticalResult } from "../../stats/index.js";
import { totalOf } from "../../stats/samples.js";
import { equivalenceFromSummary } from "../../stats/equivalence.js";
import { capitalise } from "../../text.js";
import type { Finding } from "../finding.js";
import { acmMeasureNames, scenarioName } from "../names.js";
import type { AcmSexResult } from "../shapes.js";
import { typeTrend } from "../tools/type-trend.js";
import { entriesOf, type PrintedPapers } from "./printed.js";
import { recomputeComparison, recomputeTable } from "./recompute.js";
import { describeAges, mapRule, twoGroupClaim, type Context, type Section } from "./section.js";
import { compareMean, compareShare, type Claim } from "./verdicts.js";

type AcmPaper = PrintedPapers["acmSex"];

function labelOf(key: string): string {
  const { label, unit } = acmMeasureNames[key];
  return capitalise(unit ? `${label} (${unit})` : label);
}

const isSignificant = (result: StatisticalResult | undefined): boolean => !!result?.ok && result.p < 0.05;

function whyUntested(report: AcmSexResult): Claim["result"] {
  const lack = report.ok ? report.sexes : report;
  return unavailable(lack.ok ? "the sexes were not compared" : lack.reason);
}

/** Says in which of the sensitivity analyses a test falls on the other side of 0.05. */
function sensitivityNotes(
  report: AcmSexResult,
  main: StatisticalResult | undefined,
  measure: "acm_mean_r" | "trend",
): string[] {
  const turned = Object.entries((report.ok && !report.isCheck && report.tests?.sensitivity) || {}).filter(
    ([, { [measure]: test }]) => test.ok && isSignificant(test) !== isSignificant(main),
  );
  if (!main?.ok || turned.length === 0) return [];
  const changes = turned.map(([key]) =>
    scenarioName(key)
      .replace(/^Noise/, "a noise")
      .replace(", ", " and "),
  );
  const where =
    changes.length > 2
      ? `in ${changes.length} of the analyses with moved marks or a noise floor`
      : `with ${changes.join(", or with ")}`;
  return [`The main test is ${isSignificant(main) ? "not significant" : "significant"} ${where}.`];
}

function fourthShare(counts: number[][]): number {
  return Math.round((100 * totalOf(counts, (row) => row[3])) / totalOf(counts.flat(), (count) => count));
}

function typeClaim({ types: { counts, significant } }: AcmPaper, report: AcmSexResult): Claim {
  const types = report.ok && report.tests ? { ...report.types, ...report.tests.type } : undefined;
  const exact = report.ok && !report.isCheck ? report.tests?.type.exact : undefined;
  const show = (table: number[][]): string =>
    table.map((row) => row.slice(0, 4).join(", ")).join(" against ");
  const unclassified = types ? types.men[4] + types.women[4] : 0;
  const printedTrend = typeTrend(counts[1], counts[0]);
  return {
    key: "type",
    label: "Types I to IV",
    printed: show(counts),
    reported: significant && printedTrend.ok ? printedTrend.direction : "none",
    recomputed: recomputeTable(counts, significant),
    printedEffect: printedTrend.ok ? printedTrend.effectSize : undefined,
    // A test of the whole table has no direction, and passes differences that are nothing like the paper's.
    result: types?.trend ?? whyUntested(report),
    ...(types && { found: show([types.men, types.women]) }),
    notes: [
      ...(exact?.ok ? [`The test of any difference in the table gives ${formatP(exact.p)}.`] : []),
      ...(types
        ? [
            `Type IV is ${fourthShare([types.men, types.women])}% here and ${fourthShare(counts)}% in the paper.`,
          ]
        : []),
      ...(unclassified > 0 ? [`Unclassified maps (${unclassified}) are left out of the test of order.`] : []),
      ...sensitivityNotes(report, types?.trend, "trend"),
    ],
  };
}

export function acmSexSection(paper: AcmPaper, report: AcmSexResult, context: Context): Section {
  const { cohort, settings } = context;
  const marginSd = settings.equivalenceMarginSd;
  const summaries = report.ok ? report.summaries : {};
  const exact = fisherExact(paper.types.counts);
  const findings: Finding[] = [
    {
      id: "papers/acm-sex/type/exact",
      question: "ACM type by sex, exact test of the paper's printed counts",
      result: exact,
    },
    {
      id: "papers/acm-sex/type/trend",
      question: "ACM type by sex, women minus men in the order of the types, from the paper's printed counts",
      result: typeTrend(paper.types.counts[1], paper.types.counts[0]),
    },
  ];

  const claims = entriesOf(paper.comparisons).map(([key, printed]): Claim => {
    const { men, women } = summaries[key] ?? {};
    const test = report.ok ? report.tests?.[key].tTest : undefined;
    const holmP = test?.holmP ?? 0;
    const claim = {
      key,
      label: labelOf(key),
      ...twoGroupClaim(printed, recomputeComparison(printed, paper.sizes), test && [men, women]),
      result: test ?? whyUntested(report),
      notes: [
        ...(isSignificant(test) && holmP >= 0.05
          ? [`It is not significant after Holm's adjustment (${formatP(holmP)}).`]
          : []),
        ...(key === "acm_mean_r" ? sensitivityNotes(report, test, "acm_mean_r") : []),
      ],
    };
    if (printed.significant || !test?.ok || !men.ok || !women.ok) return claim;
    const [first, second] = [men, women].map(({ n, mean, sd = 0 }) => ({ n, mean, sd }));
    const result = equivalenceFromSummary(first, second, marginSd);
    findings.push({
      id: `papers/acm-sex/${key}/equivalence`,
      question: `${claim.label}, men against women, equivalence test`,
      result,
    });
    return { ...claim, equivalent: result.ok && result.equivalent };
  });

  const printedTypes = paper.types.counts[0].map((count, type) => count + paper.types.counts[1][type]);
  const foundTypes = report.ok ? report.types.all : acmTypes.map(() => 0);
  const shareOf = (counts: number[], type: number): [number, number] => [
    counts[type],
    totalOf(counts, (count) => count),
  ];
  return {
    claims: [...claims, typeClaim(paper, report)],
    levels: [
      ...entriesOf(paper.means).map(([key, printed]) =>
        compareMean(
          labelOf(key),
          printed,
          summaries[key]?.all,
          key === "stt_ms" ? { marginSd } : mapRule(context),
        ),
      ),
      ...printedTypes.map((_, type) =>
        compareShare(
          `Type ${acmTypes[type]} (%)`,
          shareOf(printedTypes, type),
          shareOf(foundTypes, type),
          mapRule(context),
        ),
      ),
    ],
    differences: describeAges(cohort.subjects, paper),
    checks: [
      `The printed table of types has small expected counts, which the exact test allows for (${formatP(exact.ok ? exact.p : undefined)}).`,
    ],
    findings,
  };
}
