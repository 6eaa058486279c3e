import { fCritical, fTail, normalCritical, sdInterval } from "./distributions.js";
import { factorOf, readTable, rowsByLevel, type Factor, type Labels } from "./model-data.js";
import { badOption, withOptions } from "./options.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Findings, Interval, LevelOption, Refusal, StatisticalResult } from "./result.js";
import { largestMagnitude, momentsOf, totalOf, type Sample } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";

export interface IntraclassOptions extends LevelOption {
  /** The visit, device or reader of each row, for the two-way forms. */
  visit?: Labels;
  /** Shrout and Fleiss's ICC(1,1), ICC(2,1) or ICC(3,1). Default "agreement" with `visit`, otherwise "one-way". */
  form?: "one-way" | "agreement" | "consistency";
}

export interface IntraclassDetails {
  people: number;
  /** The SD of one person's values. In the consistency form, the visits' means are taken out first. */
  withinSd: { value: number; interval: Interval };
  betweenSd: number;
  /** Two values of one person differ by less than this in 95% of pairs. */
  repeatability: number;
}

interface MeanSquare {
  value: number;
  df: number;
}

function meanSquare(deviations: number[], df: number): MeanSquare {
  return { value: totalOf(deviations, (deviation) => deviation ** 2) / df, df };
}

/** The mean of each row's level. */
function levelMeans(values: number[], factor: Factor): number[] {
  const means = rowsByLevel(factor).map((rows) => totalOf(rows, (row) => values[row]) / rows.length);
  return factor.codes.map((code) => means[code]);
}

/** McGraw and Wong's interval for ICC(2,1), from the mean squares of n people at k visits. */
function agreementInterval(
  icc: number,
  [people, visits, error]: number[],
  n: number,
  k: number,
  level: number,
): Interval {
  const [ofVisits, ofError] = [k * icc * visits, (n * (1 + (k - 1) * icc) - k * icc) * error];
  const df = (ofVisits + ofError) ** 2 / (ofVisits ** 2 / (k - 1) + ofError ** 2 / ((n - 1) * (k - 1)));
  return [(1 - level) / 2, (1 + level) / 2].map((chance) => {
    const f = fCritical(chance, n - 1, df);
    return (n * (people - f * error)) / (f * (k * visits + (k * n - k - n) * error) + n * people);
  }) as Interval;
}

function analyse(
  values: number[],
  [person, visit]: Factor[],
  form: IntraclassOptions["form"],
  level: number,
): (Findings & IntraclassDetails) | Refusal {
  const [n, people] = [values.length, person.levels.length];
  const { mean, sd } = momentsOf(values);
  if (sd === 0) return refuse("constant", "all values are equal");
  const centred = values.map((value) => value - mean);
  const ofPerson = levelMeans(centred, person);
  const ofVisit = visit ? levelMeans(centred, visit) : centred.map(() => 0);
  const residuals = centred.map((value, row) => value - ofPerson[row] - ofVisit[row]);
  if (largestMagnitude(residuals) <= 1e-14 * largestMagnitude(values))
    return refuse(
      "perfect-fit",
      `each person's values are equal${visit ? ", except for a shift between visits" : ""}`,
    );
  // The number of values a person, or its weighted mean where that varies.
  const k = (n - totalOf(rowsByLevel(person), (rows) => rows.length ** 2) / n) / (people - 1);
  const between = meanSquare(ofPerson, people - 1);
  const within = meanSquare(
    centred.map((value, row) => value - ofPerson[row]),
    n - people,
  );
  const error = visit ? meanSquare(residuals, (people - 1) * (k - 1)) : within;
  const visits = meanSquare(ofVisit, k - 1).value;
  const f = between.value / error.value;
  const shifts = form === "agreement" ? (k * (visits - error.value)) / people : 0;
  const estimate = (between.value - error.value) / (between.value + (k - 1) * error.value + shifts);
  const interval =
    form === "agreement"
      ? agreementInterval(estimate, [between.value, visits, error.value], people, k, level)
      : ([(1 - level) / 2, (1 + level) / 2].map(
          (chance) => 1 - k / (f / fCritical(chance, between.df, error.df) + k - 1),
        ) as Interval);
  const spread = form === "consistency" ? error : within;
  const withinSd = {
    value: Math.sqrt(spread.value),
    interval: sdInterval(Math.sqrt(spread.value), spread.df, level),
  };
  return {
    estimand: "ICC",
    estimate,
    interval,
    statisticName: "F",
    statistic: f,
    df: [between.df, error.df],
    p: fTail(f, between.df, error.df),
    alternative: "greater",
    direction: directionOf(estimate),
    effectSize: { name: "ICC", value: estimate, interval },
    related: [{ name: "within-person SD", ...withinSd }],
    brokenAssumptions: checkNormality(residuals, "the deviations within people"),
    people,
    withinSd,
    betweenSd: Math.sqrt(Math.max(0, between.value - error.value) / k),
    repeatability: normalCritical(0.95) * Math.SQRT2 * withinSd.value,
  };
}

/**
 * The intraclass correlation of single values, as `psych::ICC`, with the within-person SD. It takes a row for each
 * recording. In the one-way form people may have any number of them.
 */
export function intraclassCorrelation(
  values: Sample,
  person: Labels,
  options?: IntraclassOptions,
): StatisticalResult<IntraclassDetails> {
  return withOptions(
    options,
    ["level", "visit", "form"],
    ({ visit, form = visit ? "agreement" : "one-way", level }) => {
      if (form !== "one-way" && !visit)
        throw badOption("form", form, "the option visit too, with a label for each row");
      const data = readTable(
        { "the values": values },
        { "the people": person, ...(form !== "one-way" && { visit }) },
      );
      const method = `Intraclass correlation (${form === "one-way" ? form : `two-way, ${form}`})`;
      return runTest<IntraclassDetails>(method, { ...data, level }, (confidence) => {
        const [people, visits] = data.factors;
        const all = rowsByLevel(people);
        const twice = visits
          ? all.findIndex((rows) => new Set(rows.map((row) => visits.codes[row])).size < rows.length)
          : -1;
        if (twice >= 0)
          return refuse(
            "invalid",
            `a person has two values at one visit (row ${data.rows[all[twice][0]] + 1})`,
          );
        const kept = all.filter((rows) => rows.length >= Math.max(2, visits?.levels.length ?? 0));
        if (kept.length < 2)
          return refuse(
            "too-few",
            `it needs at least 2 people with ${visits ? "a value at each of several visits" : "several values"}`,
          );
        const rows = kept.flat();
        const factors = data.factors.map(({ codes }) => factorOf(rows.map((row) => String(codes[row]))));
        const found = analyse(
          rows.map((row) => data.columns[0][row]),
          factors,
          form,
          confidence,
        );
        if ("code" in found) return found;
        const left = all.length - kept.length;
        const notes = [
          `${kept.length} people`,
          ...(left > 0
            ? [`people ${visits ? "who lack a visit" : "with a single value"} left out: ${left}`]
            : []),
        ];
        return { ...found, n: rows.length, missing: data.missing + data.n - rows.length, notes };
      });
    },
  );
}
