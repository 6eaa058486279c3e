export { chiSquare } from "./chi-square.js";
export type { ChiSquareDetails, ChiSquareOptions, CountTable } from "./chi-square.js";
export { compareGroups, type Choice } from "./compare-groups.js";
export { compareCorrelations, pearson, pearsonFromSummary, spearman } from "./correlation.js";
export type { DependentCorrelations } from "./correlation.js";
export { summarise, type Summary } from "./descriptives.js";
export { equivalenceTest, type EquivalenceDetails, type EquivalenceOptions } from "./equivalence.js";
export { fisherExact, type FisherOptions } from "./fisher-exact.js";
export {
  describe,
  formatInterval,
  formatMeanSd,
  formatNumber,
  formatP,
  formatPValue,
  tableRow,
} from "./format.js";
export type { DescribeOptions, TableRow } from "./format.js";
export { adjustP } from "./multiplicity.js";
export { mannWhitney, wilcoxonSignedRank } from "./rank-tests.js";
export { exponentialRegression, linearRegression, multipleRegression } from "./regression.js";
export type {
  Coefficient,
  LineDetails,
  LineOptions,
  RegressionDetails,
  RegressionOptions,
} from "./regression.js";
export type { Diagnostic } from "./regression-checks.js";
export { bootstrap, permutationTest } from "./resampling.js";
export type { BootstrapDetails, ResamplingDetails, ResamplingOptions } from "./resampling.js";
export type {
  EffectSize,
  FailureCode,
  Interval,
  LevelOption,
  StatisticalResult,
  TestFailure,
  TestResult,
} from "./result.js";
export { rocCurve, type RocDetails, type RocOptions, type RocPoint } from "./roc.js";
export {
  sampleSizeForCorrelation,
  sampleSizeForMeans,
  type PowerOptions,
  type SampleSize,
} from "./sample-size.js";
export type { Moments, Sample } from "./samples.js";
export { anova, kruskalWallis, leveneTest, type AnovaOptions, type LeveneOptions } from "./several-groups.js";
export { shapiroWilk } from "./shapiro-wilk.js";
export { pairedTTest, tTest, tTestFromSummary, type TTestDetails, type TTestOptions } from "./t-tests.js";
