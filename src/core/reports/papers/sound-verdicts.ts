/** Whether the verdicts on the papers hold in the good, unflagged recordings alone. */
import { list, plural } from "../../text.js";
import type { SoundCheck } from "../sound.js";
import { judgeClaim, type Claim, type JudgedClaim } from "./verdicts.js";

export type SoundCounts = Pick<SoundCheck, "subjects" | "others">;

/** `alone` is the same claim, with the test in those recordings. */
export function withSoundVerdict(claim: JudgedClaim, alone: Claim | undefined): JudgedClaim {
  if (!alone || !claim.result.ok) return claim;
  const { verdict, because, result } = judgeClaim(alone);
  return { ...claim, sound: { verdict, because, ...(result.ok && { p: result.p }) } };
}

export function summariseSound(claims: JudgedClaim[], counts: SoundCounts | undefined): string[] {
  if (!counts) return [];
  if (counts.others === 0) return ["All the recordings used for these verdicts are good and unflagged."];
  const checked = claims.filter(({ sound }) => sound);
  const untested = checked.filter(({ sound }) => sound?.verdict === "not tested").length;
  const opening = `In the ${plural(counts.subjects, "good, unflagged recording")} alone`;
  if (untested === checked.length) return [`${opening}, no verdict can be checked.`];
  const same = checked.filter(({ verdict, sound }) => sound?.verdict === verdict).length;
  const changed = checked.length - same - untested;
  const parts = [
    `${same} of the ${checked.length} verdicts ${same === 1 ? "stays" : "stay"} the same`,
    ...(changed > 0 ? [plural(changed, "changes", "change")] : []),
    ...(untested > 0 ? [`${untested} cannot be checked`] : []),
  ];
  return [`${opening}, ${list(parts)}.`];
}
