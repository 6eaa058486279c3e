import type { Repeats } from "../../cohort/people.js";
import type { Cohort } from "../../cohort/subject.js";
import { unavailable, type Unavailable } from "../../result.js";
import { plural } from "../../text.js";

const fewestForTrend = 4;
const fewestRepeated = 3;

export const noSignals = "there are maps but no signals";

function controls({ subjects }: Cohort): Unavailable | undefined {
  if (subjects.length === 0) return unavailable("there is no subject with maps");
  if (!subjects.some(({ isControl }) => isControl)) return unavailable("no subject is a control");
}

function trend({ subjects }: Cohort, analysedCount: number): Unavailable | undefined {
  const intervals = new Set(subjects.flatMap(({ rrMs }) => rrMs ?? []));
  if (intervals.size === 0) {
    return unavailable(
      "no subject has an RR interval; for single beats and ready-made maps, give it in a column rr_ms",
    );
  }
  if (analysedCount < fewestForTrend) {
    return unavailable(
      `it needs ${fewestForTrend} subjects with an RR interval and an acceptable control, and has ${analysedCount}`,
    );
  }
  if (intervals.size === 1) return unavailable("every subject has the same RR interval");
}

function acm({ subjects }: Cohort, mapCount: number): Unavailable | undefined {
  if (mapCount > 0) return undefined;
  if (subjects.length === 0) return unavailable("there are no subjects, and so no autocorrelation maps");
  if (subjects.some(({ acm }) => acm?.ok))
    return unavailable("no subject has enough maps above the noise floor");
  const failed = subjects.find(({ acm }) => acm)?.acm;
  return unavailable(
    failed && !failed.ok
      ? `no subject has an autocorrelation map; for the first, ${failed.reason}`
      : "autocorrelation maps need recordings, and this study has only ready-made integral maps",
  );
}

function sexes(men: number, women: number): Unavailable | undefined {
  if (men >= 2 && women >= 2) return undefined;
  return unavailable(
    `comparing the sexes needs autocorrelation maps of at least two men and two women, and has ${plural(men, "man", "men")} and ${plural(women, "woman", "women")}`,
  );
}

/** Why a subject has no V-index. */
function vIndex({ vIndex }: Cohort["subjects"][number]): Unavailable | undefined {
  return vIndex?.ok ? undefined : (vIndex ?? unavailable(noSignals));
}

function anyVIndex(valueCount: number, commonestReason?: string): Unavailable | undefined {
  if (valueCount > 0) return undefined;
  return unavailable(`no subject has a V-index${commonestReason ? `; most often, ${commonestReason}` : ""}`);
}

function repeats(declared: Repeats | undefined, repeatedPeople: number): Unavailable | undefined {
  if (!declared) return unavailable("the study file names no column for subjects.person");
  if (repeatedPeople < fewestRepeated)
    return unavailable(
      `it needs ${fewestRepeated} people with several included recordings, and has ${repeatedPeople}`,
    );
}

/** What a study lacks for an analysis, with the reason for its page to show. Each gives nothing if all is there. */
export const lacks = { controls, trend, acm, sexes, vIndex, anyVIndex, repeats };
