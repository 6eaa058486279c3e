/** The declared analyses of outcomes, follow-up and repeats, each checked in the good, unflagged recordings. */
import { capitalise } from "../../text.js";
import { inSoundAlone, type Finding } from "../finding.js";
import type { ReportSource } from "../run.js";
import { checkSound, soundTest, type SoundCheck } from "../sound.js";
import type { Answer } from "./answer.js";
import { declaredQuestions } from "./declared.js";
import { exploreData, type ExploreData, type Offers } from "./offers.js";
import { exploreOutcome, type OutcomeAnswer } from "./outcome.js";
import { exploreSurvival, type SurvivalAnswer } from "./survival.js";
import { exploreWithin, type WithinAnswer } from "./within-people.js";

/** The first test is repeated under `sound.tests.main`. */
export type Checked<Own> = Own & { sound?: SoundCheck };

export interface Sections {
  outcome?: Checked<OutcomeAnswer>;
  survival?: Checked<SurvivalAnswer>;
  within?: Checked<WithinAnswer>;
}

/** The test that gave an answer, from the same question's answer in other recordings. */
function sameTest({ tests: [first] }: Answer<unknown>, { tests }: Answer<unknown>): SoundCheck["tests"] {
  const same = tests.find(({ question }) => question === first.question)?.result;
  return same ? { main: same as Answer<unknown>["tests"][0]["result"] } : {};
}

export function declaredSections(source: ReportSource, data: ExploreData, offers: Offers): Sections {
  const { outcome, survival, within } = declaredQuestions(data, offers);
  function checked<Own extends Answer<unknown>>(answer: (data: ExploreData) => Own): Checked<Own> {
    const found = answer(data);
    return {
      ...found,
      sound: checkSound(source, (alone) => ({ tests: sameTest(found, answer(exploreData(alone))) })),
    };
  }
  // This one counts every recording, and not one for each person.
  function checkedWithin(found: WithinAnswer): Checked<WithinAnswer> {
    const isSound = soundTest(source);
    if (!isSound) return found;
    const recordings = data.recordings.filter(isSound);
    const others = data.recordings.length - recordings.length;
    const tests = others > 0 ? sameTest(found, exploreWithin({ ...data, recordings }, found.question)) : {};
    return { ...found, sound: { subjects: recordings.length, others, tests } };
  }
  return {
    outcome: outcome && checked((own) => exploreOutcome(own, outcome)),
    survival: survival && checked((own) => exploreSurvival(own, survival)),
    within: within && checkedWithin(exploreWithin(data, within)),
  };
}

export function sectionFindings(sections: Sections): Finding[] {
  return Object.entries(sections).flatMap(
    ([name, answer]: [string, Checked<Answer<unknown>> | undefined]) => {
      if (!answer) return [];
      const listed = answer.tests.map(({ key, question, result, holmP }) => ({
        id: `explore/${name}/${key}`,
        question: `${capitalise(answer.title)}: ${question}`,
        result: { ...result, ...(holmP !== undefined && { holmP }) },
      }));
      const repeated = Object.values(answer.sound?.tests ?? {});
      return [...listed, ...repeated.map((result) => inSoundAlone({ ...listed[0], result }))];
    },
  );
}
