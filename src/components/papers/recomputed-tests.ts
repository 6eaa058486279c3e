import { html } from "htl";
import type { PapersReport } from "../../core/reports/papers/index.js";
import { formatP, formatPValue } from "../../core/stats/index.js";
import { table } from "../common/index.js";

/** The papers' own tests, done again from their printed figures. */
export function recomputedTests({ papers }: PapersReport): HTMLElement {
  const rows = Object.values(papers).flatMap(({ topic, claims }) =>
    claims.flatMap(({ label, recomputed }) => {
      if (!recomputed?.result.ok) return [];
      const { result, reportedSignificant, pRange, standing } = recomputed;
      const range =
        pRange[0] < pRange[1] ? [...new Set(pRange.map(formatPValue))].join(" to ") : "not rounded";
      return {
        topic,
        label,
        reported: reportedSignificant ? "significant" : "not significant",
        p: result.p,
        range,
        standing,
      };
    }),
  );
  const columns = [
    { key: "topic", label: "Paper" },
    { key: "label", label: "Finding" },
    { key: "reported", label: "Reported as" },
    { key: "p", label: "p from the printed figures", format: formatPValue },
    { key: "range", label: "p with rounding" },
    { key: "standing", label: "The report" },
  ];
  const doubts = rows
    .filter(({ standing }) => standing === "needs rounding" || standing === "does not hold")
    .map(
      ({ topic, label, reported, p, range, standing }) =>
        `${label}, in the paper on ${topic}, is reported as ${reported} but its printed figures give ${formatP(p)}. Rounding allows ${range}, which ${standing === "needs rounding" ? "can" : "cannot"} explain it.`,
    );
  const remarks = [...doubts, ...Object.values(papers).flatMap(({ checks }) => checks)];
  const caption =
    "Each test is Pearson's correlation, Student's t-test or the chi-square test, computed from the printed figures alone.";
  const element = table(rows, { columns, caption, name: "the papers' tests recomputed" });
  element.classList.add("paper-levels");
  return html`<div>
    ${element}
    <ul>
      ${remarks.map((remark) => html`<li>${remark}</li>`)}
    </ul>
  </div>`;
}
