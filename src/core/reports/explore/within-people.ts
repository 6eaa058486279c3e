/** How a measure changes within people who have several recordings. */
import * as stats from "../../stats/index.js";
import { describe, formatP, type BandPoint } from "../../stats/index.js";
import { capitalise, list, plural } from "../../text.js";
import { withHolm } from "../tools/holm.js";
import { byVerdict, commonCautions, meansBy, type Answer } from "./answer.js";
import { columnNamed, groupName, isGrouping, levelsOf, membersOf, numbersOf, slopeUnit } from "./columns.js";
import type { ExploreColumn, SubjectRow } from "./columns.js";
import type { ExploreData } from "./offers.js";

export interface WithinQuestion {
  measure: string;
  against: string;
  /** Reads `against` as visits or treatments if it has few enough numbers. */
  asGroups: boolean;
  /** The visit or treatment with which the others are compared. Default: placebo, baseline or the like, or the first. */
  reference?: string;
}

export interface WithinAnswer extends Answer<WithinQuestion> {
  y: ExploreColumn;
  x: ExploreColumn;
  /** The mean line of a trend, or else the visits or treatments with the reference first. */
  band?: BandPoint[];
  levels?: string[];
}

type Found = Pick<WithinAnswer, "claim" | "details" | "tests" | "band" | "levels">;

const referenceWords = /^(placebo|baseline|control|before|pre|rest|none|screening)\b/i;

/** Each person's mean at one visit or treatment, so that triplicate recordings count once. */
export function personMeans(
  rows: readonly SubjectRow[],
  y: string,
  x: string,
  level: string,
): Map<unknown, number> {
  const members = membersOf(rows, x, level);
  return meansBy(
    members.map(({ person }) => person),
    numbersOf(members, y),
  );
}

function fitTrend(rows: SubjectRow[], y: ExploreColumn, x: ExploreColumn): Found {
  const [ys, xs, people] = [
    numbersOf(rows, y.name),
    numbersOf(rows, x.name),
    rows.map(({ person }) => person),
  ];
  const mixed = stats.mixedRegression(ys, { [`“${x.label}”`]: xs }, people, { band: true });
  const band = mixed.ok ? mixed.band : [];
  if (mixed.ok) delete mixed.band;
  // That slope blends the changes within people with the differences between them. This one does not.
  const means = meansBy(people, xs);
  const usual = people.map((person) => means.get(person) as number);
  const change = { [`the change in ${x.label}`]: xs.map((value, row) => (value as number) - usual[row]) };
  const isBalanced = usual.every((value) => Math.abs(value - usual[0]) <= 1e-9 * Math.abs(usual[0]));
  const inner = stats.mixedRegression(
    ys,
    isBalanced ? change : { ...change, "the person's mean": usual },
    people,
  );

  const trend = (result: stats.StatisticalResult): string =>
    result.ok ? byVerdict(result, "rose", "fell", "showed no significant trend") : "could not be tested";
  const slope = (result: stats.StatisticalResult): string =>
    describe(result.ok ? { ...result, estimand: "slope" } : result, { unit: slopeUnit(y, x), brief: true });
  const alone =
    trend(inner) === trend(mixed)
      ? "The same is true within people alone."
      : `Within people alone, it ${trend(inner)}.`;
  return {
    claim: mixed.ok
      ? `Allowing for the repeated recordings, ${y.label} ${trend(mixed)} with ${x.label}. ${alone}`
      : `${capitalise(y.label)} cannot be tested against ${x.label}: ${mixed.reason}.`,
    details: mixed.ok
      ? [
          `Over ${mixed.n} recordings of ${plural(mixed.groups, "person", "people")}: ${slope(mixed)}.`,
          `Within people alone: ${slope(inner)}.`,
        ]
      : [],
    tests: [
      { key: "mixed", question: "mean slope", result: mixed },
      { key: "within", question: "slope within people alone", result: inner },
    ],
    band,
  };
}

