import { createRandom, type Random } from "../random.js";
import { normalCritical } from "./distributions.js";
import { withOptions } from "./options.js";
import { around, refuse, runEstimate, type EstimateResult, type Interval } from "./result.js";
import { traceCurve, type RocDetails, type RocOptions } from "./roc.js";
import { readGroups, type Sample } from "./samples.js";

export interface CutoffOptions extends RocOptions {
  /** Default 10. As many as there are values, or more, leaves out one value at a time. */
  folds?: number;
  /** How many random divisions into folds are averaged. Default 20. */
  repeats?: number;
  /** Default 1. */
  seed?: number;
}

export interface CutoffDetails extends RocDetails {
  /** In values that had no part in choosing the cut-off. These are the figures to report. */
  sensitivity: { value: number; interval: Interval };
  specificity: { value: number; interval: Interval };
  /** In the values that chose it, which is optimistic. */
  apparent: { sensitivity: number; specificity: number };
}

interface Person {
  value: number;
  isCase: boolean;
  fold: number;
}

/** The threshold with the highest Youden index, midway between two of the sorted values. Of equals, the middle one. */
function youdenThreshold(sorted: Person[]): number {
  const cases = sorted.filter(({ isCase }) => isCase).length;
  // The index times the two group sizes, so that equal ones tie exactly.
  let [index, highest] = [0, -Infinity];
  let best = [sorted[0].value];
  for (let at = 1; at < sorted.length; at++) {
    const { value, isCase } = sorted[at - 1];
    index += isCase ? cases - sorted.length : cases;
    if (sorted[at].value === value || index < highest) continue;
    if (index > highest) [highest, best] = [index, []];
    const middle = value / 2 + sorted[at].value / 2;
    best.push(middle > value ? middle : sorted[at].value);
  }
  return best[(best.length - 1) >> 1];
}

function sharesRight(people: Person[], thresholdOf: (person: Person) => number): number[] {
  return [true, false].map((isCase) => {
    const group = people.filter((person) => person.isCase === isCase);
    return group.filter((person) => person.value >= thresholdOf(person) === isCase).length / group.length;
  });
}

/** Deals the cases and then the controls round the folds, and calls each by a threshold from the other folds. */
function crossValidate(sorted: Person[], folds: number, random: Random): number[] {
  const dealt = [true, false].flatMap((isCase) =>
    random.shuffled(sorted.filter((person) => person.isCase === isCase)),
  );
  dealt.forEach((person, at) => (person.fold = at % folds));
  const thresholds = Array.from({ length: folds }, (_, fold) =>
    youdenThreshold(sorted.filter((person) => person.fold !== fold)),
  );
  return sharesRight(sorted, ({ fold }) => thresholds[fold]);
}

function wilsonInterval(share: number, n: number, level: number): Interval {
  const added = normalCritical(level) ** 2 / n;
  const reach = Math.sqrt(added * (share * (1 - share) + added / 4));
  return around(share + added / 2, reach).map((end) =>
    Math.max(0, Math.min(1, end / (1 + added))),
  ) as Interval;
}

/**
 * The cut-off with the highest sum of sensitivity and specificity, as `pROC::coords(x = "best")`, and both shares
 * by stratified cross-validation. There is no p, since a test at a chosen cut-off would not hold its level.
 */
export function bestCutoff(
  cases: Sample,
  controls: Sample,
  options?: CutoffOptions,
): EstimateResult<CutoffDetails> {
  const data = readGroups([cases, controls]);
  return withOptions(options, ["level", "casesAre", "curve", "folds", "repeats", "seed"], (read) =>
    runEstimate<CutoffDetails>("Youden's cut-off", { ...data, level: read.level }, (level) => {
      const { casesAre = "higher", seed = 1 } = read;
      const sign = casesAre === "lower" ? -1 : 1;
      const groups = data.groups.map((group) => group.map((value) => sign * value));
      const smaller = Math.min(groups[0].length, groups[1].length);
      if (smaller < 3) return refuse("too-few", "it needs at least 3 cases and 3 controls");
      const people = groups.flatMap((group, at) =>
        group.map((value) => ({ value, isCase: at === 0, fold: 0 })),
      );
      people.sort((a, b) => a.value - b.value);
      if (people[0].value === people[data.n - 1].value) return refuse("all-tied", "all values are equal");
      const threshold = youdenThreshold(people);
      const apparent = sharesRight(people, () => threshold);
      if (apparent[0] + apparent[1] <= 1 + 1e-12)
        return refuse(
          "out-of-range",
          `no cut-off does better than chance if ${casesAre} values point to a case`,
        );
      const folds = Math.min(read.folds ?? 10, data.n);
      const repeats = folds === data.n ? 1 : (read.repeats ?? 20);
      const random = createRandom(seed);
      const rounds = Array.from({ length: repeats }, () => crossValidate(people, folds, random));
      const [sensitivity, specificity] = groups.map((group, at) => {
        const value = rounds.reduce((total, round) => total + round[at], 0) / repeats;
        // The folds choose other cut-offs than the final one, so an interval round their share alone is too narrow.
        const ends = [value, apparent[at]].flatMap((share) => wilsonInterval(share, group.length, level));
        return { value, interval: [Math.min(...ends), Math.max(...ends)] as Interval };
      });
      return {
        estimand: `cut-off (cases at or ${sign > 0 ? "above" : "below"})`,
        estimate: sign * threshold,
        related: [
          { name: "cross-validated sensitivity", ...sensitivity },
          { name: "cross-validated specificity", ...specificity },
        ],
        brokenAssumptions: smaller < 10 ? ["with under 10 in a group the cut-off is unstable"] : [],
        notes: [
          folds === data.n
            ? "leave-one-out cross-validation"
            : `${folds}-fold cross-validation, the mean of ${repeats} repeats`,
        ],
        sensitivity,
        specificity,
        apparent: { sensitivity: apparent[0], specificity: apparent[1] },
        ...(read.curve && { curve: traceCurve(groups[0], groups[1], sign) }),
      };
    }),
  );
}
