import { chiSquareTail } from "./distributions.js";
import { formatNumber, formatP } from "./format.js";
import type { LeastSquares } from "./least-squares.js";
import { checkNormality } from "./shapiro-wilk.js";

export interface Diagnostic {
  /** The observation's place in the input, missing rows counted. */
  index: number;
  fitted: number;
  residual: number;
  leverage: number;
  /** R's `rstudent`. It and Cook's distance are absent where the fit without this observation is degenerate. */
  studentised?: number;
  cooksDistance?: number;
}

export const fullLeverage = 1 - 1e-10;

function cooksDistanceOf({ residuals, leverages, residualSd, df }: LeastSquares, row: number): number {
  const leverage = leverages[row];
  const scaled = residuals[row] / residualSd / (1 - leverage);
  return (scaled * scaled * leverage) / (residuals.length - df);
}

export function diagnose(fit: LeastSquares, y: number[], rows: number[]): Diagnostic[] {
  const { residuals, rawResiduals, leverages, residualSd, df } = fit;
  return rows.map((index, row) => {
    const [residual, leverage] = [residuals[row], leverages[row]];
    const diagnostic: Diagnostic = {
      index,
      fitted: y[row] - rawResiduals[row],
      residual: rawResiduals[row],
      leverage,
    };
    if (leverage > fullLeverage || residualSd === 0) return diagnostic;
    const squared = (residual / residualSd) ** 2 / (1 - leverage);
    diagnostic.cooksDistance = cooksDistanceOf(fit, row);
    if (df - squared > 1e-9)
      diagnostic.studentised = Math.sign(residual) * Math.sqrt((squared * (df - 1)) / (df - squared));
    return diagnostic;
  });
}

export function checkInflation(inflation: number[], names: string[]): string[] {
  const entangled = names.filter((_, index) => inflation[index] > 10);
  return entangled.length > 0 ? [`variance inflation is over 10 for ${entangled.join(", ")}`] : [];
}

/** The assumptions that a fit breaks, a clause each. */
export function checkFit(fit: LeastSquares, names: string[], robust: boolean): string[] {
  const broken = checkNormality(fit.residuals, "the residuals");
  const squares = fit.residuals.slice();
  let influence = 0;
  for (let row = 0; row < squares.length; row++) {
    squares[row] *= squares[row];
    if (fit.leverages[row] <= fullLeverage) influence = Math.max(influence, cooksDistanceOf(fit, row));
  }
  const spreadP = chiSquareTail(squares.length * fit.explainedShare(squares), names.length);
  if (!robust && spreadP < 0.05)
    broken.push(`the residual spread varies (Breusch–Pagan ${formatP(spreadP)})`);
  if (influence > 1)
    broken.push(
      `one observation strongly influences the fit (Cook's distance ${formatNumber(influence, 2)})`,
    );
  if (fit.largestLeverage > fullLeverage) broken.push("a coefficient depends on a single observation");
  return [...broken, ...checkInflation(fit.inflation, names)];
}