function compareLevels(rows: SubjectRow[], y: ExploreColumn, x: ExploreColumn, asked?: string): Found {
  const found = levelsOf(rows, x.name).levels;
  const reference =
    found.find((level) => level === asked) ?? found.find((level) => referenceWords.test(level)) ?? found[0];
  const others = found.filter((level) => level !== reference);
  const atReference = personMeans(rows, y.name, x.name, reference);
  const changes = (others.length > 0 ? others : [reference]).map((level) =>
    others.length === 0
      ? []
      : Array.from(
          personMeans(rows, y.name, x.name, level),
          ([person, mean]) => mean - (atReference.get(person) ?? NaN),
        ),
  );
  const [means, ranks] = [stats.pairedTTest, stats.wilcoxonSignedRank].map((test) =>
    withHolm(changes.map((own) => test(own))),
  );
  const listed = (kind: string, results: typeof means) =>
    results.map(({ holmP, ...result }, at) => ({
      key: `${kind}-${at + 2}-1`,
      question: `${others[at] ?? "another value"} minus ${reference ?? "the first"}`,
      result: result as stats.StatisticalResult,
      ...(others.length > 1 && { holmP }),
    }));
  const byMeans = listed("paired", means);
  const pOf = (at: number): number => means[at].holmP ?? Infinity;
  const clearest = [...means.keys()].reduce((best, at) => (pOf(at) < pOf(best) ? at : best));
  const sides = (["positive", "negative"] as const).flatMap((direction) => {
    const names = others.filter(
      (_, at) => pOf(at) < 0.05 && means[at].ok && means[at].direction === direction,
    );
    const word = direction === "positive" ? "higher" : "lower";
    return names.length > 0 ? `${word} at ${list(names.map((level) => groupName(x, level)))}` : [];
  });
  const { result } = byMeans[clearest];
  const outcome =
    sides.length > 0
      ? `was ${sides.join(", and ")} than at`
      : `at ${others.length > 1 ? `no other ${x.label} differed` : `${groupName(x, others[0])} did not differ`} significantly from that at`;
  const disputed = others.filter(
    (_, at) => ranks[at].ok && means[at].ok && (ranks[at].holmP ?? 1) < 0.05 !== pOf(at) < 0.05,
  );
  return {
    claim: result.ok
      ? `Within people, ${y.label} ${outcome} ${groupName(x, reference)}${others.length > 1 ? ", after Holm's adjustment" : ""}.`
      : `${capitalise(y.label)} cannot be compared by ${x.label} within people: ${result.reason}.`,
    details: result.ok
      ? [
          ...byMeans.map(
            ({ question, result, holmP }) =>
              `For ${question}: ${describe(result, { unit: y.unit, brief: true })}${holmP === undefined ? "" : `; Holm-adjusted ${formatP(holmP)}`}.`,
          ),
          "Each n counts people. If a person has several recordings at one value, they are averaged.",
          ...(disputed.length > 0 ? [`The rank test gives the opposite verdict for ${list(disputed)}.`] : []),
        ]
      : [],
    tests: [byMeans[clearest], ...byMeans.toSpliced(clearest, 1), ...listed("rank", ranks)],
    levels: found.length > 0 ? [reference, ...others] : [],
  };
}

export function exploreWithin({ recordings, measures }: ExploreData, question: WithinQuestion): WithinAnswer {
  const [y, x] = [question.measure, question.against].map((name) => columnNamed(name, measures));
  const rows = recordings.filter((row) => row[y.name] !== undefined && row[x.name] !== undefined);
  const isByLevels = isGrouping(recordings, x, question.asGroups);
  const found = isByLevels ? compareLevels(rows, y, x, question.reference) : fitTrend(rows, y, x);
  const dropped = isByLevels ? levelsOf(rows, x.name).dropped : 0;
  const cautions = [
    ...commonCautions([y, x], recordings, rows.length),
    ...(dropped > 0 ? [`The ${dropped} rarest values of ${x.label} are left out.`] : []),
  ];
  return {
    question,
    title: `${y.label} against ${x.label} in repeated recordings`,
    ...found,
    cautions,
    y,
    x,
  };
}
