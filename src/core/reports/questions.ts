/** The `question` of each finding in findings.json. The analysis modules hold no English, so it stands here. */
import { acmMeasureNames, scenarioName } from "./names.js";
import { columnNamed } from "./explore/columns.js";
import { capitalise } from "../text.js";

const againstRr: Record<string, string> = {
  linear: "RR, linear fit",
  exponential: "RR, exponential fit",
  "fit-difference": "RR, r of the linear minus r of the exponential fit",
  "heart-rate/linear": "heart rate, linear fit",
  "heart-rate/exponential": "heart rate, exponential fit",
  "heart-rate/fit-difference": "heart rate, r of the linear minus r of the exponential fit",
  slope: "RR, allowing for shared controls",
  form: "RR, r of the linear minus r of the exponential fit, allowing for shared controls",
  adjusted: "RR, adjusted",
  "adjusted-slope": "RR, adjusted and allowing for shared controls",
  size: "the size of the QRST map, by ranks",
  "controls-slope": "RR among the controls, allowing for shared controls",
};

const betweenAges: Record<string, string> = {
  "paper-test": ", older against younger, by the paper's test",
  permutation: ", older against younger, permutation test",
  equivalence: ", older against younger, equivalence test",
  "control-age/permutation": " against older and younger controls, permutation test",
  "control-age/equivalence": " against older and younger controls, equivalence test",
  "mismatch/permutation": " against the other and the own age group, permutation test",
  "mismatch/equivalence": " against the other and the own age group, equivalence test",
};

const betweenSexes: Record<string, string> = {
  "t-test": ", men against women",
  welch: ", men against women, with unequal variances",
  "mann-whitney": ", men against women, by ranks",
  "chi-square": " by sex",
  exact: " by sex, exact test",
  trend: " by sex, women minus men in the order of the types",
};

type Question = (column: string, test: string, report: object) => string | undefined;

const labelOf = (column: string): string => columnNamed(column).label;

const questions: Record<string, Question> = {
  "vi-rr": (column, test) => againstRr[test] && `${labelOf(column)} against ${againstRr[test]}`,
  "vi-age": (column, test) =>
    betweenAges[test] &&
    (column === "acceptable" ? "Acceptable comparisons" : capitalise(labelOf(column))) + betweenAges[test],
  "acm-sex"(column, test) {
    const [, scenario, measure] = /^(.*)\/(acm_mean_r|type|trend)$/.exec(test) ?? [];
    if (column === "sensitivity" && measure) {
      const ofTypes = `ACM type${betweenSexes[measure] ?? " by sex"}`;
      return `${measure === "acm_mean_r" ? "mean r, men against women" : ofTypes} (${scenarioName(scenario)})`;
    }
    if (column === "core")
      return { "mean-r": "Core ACM mean r, men against women", type: "Core ACM type by sex" }[test];
    const label = column === "type" ? "ACM type" : (acmMeasureNames[column]?.label ?? labelOf(column));
    return betweenSexes[test] && label + betweenSexes[test];
  },
  repeatability(column, test) {
    const what = {
      icc: "within people",
      "bland-altman": "second minus first recording",
      kappa: "first against second recording",
    }[test];
    return what && `${capitalise(labelOf(column))}, ${what}`;
  },
  "v-index"(column, test, report) {
    if (column !== "groups") return `V-index against ${column === "rr_ms" ? "the " : ""}${labelOf(column)}`;
    const { by, groups = [] } = report as { by?: string; groups?: { group: string }[] };
    const contrast =
      groups.length === 2 ? `${groups[0].group} minus ${groups[1].group}` : `${groups.length} groups`;
    return `V-index by ${by}, ${contrast}${test === "without-doubtful" ? ", without doubtful values" : ""}`;
  },
};

/** A test that an analyst has added goes by its path. */
export function questionOf(page: string, path: string, report: object): string {
  const [column, ...test] = path.split("/");
  return questions[page]?.(column, test.join("/"), report) || path.replaceAll("/", ", ");
}
