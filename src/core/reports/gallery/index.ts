import type { AnalysisSettings } from "../../settings.js";
import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import type { PointSet } from "../../maps/map-types.js";
import { summariseMaps, type MapSummary } from "../../maps/summary.js";
import { compareMaps, type StatisticalResult } from "../../stats/index.js";
import type { Finding, WordedReport } from "../finding.js";
import { splitByAge } from "../tools/age-groups.js";
import { lazyColumn } from "../tools/lazy-column.js";
import { meanOfMaps } from "../tools/mean-map.js";
import { intervalNames, intervals, type Interval } from "./cards.js";

/** A permutation test of two groups' maps. It holds nothing of single subjects. */
export type MapTest = StatisticalResult<{ significantPoints: string[] }>;

export interface GroupMaps {
  label: string;
  n: number;
  /** In mV·ms. */
  maps: Record<Interval, MapSummary>;
  /** The mean of each cell of the ST-T autocorrelation map, over the `n` subjects who have one. */
  acm?: { n: number; cells: Float64Array };
  /** This group against the first of its grouping, which itself has none. */
  tests?: Record<Interval, MapTest>;
}

/** One way to divide the cohort. The others are compared with its first group. */
export interface Grouping {
  name: string;
  groups: GroupMaps[];
  /** Subjects in none of the groups. */
  leftOut: number;
}

export interface GalleryReport extends WordedReport {
  pointSet: PointSet;
  /** The whole cohort first. Empty when it is too small. */
  groupings: Grouping[];
}

/** The mean and SD of fewer would give away their own maps. */
export const smallestGroup = 3;

const mostGroups = 6;

type Members = [label: string, subjects: MeasuredSubject[]][];

function groupMaps([label, subjects]: Members[number]): GroupMaps {
  const summaries = intervals.map((interval) => [
    interval,
    summariseMaps(subjects.map(({ integrals }) => integrals[interval])),
  ]);
  const acms = subjects.map(({ acm }) => acm).filter((acm) => acm?.ok === true);
  const cells = meanOfMaps(
    lazyColumn(acms, (acm) => acm.cells),
    smallestGroup,
  );
  return {
    label,
    n: subjects.length,
    maps: Object.fromEntries(summaries) as GroupMaps["maps"],
    acm: cells && { n: acms.length, cells },
  };
}

function testMaps(
  groups: MeasuredSubject[][],
  interval: Interval,
  { names }: PointSet,
  { resamples, seed }: AnalysisSettings,
): MapTest {
  const [first, second] = groups.map((members) => members.map(({ integrals }) => integrals[interval]));
  const found = compareMaps(first, second, { names, resamples, seed });
  if (!found.ok) return found;
  const { points, ...result } = found;
  return {
    ...result,
    significantPoints: points.flatMap(({ name, significant }) => (significant ? name : [])),
  };
}

function byAge(subjects: MeasuredSubject[], settings: AnalysisSettings): Members {
  if (subjects.every(({ age }) => age === undefined)) return [];
  const { labels, members } = splitByAge(subjects, settings);
  return labels.map((label, group) => [`Aged ${label}`, members[group]]);
}

/** The largest group first. */
function byCovariate(subjects: MeasuredSubject[], name: string): Members {
  const members = new Map<string, MeasuredSubject[]>();
  for (const subject of subjects) {
    const value = subject.covariates[name];
    if (value === undefined) continue;
    const group = members.get(String(value));
    if (group) group.push(subject);
    else members.set(String(value), [subject]);
  }
  return [...members].sort(([, a], [, b]) => b.length - a.length).slice(0, mostGroups);
}

/** Mean and SD maps of the cohort, and of its groups by sex, role, age and the covariate `groupBy`, with tests of their differences. */
export function galleryReport(
  { pointSet, subjects, hasControls }: Cohort,
  settings: AnalysisSettings,
): GalleryReport {
  const where = (test: (subject: MeasuredSubject) => boolean): MeasuredSubject[] => subjects.filter(test);
  const divisions: [key: string, name: string, members: Members][] = [
    ["all", "Whole cohort", [["All subjects", subjects]]],
    [
      "sex",
      "Sex",
      [
        ["Women", where(({ sex }) => sex === "female")],
        ["Men", where(({ sex }) => sex === "male")],
      ],
    ],
    [
      "role",
      "Role",
      hasControls
        ? [
            ["Controls", where(({ isControl }) => isControl)],
            ["Patients", where(({ isControl }) => !isControl)],
          ]
        : [],
    ],
    ["age", "Age", byAge(subjects, settings)],
  ];
  if (settings.groupBy) divisions.push(["group", settings.groupBy, byCovariate(subjects, settings.groupBy)]);

  const findings: Finding[] = [];
  const groupings = divisions.flatMap(([key, name, members], index): Grouping[] => {
    const large = members.filter(([, group]) => group.length >= smallestGroup);
    if (large.length < (index === 0 ? 1 : 2)) return [];
    const groups = large.map(groupMaps);
    for (let at = 1; at < large.length; at++) {
      const tests = intervals.map((interval) => {
        const result = testMaps([large[at][1], large[0][1]], interval, pointSet, settings);
        const question = `${intervalNames[interval]} maps by ${key === "group" ? name : key}: ${large[at][0]} minus ${large[0][0]}`;
        findings.push({ id: `gallery/${key}/${at + 1}-1/${interval}`, question, result });
        return [interval, result];
      });
      groups[at].tests = Object.fromEntries(tests);
    }
    return [{ name, groups, leftOut: groups.reduce((rest, { n }) => rest - n, subjects.length) }];
  });
  return { findings, summary: [], pointSet, groupings };
}
