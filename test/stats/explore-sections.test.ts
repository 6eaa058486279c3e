/** Explore's analyses of an outcome, its follow-up and repeats, in a synthetic trial. Expected values: reference-explore.R. */
import { describe, expect, test } from "vitest";
import { recordingRows, reportedRows } from "../../src/core/cohort/people.js";
import { declaredQuestions } from "../../src/core/reports/explore/declared.js";
import { exploreData, offersOf } from "../../src/core/reports/explore/offers.js";
import { exploreOutcome } from "../../src/core/reports/explore/outcome.js";
import { exploreSurvival } from "../../src/core/reports/explore/survival.js";
import { exploreWithin } from "../../src/core/reports/explore/within-people.js";
import { analyse } from "../support/analyse.js";
import { folderWith } from "../support/cli.js";
import { trialCohort } from "../support/trial-cohort.js";

const { rows, info, reports } = await analyse(folderWith(trialCohort()));
const { outcome, survival, within, findings } = reports.explore;
const data = exploreData({ ...info, rows: reportedRows(rows, info), recordings: recordingRows(rows, info) });
const withCells = (cells) => ({ ...data, rows: data.rows.map((row, at) => ({ ...row, ...cells(row, at) })) });
const found = (id) => findings.find((finding) => finding.id === `explore/${id}`).result;
const near = (value) => expect.closeTo(value, 5);

test.each([
  ["outcome/logistic", { n: 60, estimate: near(1.6094265), p: near(0.0122619) }],
  ["outcome/adjusted", { estimate: near(2.0296492), p: near(0.00596339) }],
  ["outcome/rival", { estimate: near(-0.045), p: near(0.4504997) }],
  ["outcome/cutoff", { estimate: near(6.077317) }],
  [
    "survival/cox",
    {
      estimate: near(0.3944613),
      p: near(0.002086348),
      proportionalHazards: { overall: { p: near(0.0143596) } },
    },
  ],
  ["survival/log-rank", { estimate: near(7.04862), p: near(0.02317806) }],
  ["survival/kaplan-meier", { estimate: near(0.3473083) }],
  ["within/paired-2-1", { n: 60, estimate: near(1.4591917), p: near(0.0009563), holmP: near(2 * 0.0009563) }],
])("the finding %s equals R's", (id, expected) => expect(found(id)).toMatchObject(expected));

test("the mixed model and its slope within people equal lme4's", () => {
  const { tests, claim } = exploreWithin(data, { measure: "vi_mean", against: "rr_ms" });
  expect(tests.map(({ result }) => result)).toMatchObject([
    { n: 180, estimate: near(0.01286053), standardError: near(0.00292958) },
    { estimate: near(0.01483696), standardError: near(0.00318416) },
  ]);
  expect(claim).toBe(
    "Allowing for the repeated recordings, VI_mean rose with RR interval. The same is true within people alone.",
  );
});

test("each answer is a plain sentence, says that it does not allow for shared controls, and holds no subject's data", () => {
  expect([outcome, survival, within].map(({ claim }) => claim)).toEqual([
    "The chance of “died = 1” rose with VI_min.",
    "The hazard of “died = 1” rose with VI_min.",
    "Within people, VI_min was higher at treatment “drug A” and treatment “drug B” than at treatment “placebo”, after Holm's adjustment.",
  ]);
  expect(survival.details.join(" ")).toContain("The hazard ratio changed with time");
  for (const { cautions } of [outcome, survival, within])
    expect(cautions.join()).toContain("does not allow for shared controls");
  expect(JSON.stringify(reports.explore)).not.toMatch(/"[rvP]\d+"|threshold|censored|scaledTime/);
  expect(survival.groups.flatMap(({ curve }) => curve).filter(({ time }) => time % 20 !== 0)).toEqual([]);
});

test("separation is named, and the ROC curve is still given", () => {
  const { claim, details } = exploreOutcome(
    withCells((row) => ({ died: Number(row.vi_min > 7) })),
    outcome.question,
  );
  expect(claim).toMatch(/cannot be fitted: there is complete separation .* by “VI_min”/);
  expect(details[0]).toContain("area under the ROC curve was 1.0");
});

