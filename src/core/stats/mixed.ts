import { dot } from "../dot.js";
import { bandPlaces, estimandOfFirst, orthogonalise, termOf, type BandPoint } from "./design.js";
import { tCritical, tTwoSided } from "./distributions.js";
import { fitLeastSquares } from "./least-squares.js";
import { combine, rowLoadings, rowsOf } from "./likelihood.js";
import { readModel, rowsByLevel, type Labels, type Predictors, type Table } from "./model-data.js";
import { withOptions } from "./options.js";
import { checkInflation } from "./regression-checks.js";
import type { Coefficient } from "./regression.js";
import { fitReml } from "./reml.js";
import { around, directionOf, refuse, runTest } from "./result.js";
import type { Findings, LevelOption, Refusal, StatisticalResult } from "./result.js";
import { largestMagnitude, momentsOf, type Sample } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";

export interface MixedOptions extends LevelOption {
  /** Whether each group has its own slope on the first predictor. Default true wherever the data can show one. */
  randomSlope?: boolean;
  /** Default "satterthwaite", as lmerTest. "nlme" counts rows, which overstates the evidence on a random slope. */
  dfMethod?: "satterthwaite" | "nlme";
  /** Adds the mean line along the first predictor, with the others at their means. Default false. */
  band?: boolean;
  /** Adds each group's predicted intercept and slope. Default false. */
  groupEffects?: boolean;
}

export interface MixedDetails {
  /** The fixed effects: the intercept, then the predictors in their order. */
  coefficients: (Coefficient & { df: number })[];
  standardError: number;
  /** The number of groups. */
  groups: number;
  /** The spread between groups. The intercept is the value where the first predictor is 0. */
  random: { interceptSd: number; slopeSd?: number; correlation?: number };
  residualSd: number;
  /** Whether a variance is estimated as 0 or the correlation as ±1, which lme4 calls a singular fit. */
  singular: boolean;
  band?: BandPoint[];
  /** Fixed and random parts together, as R's `coef`. */
  groupEffects?: { label: string; intercept: number; slope: number }[];
}

function variesWithin(values: number[], groups: number[][]): number {
  const slack = 1e-12 * largestMagnitude(values);
  return groups.filter((rows) => rows.some((row) => Math.abs(values[row] - values[rows[0]]) > slack)).length;
}

/** Why the data cannot show a slope for each group, if they cannot. */
function slopeObstacle(x: number[], name: string, groups: number[][]): string | undefined {
  const varying = variesWithin(x, groups);
  if (varying < 2) return `${name} varies within ${varying === 0 ? "no" : "only one"} group`;
  // With no row to spare, a group's own line passes through its points and hides the residual variance.
  return x.length <= groups.length + varying ? "no group has more rows than its own line needs" : undefined;
}

