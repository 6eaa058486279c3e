import { html } from "htl";
import { axisLabel } from "../../core/reports/explore/columns.js";
import { sharedControlsCaution } from "../../core/reports/explore/shared-controls.js";
import type { ExploreReport, PatientComparison } from "../../core/reports/explore/index.js";
import { formatInterval, formatNumber, formatPValue, type TestResult } from "../../core/stats/index.js";
import { capitalise } from "../../core/text.js";
import { intervalPlot } from "../charts/index.js";
import { figure, notice, table } from "../common/index.js";
import { patientRoc, rocPlot } from "./figures.js";

/** One measure of each family has its curve drawn; more could not be told apart. */
const drawnMeasures = ["vi_min", "vi_mean", "acm_mean_r", "v_index_ms"];

function resultOf({ tests }: PatientComparison, key = tests[0].key): TestResult | undefined {
  const result = tests.find((test) => test.key === key)?.result;
  return result?.ok ? result : undefined;
}

function estimateText(result: TestResult | undefined, digits = 3): string | undefined {
  const interval = result?.interval ? ` (${formatInterval(result.interval, digits)})` : "";
  return result && formatNumber(result.estimate, digits) + interval;
}

function rocFigure(measures: PatientComparison[]): HTMLElement {
  const lines = measures.flatMap(({ y, shape, tests }) =>
    shape.kind === "groups" && shape.roc && drawnMeasures.includes(y.name)
      ? patientRoc(y.label, shape.roc, tests)
      : [],
  );
  const areas = measures.flatMap((measure) => {
    const roc = resultOf(measure, "roc");
    return roc
      ? { label: measure.y.label, estimate: roc.estimate, low: roc.interval?.[0], high: roc.interval?.[1] }
      : [];
  });
  return figure(
    [rocPlot(lines), intervalPlot(areas, { xLabel: "Area under the ROC curve", reference: 0.5, width: 400 })],
    {
      name: "ROC curves",
      caption:
        "ROC curves, each drawn in the direction in which the patients differ, and every measure's area with its 95% interval. The area is the chance that a patient has a higher value than a control, so one under 0.5 means lower values in patients.",
    },
  );
}

function patientTables(measures: PatientComparison[]): HTMLElement[] {
  const rows = measures.map((measure) => {
    const { shape, tests, y, holmP } = measure;
    const groups = shape.kind === "groups" ? shape.groups : [];
    const [patients, controls] = ["patient", "control"].map((role) => {
      const summary = groups.find(({ level }) => level === role)?.summary;
      return summary?.ok ? summary : undefined;
    });
    const [test, adjusted] = [resultOf(measure), resultOf(measure, "adjusted")];
    return {
      measure: capitalise(axisLabel(y)),
      n: `${patients?.n ?? 0}\u00a0+\u00a0${controls?.n ?? 0}`,
      patients: patients?.median,
      controls: controls?.median,
      method: tests[0].result.ok ? tests[0].result.method.replace(" test", "") : tests[0].result.reason,
      difference: estimateText(test),
      p: test?.p,
      holmP,
      area: estimateText(resultOf(measure, "roc"), 2),
      adjusted: estimateText(adjusted),
      adjustedP: adjusted?.p,
    };
  });
  const adjustment = measures.flatMap(({ tests }) => tests).find(({ key }) => key === "adjusted")?.question;
  const columns = [
    { key: "measure", label: "Measure" },
    "n",
    { key: "patients", label: "Patients' median", format: (value: number) => formatNumber(value) },
    { key: "controls", label: "Controls' median", format: (value: number) => formatNumber(value) },
    { key: "method", label: "Test" },
    { key: "difference", label: "Difference (95% CI)" },
    { key: "p", format: formatPValue },
    { key: "holmP", label: "Holm p", format: formatPValue },
  ];
  const differences = table(rows, {
    columns,
    name: "patients against controls",
    caption:
      "Each difference is patients minus controls. It is the difference in means for a t-test, and the Hodges–Lehmann shift for a Mann–Whitney test.",
  });
  differences.classList.add("explore-tests");
  const adjustedColumns = [
    { key: "adjusted", label: "Adjusted difference (95% CI)" },
    { key: "adjustedP", label: "Its p", format: formatPValue },
  ];
  const areas = table(rows, {
    columns: [columns[0], { key: "area", label: "AUC (95% CI)" }, ...(adjustment ? adjustedColumns : [])],
    name: "areas under the ROC curve",
    caption: adjustment
      ? `The area under the ROC curve, and the difference in means ${adjustment}, with no correction for the number of measures.`
      : "The area under the ROC curve.",
  });
  return [differences, areas];
}

/** The declared comparison of patients with controls, or why there is none. */
export function patientComparison({ patients, summary }: ExploreReport): HTMLElement {
  if (!patients.ok) return notice(`Patients are not compared with controls: ${patients.reason}.`);
  const { patientCount, controlCount, measures } = patients;
  return html`<div>
    <p>
      Of the included subjects, ${patientCount} are patients and ${controlCount} controls.
      ${summary.join(" ")}
    </p>
    ${measures.some(({ y }) => y.sharesControls) ? notice(sharedControlsCaution, { label: "Caution" }) : null}
    ${rocFigure(measures)} ${patientTables(measures)}
  </div>`;
}
