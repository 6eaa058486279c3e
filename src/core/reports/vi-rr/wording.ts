import type { Cohort } from "../../cohort/subject.js";
import { formatInterval, formatNumber, formatP, type StatisticalResult } from "../../stats/index.js";
import type { Finding } from "../finding.js";
import type { CurveFits, IndexFits } from "./fits.js";
import type { IndexName } from "./jackknife.js";

export const indexNames = ["viMin", "viMean"] as const;
export const indexLabels: Record<IndexName, string> = { viMin: "VI_min", viMean: "VI_mean" };

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function describeRoles({ subjects, hasControls }: Cohort): string {
  if (!hasControls)
    return `Each subject is compared with all the others (${countOf(subjects.length, "subject")} in all).`;
  const controls = subjects.filter(({ isControl }) => isControl).length;
  return (
    `The study names its controls. The fits take in ${countOf(controls, "control")} and ` +
    `${countOf(subjects.length - controls, "patient")}, but only the controls serve as controls: each ` +
    "patient is compared with all of them, and each control with the other controls."
  );
}

/** "VI_min rises with RR (…)". */
export function describeTrend(label: string, slope: StatisticalResult): string {
  if (!slope.ok) return `${label} has no slope on RR that allows for shared controls: ${slope.reason}`;
  const verb = slope.p >= 0.05 ? "shows no significant linear trend" : slope.estimate > 0 ? "rises" : "falls";
  const r = slope.effectSize ? `; ${slope.effectSize.name} = ${formatNumber(slope.effectSize.value)}` : "";
  const figures = `slope ${formatNumber(slope.estimate)} mV·ms per ms, 95% CI ${formatInterval(slope.interval)}`;
  const cautions = slope.brokenAssumptions.map((clause) => `; ${clause}`).join("");
  return `${label} ${verb} with RR (${figures}; ${formatP(slope.p)}${r}; n = ${slope.n}${cautions})`;
}

/** Says so when a significant trend does not survive adjustment, which a reader of the verdict alone would miss. */
export function describeLostTrend(
  label: string,
  { slope, adjusted }: IndexFits,
  adjustedFor: string[],
): string[] {
  if (!slope.ok || slope.p >= 0.05 || !adjusted?.slope.ok || adjusted.slope.p < 0.05) return [];
  const terms = new Intl.ListFormat("en-GB").format(adjustedFor);
  return [`Adjusted for ${terms}, the trend of ${label} is not significant (${formatP(adjusted.slope.p)}).`];
}

export function listFindings(index: IndexName, fits: IndexFits): Finding[] {
  const label = indexLabels[index];
  const curves = (key: string, name: string, { linear, exponential, difference }: CurveFits) =>
    [
      [`${key}linear`, `${name}, linear fit`, linear.ok ? { ...linear, band: undefined } : linear],
      [
        `${key}exponential`,
        `${name}, exponential fit`,
        exponential.ok ? { ...exponential, band: undefined } : exponential,
      ],
      [`${key}fit-difference`, `${name}, r of the linear minus r of the exponential fit`, difference],
    ] as const;
  const entries = [
    ...curves("", "RR", fits.rr),
    ...curves("heart-rate/", "heart rate", fits.heartRate),
    ["slope", "RR, allowing for shared controls", fits.slope],
    ["adjusted", "RR, adjusted", fits.adjusted?.fit],
    ["adjusted-slope", "RR, adjusted and allowing for shared controls", fits.adjusted?.slope],
    ["controls-slope", "RR among the controls, allowing for shared controls", fits.controlsSlope],
  ] as const;
  return entries.flatMap(([key, question, result]) =>
    result
      ? { id: `vi-rr/${label.toLowerCase()}/${key}`, question: `${label} against ${question}`, result }
      : [],
  );
}