function fitMixed(
  data: Table & { names: string[] },
  options: MixedOptions,
  level: number,
): (Findings & MixedDetails) | Refusal {
  const {
    n,
    names,
    factors: [factor],
    columns: [y, ...columns],
  } = data;
  const groups = rowsByLevel(factor);
  if (groups.length < 2) return refuse("too-few", "it needs at least 2 groups with values");
  if (groups.length === n) return refuse("too-few", "every group has a single row; use multipleRegression");
  const plain = fitLeastSquares(y, columns, names);
  if ("code" in plain) return plain;
  if (plain.residualSd <= 1e-14 * largestMagnitude(y))
    return refuse("perfect-fit", "the predictors give the outcome exactly");
  const design = orthogonalise(columns, names);
  if ("code" in design) return design;
  const isInner = columns.map((values) => variesWithin(values, groups) > 0);
  const inner = isInner.filter(Boolean).length;
  const [innerDf, outerDf] = [n - groups.length - inner, groups.length - 1 - (names.length - inner)];
  if (Math.min(innerDf, outerDf) < 1)
    return refuse(
      "too-few",
      `there are too few ${outerDf < 1 ? "groups" : "repeated rows"} for so many predictors`,
    );
  const obstacle = slopeObstacle(columns[0], names[0], groups);
  if (obstacle && options.randomSlope)
    return refuse("too-few", `a random slope cannot be fitted, since ${obstacle}`);
  const hasSlope = Boolean(options.randomSlope ?? !obstacle);

  // The model is fitted to what least squares leaves, in its SDs, so that a steep line costs no digits.
  const unit = plain.residualSd;
  const rows = rowsOf(design).map((row, at) => [1, ...row, plain.residuals[at] / unit]);
  const x = momentsOf(columns[0]);
  const z = columns[0].map((value) => (value - x.mean) / x.sd);
  const fit = fitReml(groups, rows, hasSlope ? z : undefined);
  if ("code" in fit) return fit;

  const estimateAt = (terms: number[]): Omit<Coefficient, "name"> & { df: number } => {
    const loadings = [terms[0], ...rowLoadings(design, terms)];
    const change = combine(fit, loadings);
    const [estimate, standardError] = [
      plain.combine(terms, false).value + unit * change.value,
      unit * change.standardError,
    ];
    const counted = terms[0] === 0 && !isInner[terms.indexOf(1) - 1] ? outerDf : innerDf;
    const df = options.dfMethod === "nlme" ? counted : fit.dfOf(loadings);
    return {
      estimate,
      standardError,
      interval: around(estimate, tCritical(level, df) * standardError),
      df,
      p: tTwoSided(estimate / standardError, df),
    };
  };
  const coefficients = ["intercept", ...names].map((name, term) => ({
    name,
    ...estimateAt(termOf(term, names)),
  }));
  const { estimate, standardError, interval, df, p } = coefficients[1];

  const [a, b, c] = fit.root.map((value) => value * unit);
  const slope = [b / x.sd, c / x.sd];
  const intercept = [a - slope[0] * x.mean, -slope[1] * x.mean];
  const [interceptSd, slopeSd] = [Math.hypot(...intercept), Math.hypot(...slope)];
  const correlation = Math.max(-1, Math.min(1, dot(intercept, slope) / (interceptSd * slopeSd)));
  const singular = a === 0 || (hasSlope && c === 0);
  const residuals = rows.map(
    (row, at) =>
      row[names.length + 1] - dot(fit.coefficients, row) - dot(fit.effects[factor.codes[at]], [1, z[at]]),
  );
  const bandAt = (at: number): BandPoint => {
    const found = estimateAt([1, at, ...design.means.slice(1)]);
    return { x: at, y: found.estimate, low: found.interval[0], high: found.interval[1] };
  };
  const lineOf = ([height, tilt]: number[], at: number) => ({
    label: factor.levels[at],
    intercept: coefficients[0].estimate + unit * (height - (tilt * x.mean) / x.sd),
    slope: estimate + (unit * tilt) / x.sd,
  });
  return {
    method: `Linear mixed model with random intercept${hasSlope ? " and slope" : ""} (REML)`,
    estimand: estimandOfFirst(names),
    estimate,
    interval,
    statisticName: "t",
    statistic: estimate / standardError,
    df,
    p,
    direction: directionOf(estimate),
    brokenAssumptions: [
      ...(singular
        ? [
            `the fit is singular: ${hasSlope ? "a variance between groups is 0, or their correlation is ±1" : "the variance between groups is 0"}`,
          ]
        : []),
      ...(groups.length < 5 ? ["with under 5 groups their variance is only approximate"] : []),
      ...checkNormality(residuals, "the residuals"),
      ...checkInflation(design.inflation, names),
    ],
    notes: [
      `${groups.length} groups`,
      `degrees of freedom ${options.dfMethod === "nlme" ? "as in nlme" : "by Satterthwaite's method"}`,
      ...(obstacle && options.randomSlope === undefined ? [`no random slope, since ${obstacle}`] : []),
    ],
    coefficients,
    standardError,
    groups: groups.length,
    random: {
      interceptSd,
      ...(hasSlope && { slopeSd }),
      ...(Number.isFinite(correlation) && { correlation }),
    },
    residualSd: fit.residualSd * unit,
    singular,
    ...(options.band && { band: bandPlaces(columns[0]).map(bandAt) }),
    ...(options.groupEffects && { groupEffects: fit.effects.map(lineOf) }),
  };
}

/**
 * A linear mixed model by REML, as lme4's `lmer(y ~ x + … + (x | group))`: each group, such as a person, has its own
 * intercept and its own slope on the first predictor. The estimate, interval and p are those of the mean slope.
 */
export function mixedRegression(
  y: Sample,
  predictors: Predictors,
  group: Labels,
  options?: MixedOptions,
): StatisticalResult<MixedDetails> {
  const data = readModel({ "the outcome": y }, predictors, { "the group": group });
  return withOptions(options, ["level", "randomSlope", "dfMethod", "band", "groupEffects"], (read) =>
    runTest<MixedDetails>("Linear mixed model", { ...data, level: read.level }, (level) =>
      fitMixed(data, read, level),
    ),
  );
}
