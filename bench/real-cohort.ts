// The table of docs/real-cohort.md: npx tsx bench/real-cohort.ts STUDY...
import { basename } from "node:path";
import { analyseStudy } from "../loaders/analysis/analyse.js";
import { builtInModule } from "../loaders/analysis/report-modules.js";
import { runModule } from "../loaders/analysis/reports.js";
import { readStudy } from "../loaders/study/study.js";
import { reportedRows } from "../src/core/cohort/people.js";
import type { Cohort } from "../src/core/cohort/subject.js";
import type { PapersReport } from "../src/core/reports/papers/index.js";
import { scenarioName } from "../src/core/reports/names.js";
import { restrict } from "../src/core/reports/restrict.js";
import type { AcmSexReport } from "../src/core/reports/shapes.js";
import { formatInterval, formatP, formatNumber, type EffectSize } from "../src/core/stats/index.js";
import { fixed } from "../src/core/text.js";

function showEffect(effect: EffectSize | undefined): string {
  const interval = effect?.interval ? ` (${effect.interval.map((end) => fixed(end, 2)).join(" to ")})` : "";
  return effect ? fixed(effect.value, 2) + interval : "–";
}

const files = process.argv.slice(2);
const rows = new Map<string, string[]>();
const add = (label: string, printed: string, found: string): unknown =>
  rows.set(label, [...(rows.get(label) ?? [printed]), found]);

for (const file of files) {
  const { reports, cohort, info, rows: results } = await analyseStudy(await readStudy(file));
  const findings = Object.values(reports).flatMap((report) => report.findings);
  const addFinding = (label: string, id: string): void => {
    const result = findings.find((finding) => finding.id === id)?.result;
    const text =
      result?.ok &&
      `${formatNumber(result.estimate, 2)} (${formatInterval(result.interval, 2)}), ${formatP(result.p)}`;
    add(label, "–", text || "–");
  };
  const addEffect = (label: string, id: string): void => {
    const result = findings.find((finding) => finding.id === id)?.result;
    add(label, "–", result?.ok ? `${showEffect(result.effectSize)}, ${formatP(result.p)}` : "–");
  };
  for (const { claims } of Object.values((reports.papers as PapersReport).papers)) {
    for (const { label, reported, printedEffect, effect, result, verdict } of claims) {
      const printed = [printedEffect && showEffect(printedEffect), reported === "none" && "NS"]
        .filter(Boolean)
        .join(", ");
      const found = result.ok ? `${showEffect(effect)}, ${formatP(result.p)}: **${verdict}**` : verdict;
      add(label.replace(/ \(.*?\)/, ""), printed, found);
    }
  }
  const adjustedSlope = `${info.hasControls ? "papers/controls/" : ""}vi-rr/vi_min/adjusted-slope`;
  addFinding("Slope of VI_min on RR, adjusted (mV·ms per ms)", adjustedSlope);
  for (const index of ["min", "mean"]) {
    const prefix = `${info.hasControls ? "papers/controls/" : ""}vi-rr/vi_${index}`;
    addEffect(`Relative VI_${index} against RR`, `${prefix}_relative/slope`);
    addEffect(`VI_${index} against the size of the QRST map`, `${prefix}/size`);
  }
  addEffect("Core ACM, mean r", `${info.hasControls ? "papers/controls/" : ""}acm-sex/core/mean-r`);
  addEffect("Core ACM, types", `${info.hasControls ? "papers/controls/" : ""}acm-sex/core/type`);
  addFinding("Patients against controls, AUC of VI_min", "explore/patients/vi_min/roc");

  const source = {
    ...info,
    cohort: cohort as Cohort,
    rows: reportedRows(results, info),
  };
  const controls = restrict(source, info.hasControls ? { where: { column: "role", value: "control" } } : {});
  const acm = runModule(await builtInModule("acm-sex"), controls) as AcmSexReport;
  if (!acm.ok) throw new Error(acm.reason);
  const { scenarios, floorKey } = acm.sensitivity;
  const shareOf = ({ counts, n }: (typeof scenarios)[number]): number => Math.round((100 * counts[3]) / n);
  const moved = scenarios.filter(({ kind }) => kind === "marks").map(shareOf);
  const printedShare = (reports.papers as PapersReport).papers["acm-sex"].levels.find(({ label }) =>
    label.startsWith("Type IV"),
  );
  add("Type IV (%)", printedShare?.printed ?? "–", printedShare?.found ?? "–");
  add("Type IV (%), marks moved by 10 ms", "–", `${Math.min(...moved)} to ${Math.max(...moved)}`);
  for (const scenario of scenarios.filter((own) => own.key === floorKey || own === scenarios.at(-1))) {
    const [meanR, type] = Object.values(acm.tests?.sensitivity[scenario.key] ?? {}).map((test) =>
      formatP(test.ok ? test.p : undefined),
    );
    add(scenarioName(scenario.key), "–", `type IV ${shareOf(scenario)}%; mean r ${meanR}; types ${type}`);
  }
}

const head = ["Finding", "Paper", ...files.map((file) => `\`${basename(file)}\``)];
const lines = [head, head.map(() => "---"), ...[...rows].map(([label, cells]) => [label, ...cells])];
console.log(lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n"));
