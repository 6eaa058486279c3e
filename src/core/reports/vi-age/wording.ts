import type { Cohort } from "../../cohort/subject.js";
import { formatInterval, formatNumber, formatP } from "../../stats/index.js";
import type { Finding } from "../finding.js";
import type { GroupComparison } from "./compare.js";
import { mostInGroup, type AgeGroups } from "./groups.js";
import type { Contrast } from "./relabelling.js";
import { measureNames, type MeasureName } from "./scores.js";

export const measures: Record<MeasureName, { label: string; column: string; unit?: string }> = {
  viMin: { label: "VI_min", column: "vi_min", unit: "mV·ms" },
  viMean: { label: "VI_mean", column: "vi_mean", unit: "mV·ms" },
  alpha: { label: "Alpha", column: "alpha" },
  acceptable: { label: "Acceptable comparisons", column: "acceptable" },
};

export function describeRoles({ subjects, hasControls }: Cohort): string {
  const within = "Each subject is compared with the other members of its own age group.";
  if (!hasControls) return within;
  const controls = subjects.filter(({ isControl }) => isControl).length;
  return (
    `The study names its controls, and this page asks whether their age matters. So only controls (${controls}) ` +
    `are analysed and serve as controls; patients (${subjects.length - controls}) take no part. ${within}`
  );
}

export function describeGroups({ rule, labels, available, members }: AgeGroups): string {
  const source = {
    groups: "The age groups are set",
    cut: "The subjects are split at a set age",
    paper: "The age groups are the paper's",
    median: "The cohort has too few in the paper's age groups, so it is split at its median age",
  }[rule];
  const size = members[0].length;
  const sizes = `${source}: ${available[0]} subjects aged ${labels[0]} and ${available[1]} aged ${labels[1]}.`;
  if (Math.min(...available) > mostInGroup) {
    return `${sizes} To keep the permutation test quick, a seeded draw takes ${size} of each, and every comparison of the groups uses those alone.`;
  }
  return available[0] === available[1] ? sizes : `${sizes} A seeded draw takes ${size} of the larger group.`;
}

/** Groups whose shares of men lie this far apart get a caution. */
const unevenSexShare = 0.15;

/** The paper's groups were matched for sex; these are not. */
export function describeSexBalance(groups: { men: number; women: number }[]): string | undefined {
  if (groups.some(({ men, women }) => men + women === 0)) return undefined;
  const [younger, older] = groups.map(({ men, women }) => men / (men + women));
  if (Math.abs(older - younger) < unevenSexShare) return undefined;
  return `Men are ${Math.round(100 * younger)}% of the younger group and ${Math.round(100 * older)}% of the older, so a difference between the sexes can pass for one of age.`;
}

/** A contrast as a sentence: its verdict, its interval, and what the equivalence test adds. */
export function describeContrast(
  name: MeasureName,
  { permutation, equivalence, verdict }: Contrast,
  setting: string,
): string {
  const { label, unit } = measures[name];
  const subject = name === "acceptable" ? "The number of acceptable comparisons" : label;
  if (!permutation.ok) return `${subject} cannot be tested: ${permutation.reason}.`;
  const inUnit = (value: number): string => `${formatNumber(value)}${unit ? ` ${unit}` : ""}`;
  const interval = permutation.interval ? `, 95% CI ${formatInterval(permutation.interval)}` : "";
  const figures = `(difference ${inUnit(permutation.estimate)}${interval}; permutation ${formatP(permutation.p)}; n = ${permutation.n})`;
  const side = permutation.estimate > 0 ? "higher" : "lower";
  const finding = `${subject} is ${verdict === "different" ? side : "not significantly higher or lower"} ${setting} ${figures}`;
  if (!equivalence.ok || (verdict === "different" && !equivalence.equivalent)) return `${finding}.`;
  const margin = `±${inUnit(equivalence.margin)} (TOST ${formatP(equivalence.p)})`;
  const rider = {
    different: `but by less than the margin of ${margin}`,
    equivalent: `and is equivalent within ${margin}`,
    inconclusive: `but neither is it shown to be equivalent within ${margin}`,
  }[verdict];
  return `${finding}, ${rider}.`;
}

export function listFindings({ within, across }: Pick<GroupComparison, "within" | "across">): Finding[] {
  const ofContrast = (id: string, question: string, { permutation, equivalence }: Contrast): Finding[] => [
    { id: `${id}/permutation`, question: `${question}, permutation test`, result: permutation },
    { id: `${id}/equivalence`, question: `${question}, equivalence test`, result: equivalence },
  ];
  return measureNames.flatMap((name) => {
    const { label, column } = measures[name];
    const [id, question] = [`vi-age/${column}`, `${label}, older against younger`];
    const cross = name === "viMin" || name === "viMean" ? across[name] : undefined;
    const { paperTest, holmP } = within[name];
    const [tested, equivalence] = ofContrast(id, question, within[name]);
    return [
      { id: `${id}/paper-test`, question: `${question}, by the paper's test`, result: paperTest },
      { ...tested, result: Object.assign({ holmP }, tested.result) },
      equivalence,
      ...(cross
        ? [
            ...ofContrast(
              `${id}/control-age`,
              `${label} against older and younger controls`,
              cross.controlAge,
            ),
            ...ofContrast(
              `${id}/mismatch`,
              `${label} against the other and the own age group`,
              cross.mismatch,
            ),
          ]
        : []),
    ];
  });
}
