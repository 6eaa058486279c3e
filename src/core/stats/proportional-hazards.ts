import { dot } from "../dot.js";
import { exitsOf, type FollowUp } from "./follow-up.js";
import { formatP } from "./format.js";
import {
  chiSquareTest,
  invertPositive,
  times,
  zeroMatrix,
  zeros,
  type ChiSquareTest,
  type Maximum,
} from "./likelihood.js";
import { eventTerms, type RiskModel } from "./partial-likelihood.js";
import { totalOf } from "./samples.js";

export interface HazardsCheck {
  /** Whether each coefficient changes with time. */
  terms: (ChiSquareTest & { name: string })[];
  overall: ChiSquareTest;
}

export interface SchoenfeldResidual {
  time: number;
  /** One minus the Kaplan–Meier survival just before: the axis along which a trend is tested. */
  scaledTime: number;
  /** For each predictor, its coefficient plus the scaled residual. They are level if hazards are proportional. */
  coefficients: number[];
}

/** A Cox model with its fit. Each predictor has its column in `directions`, and its coefficient's `loadings`. */
export interface FittedRisks {
  model: RiskModel;
  followUp: FollowUp;
  fit: Maximum;
  names: string[];
  directions: number[][];
  loadings: number[][];
}

function scaledTimes(followUp: FollowUp): Map<number, number> {
  const scaled = new Map<number, number>();
  let survival = 1;
  for (const { time, events, atRisk } of exitsOf(followUp)) {
    scaled.set(time, 1 - survival);
    survival *= 1 - events.length / atRisk;
  }
  return scaled;
}

/** Grambsch and Therneau's score test of a trend in each coefficient, as R's `cox.zph`. It needs events at several times. */
export function checkHazards({
  model,
  followUp,
  fit,
  names,
  directions,
}: FittedRisks): HazardsCheck | undefined {
  const scaled = scaledTimes(followUp);
  const { time, event } = followUp;
  const centre = totalOf(time, (at, row) => event[row] * (scaled.get(at) as number)) / dot(event, event);
  const size = names.length;
  const [score, cross, square] = [zeros(size), zeroMatrix(size), zeroMatrix(size)];
  for (const term of eventTerms(model, fit.coefficients)) {
    const trend = (scaled.get(term.exit.time) as number) - centre;
    for (let i = 0; i < size; i++) {
      score[i] += trend * term.score[i];
      for (let j = 0; j < size; j++) {
        cross[i][j] += trend * term.information[i][j];
        square[i][j] += trend * trend * term.information[i][j];
      }
    }
  }
  // The information on the trends that is left once the constant coefficients are fitted.
  const explained = cross.map((row) => times(fit.covariance, row));
  const left = square.map((row, i) =>
    row.map((value, j) => value - dot(cross[Math.max(i, j)], explained[Math.min(i, j)])),
  );
  const inverse = invertPositive(left, 1e-10)?.inverse;
  if (!inverse || left.some((row, j) => row[j] <= 1e-10 * square[j][j])) return undefined;
  return {
    terms: directions.map((along, j) => ({
      name: names[j],
      ...chiSquareTest(dot(along, score) ** 2 / dot(along, times(left, along)), 1),
    })),
    overall: chiSquareTest(dot(score, times(inverse, score)), size),
  };
}

/** A clause for `brokenAssumptions` if the check fails at 0.05, for a predictor or for all together. */
export function hazardsCautions(check: HazardsCheck | undefined): string[] {
  if (!check) return ["there are too few event times to check that the hazards are proportional"];
  const failed = check.terms.filter(({ p }) => p < 0.05).map(({ name, p }) => `${name} (${formatP(p)})`);
  if (failed.length === 0 && check.overall.p < 0.05) failed.push(`the model (${formatP(check.overall.p)})`);
  return failed.length > 0 ? [`the hazards are not proportional for ${failed.join(", ")}`] : [];
}

/** The scaled Schoenfeld residuals that R's `plot(cox.zph(fit))` draws, an event each. */
export function schoenfeldResiduals({ model, followUp, fit, loadings }: FittedRisks): SchoenfeldResidual[] {
  const [scaled, events] = [scaledTimes(followUp), dot(followUp.event, followUp.event)];
  const residuals = Array.from(eventTerms(model, fit.coefficients), ({ exit, expected }) =>
    exit.events.map((row) => {
      const pull = times(
        fit.covariance,
        model.rows[row].map((value, j) => value - expected[j]),
      );
      const coefficients = times(
        loadings,
        fit.coefficients.map((value, j) => value + events * pull[j]),
      );
      return { time: exit.time, scaledTime: scaled.get(exit.time) as number, coefficients };
    }),
  );
  return residuals.flat().sort((a, b) => a.time - b.time);
}
