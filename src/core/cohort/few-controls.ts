import { canServeAsControl } from "../indices/vulnerability/comparison.js";
import type { VulnerabilityIndices } from "../indices/vulnerability/tally.js";
import { withFlag } from "../signal/quality.js";
import { plural } from "../text.js";
import { personOf } from "./people.js";
import type { MeasuredSubject } from "./subject.js";

/** Calibrated by bench/few-controls.ts: within both bounds, a healthy person's VI_min is about twice the usual or more. */
export const enoughControls = 5;
const usualShare = 1 / 5;

/** The share matters too, since in a small study everybody has few, and their indices are raised alike. */
export function hasFewControls(acceptable: number, compared: number): boolean {
  return compared > 0 && acceptable < enoughControls && acceptable <= usualShare * compared;
}

export const servesAsControl = ({ isControl, integrals }: MeasuredSubject): boolean =>
  isControl && canServeAsControl(integrals);

/** The subjects of one point set, with the flag and the lower grade on those who have few acceptable controls. */
export function flagFewControls(
  subjects: MeasuredSubject[],
  indices: VulnerabilityIndices[],
): MeasuredSubject[] {
  const controls = new Set(subjects.filter(servesAsControl).map(personOf));
  return subjects.map((subject, at) => {
    const { acceptable } = indices[at];
    const compared = controls.size - Number(controls.has(personOf(subject)));
    if (!hasFewControls(acceptable, compared)) return subject;
    const among = plural(compared, "control");
    const note =
      acceptable === 0
        ? `the subject is so unlike its ${among} that none is acceptable`
        : `the vulnerability index is based on only ${acceptable} of ${among}, which can make it high even in a healthy person`;
    return { ...subject, quality: withFlag(subject.quality, "few-controls", note) };
  });
}
