import { dot } from "../dot.js";
import { orthogonalise, termOf } from "./design.js";
import { exitsByStratum, noEvents, readFollowUp } from "./follow-up.js";
import {
  chiSquareTest,
  combine,
  invertPositive,
  maximise,
  namesAlong,
  reportFirst,
  rowLoadings,
  rowsOf,
  times,
  waldCoefficient,
  zeros,
} from "./likelihood.js";
import type { ChiSquareTest, RatioCoefficient } from "./likelihood.js";
import { readModel, type Indicator, type Labels, type Predictors } from "./model-data.js";
import { withOptions } from "./options.js";
import { concordance, ordersEvents, partialLikelihood } from "./partial-likelihood.js";
import { checkHazards, hazardsCautions, schoenfeldResiduals } from "./proportional-hazards.js";
import type { HazardsCheck, SchoenfeldResidual } from "./proportional-hazards.js";
import { refuse, runTest, type LevelOption, type Refusal, type StatisticalResult } from "./result.js";
import { totalOf, type Sample } from "./samples.js";

export interface CoxOptions extends LevelOption {
  /** Default "efron", as in R. */
  ties?: "efron" | "breslow";
  /** A label for each row. Each stratum has a baseline hazard of its own. */
  strata?: Labels;
  /** Adds the scaled Schoenfeld residuals of every event. Default false. */
  diagnostics?: boolean;
}

export interface CoxDetails {
  /** The predictors in their order, as log hazard ratios. The model has no intercept. */
  coefficients: RatioCoefficient[];
  events: number;
  logLikelihood: number;
  /** The likelihood-ratio test of all predictors together. */
  overall: ChiSquareTest;
  /** Harrell's C in these same rows, which is optimistic. */
  concordance?: number;
  /** Absent where there are too few event times. */
  proportionalHazards?: HazardsCheck;
  diagnostics?: SchoenfeldResidual[];
}

function monotoneIn(what: string): Refusal {
  return refuse(
    "separation",
    `the likelihood is monotone: every event occurs in someone at one extreme of ${what} among those at risk, so the hazard ratio has no finite estimate`,
  );
}

/**
 * Cox's proportional hazards regression, as R's `coxph` with the check of `cox.zph`. The estimate is the first
 * predictor's coefficient, a log hazard ratio, and the effect size is that hazard ratio.
 */
export function coxRegression(
  time: Sample,
  event: Indicator,
  predictors: Predictors,
  options?: CoxOptions,
): StatisticalResult<CoxDetails> {
  return withOptions(options, ["level", "ties", "strata", "diagnostics"], ({ ties = "efron", ...read }) => {
    const data = readModel(
      { "the time": time, "the event": event },
      predictors,
      read.strata && { strata: read.strata },
    );
    const method = `${read.strata ? "Stratified " : ""}Cox regression${ties === "efron" ? "" : " with Breslow's ties"}`;
    return runTest<CoxDetails>(method, { ...data, level: read.level }, (level) => {
      const { n, names } = data;
      const [followUp, columns] = [readFollowUp(data.columns[0], data.columns[1]), data.columns.slice(2)];
      if ("code" in followUp) return followUp;
      const events = totalOf(followUp.event, (value) => value);
      if (events === 0) return noEvents;
      if (n <= names.length)
        return refuse("too-few", `it needs at least ${names.length + 1} complete observations`);
      const design = orthogonalise(columns, names);
      if ("code" in design) return design;
      const model = { rows: rowsOf(design), strata: exitsByStratum(followUp, data.factors[0]), ties };

      const ordering = columns.map(
        (values) =>
          [1, -1].filter((sign) =>
            ordersEvents(
              model.strata,
              values.map((value) => sign * value),
            ),
          ).length,
      );
      if (ordering.includes(2))
        return refuse(
          "constant",
          `${names[ordering.indexOf(2)]} does not vary among those at risk of any event`,
        );
      if (ordering.includes(1)) return monotoneIn(names[ordering.indexOf(1)]);
      const { information } = partialLikelihood(model, zeros(names.length));
      if (!invertPositive(information, 1e-12) || information.some((row, j) => row[j] < 1e-20 * events))
        return refuse("collinear", "among those at risk, one predictor is a linear function of the others");
      const fit = maximise(
        (at) => partialLikelihood(model, at),
        zeros(names.length),
        (direction) => ordersEvents(model.strata, times(model.rows, direction), 1e-10),
      );
      if ("code" in fit) return fit;
      if ("unbounded" in fit) return monotoneIn(namesAlong(fit.unbounded, design, columns, names));

      const loadings = names.map((_, j) => rowLoadings(design, termOf(j + 1, names)));
      const coefficients = names.map((name, j) => waldCoefficient(name, combine(fit, loadings[j]), level));
      const centred = columns.map((values, j) => values.map((value) => value - design.means[j]));
      const directions = centred.map((values) => design.basis.map((column) => dot(column, values)));
      const fitted = { model, followUp, fit, names, directions, loadings };
      const proportionalHazards = checkHazards(fitted);
      const scores = model.rows.map((_, row) =>
        totalOf(centred, (values, j) => values[row] * coefficients[j].estimate),
      );
      const harrell = concordance(model.strata, scores);
      const found = reportFirst(coefficients[0], "hazard", { names, design, events });
      return {
        ...found,
        brokenAssumptions: [...hazardsCautions(proportionalHazards), ...found.brokenAssumptions],
        notes: [`events: ${events}`, ...found.notes],
        coefficients,
        events,
        logLikelihood: fit.value,
        overall: chiSquareTest(2 * (fit.value - fit.initialValue), names.length),
        ...(harrell !== undefined && { concordance: harrell }),
        ...(proportionalHazards && { proportionalHazards }),
        ...(read.diagnostics && { diagnostics: schoenfeldResiduals(fitted) }),
      };
    });
  });
}