test("the other value as the event turns the sentences round", () => {
  const turned = { ...outcome.question, outcome: { column: "died", event: "0" } };
  const { claim, cautions } = exploreOutcome(data, turned);
  expect(claim).toBe("The chance of “died = 0” fell with VI_min.");
  expect(cautions.join()).toContain("may predict in the opposite direction");
  const lower = exploreOutcome(data, { ...turned, marker: { column: "vi_min", casesAre: "lower" } });
  expect(lower.details.join(" ")).toContain(
    "was 0.73 (95% CI 0.58 to 0.86). The best cut-off, 6.56 mV·ms or less",
  );
});

test.each([
  [["z", "a"], "was higher in arm “z”|was lower in arm “a”"],
  [[10, 9], "was lower in arm “9” than in arm “10”"],
])("groups %j keep their sides in the sentence and in the hazard ratio", ([high, low], expected) => {
  const grouped = withCells((row) => ({ arm: row.vi_min > 6.46 ? high : low }));
  const { claim, tests } = exploreSurvival(grouped, { ...survival.question, predictor: "arm" });
  expect(claim).toMatch(new RegExp(expected));
  expect(tests.slice(0, 2).map(({ key }) => key)).toEqual(["log-rank", "cox"]);
  expect(tests[1].result.direction).toBe("negative");
});

test("repeats at one treatment count once, and a slope between people is not called one within them", () => {
  const tripled = { ...data, recordings: data.recordings.flatMap((row) => [row, row, row]) };
  expect(exploreWithin(tripled, within.question).tests[0].result).toMatchObject({
    n: 60,
    p: near(0.0009563),
  });
  const recordings = data.recordings.map((row, at) => {
    const person = Math.floor(at / 3);
    return {
      ...row,
      rr_ms: 700 + 8 * person + 3 * Math.sin(5.1 * at * at),
      qt_ms: 350 + 2 * person + 4 * Math.cos(3.3 * at * at),
    };
  });
  expect(exploreWithin({ ...data, recordings }, { measure: "qt_ms", against: "rr_ms" }).claim).toMatch(
    /rose with RR interval\. Within people alone, it showed no significant trend/,
  );
});

describe("what opens without being asked", () => {
  function declaredWith(event, codes, time) {
    const own = withCells((row) => ({
      died: undefined,
      follow_up_days: undefined,
      [event]: codes[row.died],
      [time]: row.follow_up_days,
    }));
    const offers = offersOf(own);
    return { offers, ...declaredQuestions(own, offers) };
  }

  test.each([
    ["Death", ["No", "Yes"], "FollowUpMonths", "Yes"],
    ["vt_event", [0, 1], "time_to_event", "1"],
    ["outcome", ["alive", "dead"], "time", "dead"],
  ])("%s coded %j with %s is clear", (event, codes, time, expected) => {
    expect(declaredWith(event, codes, time).survival).toMatchObject({
      outcome: { column: event, event: expected },
      time,
    });
  });

  test.each([
    ["death", [1, 2], 2],
    ["event_censored", [0, 1], 2],
    ["event_free", ["no", "yes"], 2],
    ["smoker", [0, 1], 1],
  ])("%s coded %j is offered, and never guessed", (event, codes, ways) => {
    const { offers, outcome, survival } = declaredWith(event, codes, "time");
    expect([offers.outcomes.length, outcome, survival]).toEqual([ways, undefined, undefined]);
  });

  test("a number of another name is offered as the time, and never guessed", () => {
    const { offers, survival } = declaredWith("died", [0, 1], "weight");
    expect([offers.times, survival]).toEqual([["weight"], undefined]);
  });
});

test.each([0, 1, 2, 4, 7])("with %i people every section gives a sentence without a gap", (count) => {
  const few = {
    ...data,
    rows: data.rows.slice(0, count),
    recordings: data.recordings.slice(0, Math.max(0, 3 * count - 2)),
  };
  const answers = [
    exploreOutcome(few, outcome.question),
    ...["vi_min", "sex"].map((predictor) => exploreSurvival(few, { ...survival.question, predictor })),
    ...["treatment", "rr_ms"].map((against) => exploreWithin(few, { measure: "vi_min", against })),
  ];
  const text = answers.flatMap(({ claim, details, cautions, tests }) => [
    claim,
    details,
    cautions,
    tests.map(({ question }) => question),
  ]);
  expect(text.flat().filter((sentence) => /NaN|undefined|Infinity|–\)/.test(sentence))).toEqual([]);
});
