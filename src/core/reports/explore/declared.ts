/** The questions with which the sections on outcomes, follow-up and repeats open, where the table leaves no doubt. */
import { isGrouping } from "./columns.js";
import type { ExploreData, Offers } from "./offers.js";
import type { OutcomeQuestion } from "./outcome.js";
import type { SurvivalQuestion } from "./survival.js";
import type { WithinQuestion } from "./within-people.js";

/** The usual markers, with which a new one is compared. */
const rivals = ["qtc_fridericia_ms", "qt_ms", "qrst_rms_mv_ms"];

export interface DeclaredQuestions {
  outcome?: OutcomeQuestion;
  survival?: SurvivalQuestion;
  within?: WithinQuestion;
}

export function declaredQuestions({ recordings }: ExploreData, offers: Offers): DeclaredQuestions {
  const { columns, markers, outcomes, repeated, changing, clear } = offers;
  const marker = markers.find(({ isMeasure }) => isMeasure)?.name;
  const rival = rivals.find((own) =>
    markers.some(({ name, isMeasure }) => isMeasure && name === own && own !== marker),
  );
  const adjustFor = ["age", "sex"].filter((own) => columns.some(({ name }) => name === own));
  const outcome = clear.outcome ?? outcomes.find(({ column }) => column === "role");
  const measure = repeated[0]?.name;
  const against = changing.find(({ name }) => name === (clear.visit ?? "rr_ms") && name !== measure);
  return {
    ...(marker &&
      outcome && {
        outcome: {
          outcome,
          marker: { column: marker, casesAre: "higher" },
          ...(rival && { rival: { column: rival, casesAre: "higher" } }),
          adjustFor,
        },
      }),
    ...(marker &&
      clear.outcome &&
      clear.time && {
        survival: { outcome: clear.outcome, time: clear.time, predictor: marker, adjustFor },
      }),
    ...(measure &&
      against && {
        within: {
          measure,
          against: against.name,
          asGroups: !against.isMeasure && isGrouping(recordings, against, true),
        },
      }),
  };
}
