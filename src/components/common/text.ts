import { html } from "htl";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { AlphaRule } from "../../core/indices/vulnerability/index.js";

/** A boxed remark: what a study lacks, or what a reader must know before trusting a number. */
export function notice(text: string | Node, { label = "Note" }: { label?: string } = {}): HTMLElement {
  return html`<div class="note" role="note" label=${label}>${text}</div>`;
}

export const siteRoot = (): string =>
  document.querySelector<HTMLAnchorElement>("#observablehq-sidebar a")?.href ?? location.href;

let subjectPage: string | undefined;

/** A page of a large study asks for this many thousand times. */
export const subjectUrl = (id: string): string =>
  `${(subjectPage ??= new URL("subject.html", siteRoot()).href)}?id=${encodeURIComponent(id)}`;

/** A subject's id, leading to its view. */
export function subjectLink(id: string): HTMLElement {
  return html`<a href=${subjectUrl(id)}>${id}</a>`;
}

/** Says on which points the maps lie, and what follows for comparing with the papers. */
export function pointSetNote({ pointSet, otherPointSets }: StudyInfo): string {
  if (!pointSet) return "No subject has maps.";
  const notComparable =
    "This extends the papers' method, and magnitudes are not comparable with 150-point ones.";
  const note = {
    grid: "Maps lie on the papers' grid of 10 × 15 points around the torso.",
    "twelve-lead": `Maps hold the nine electrode potentials of the 12-lead ECG against Wilson's terminal (V1 to V6, VR, VL and VF). ${notComparable}`,
    leads: `Maps hold the ${pointSet.names.length} recorded leads as they are. ${notComparable}`,
  }[pointSet.kind];
  const others = otherPointSets.reduce((sum, { subjects }) => sum + subjects, 0);
  if (others === 0) return note;
  const who = others === 1 ? "One subject has" : `${others} subjects have`;
  return `${note} ${who} maps on other points; they are never compared with these, and the reports leave them out.`;
}

/** What a rule for alpha does, as a sentence. */
export function alphaNote(rule: AlphaRule): string {
  return {
    reject: "A comparison is acceptable when |α| ≤ 1, as in the papers; the others are left out.",
    clamp:
      "Where |α| would exceed 1 it is set to ±1, so every comparison is acceptable. The papers leave such comparisons out.",
    free: "No limit is put on α, so every comparison is acceptable. The papers leave out those with |α| > 1.",
  }[rule];
}
