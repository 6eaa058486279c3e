import * as Inputs from "@observablehq/inputs";
import { greatest, mean } from "d3";
import { html } from "htl";
import type { VIndexDetail, VIndexSummary } from "../../core/indices/v-index/index.js";
import { tooShortReason } from "../../core/indices/v-index/window.js";
import type { VIndexReport } from "../../core/reports/shapes.js";
import { noSignals } from "../../core/reports/tools/lacks.js";
import type { Result } from "../../core/result.js";
import { formatInterval, formatNumber } from "../../core/stats/format.js";
import { percent } from "../../core/text.js";
import { figure, notice, type PageStudy, subjectLink } from "../common/index.js";
import { leadPlot } from "./lead-plot.js";
import { courseOverTimePlot, factorPlot, rhythmPlot, wavePlot } from "./subject-plots.js";

/** Chooses among the subjects whose recordings are long enough. Its value is an id, or null without any. */
export function vIndexSubjectControl({
  perSubject,
  settings,
}: Pick<VIndexReport, "perSubject" | "settings">): HTMLElement {
  const { values, without } = perSubject;
  const tooShort = [tooShortReason(settings.vIndex.minBeats), noSignals];
  const refused = without.id.filter((_, row) => !tooShort.includes(without.reason[row]));
  const choices = new Map<string, string>([
    ...values.id.map((id, row) => [`${id}: ${formatNumber(values.vIndexMs[row])} ms`, id] as const),
    ...refused.map((id) => [`${id}: no value`, id] as const),
  ]);
  if (choices.size === 0) return Object.assign(html`<span></span>`, { value: null });
  const value = values.id.find((_, row) => !values.caution[row]) ?? values.id[0] ?? refused[0];
  return Inputs.select(choices, { label: "Subject", value });
}

function describeSummary(summary: Result<VIndexSummary>): string {
  if (!summary.ok) return `has no V-index: ${summary.reason}.`;
  const { vIndexMs, lowMs, highMs, beats, leads, windows, noiseShare, unconverged, caution } = summary;
  return [
    `has a V-index of ${formatNumber(vIndexMs)} ms (95% CI ${formatInterval([lowMs, highMs])}), from ${beats} beats in ${leads} leads${windows > 1 ? `, as the median of ${windows} windows` : ""}.`,
    noiseShare !== undefined &&
      `White noise made up ${percent(noiseShare)} of the variance in the median lead, and was subtracted.`,
    unconverged > 0 && `The fit did not converge for ${unconverged} more, which are left out.`,
    caution && `Caution: ${caution}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function leadFigures(detail: VIndexDetail, id: string): Node[] {
  const { leads } = detail;
  const holder = html`<div></div>`;
  const largest = greatest(leads, ({ meanMv }) => Math.max(...meanMv.map(Math.abs)));
  const control = Inputs.select(leads, { label: "Lead", value: largest, format: ({ name }) => name });
  const show = (): void =>
    holder.replaceChildren(
      figure([wavePlot(detail, control.value), factorPlot(control.value)], {
        name: `T waves and lead factors of ${id}`,
        caption:
          "The mean T wave of the chosen beats with its fit, the other leads in grey; and the lead factors of each beat. Before the correction for noise, a lead's index is the height of the shaded box over its width.",
      }),
    );
  control.addEventListener("input", show);
  show();

  const valuesMs = leads.map(({ vIndexMs }) => vIndexMs);
  const noisy = leads.filter(({ vIndexMs }) => vIndexMs === undefined).map(({ name }) => name);
  const leftOut =
    noisy.length > 0
      ? ` These leads are left out, because they vary little more than their noise: ${noisy.join(", ")}.`
      : "";
  const perLead = leadPlot(
    leads.map(({ name }) => name),
    [{ label: "estimate", valuesMs, meanMs: mean(valuesMs) ?? 0 }],
  );
  const caption = `The index of each independent lead, and their mean.${leftOut}`;
  return [control, holder, figure(perLead, { name: `V-index per lead of ${id}`, caption })];
}

/** One subject's way to its V-index: the chosen beats, the fitted T waves, the lead factors and the leads. */
export async function vIndexSteps(study: PageStudy, id: string | null): Promise<HTMLElement> {
  if (!study.info.publishesSubjects) return notice("This site has no data of individual subjects.");
  const subject = id === null ? undefined : await study.detail(id);
  const summary = subject?.measures?.vIndex;
  if (id === null || !summary) return notice("No recording is long enough to show the steps.");
  const heading = html`<p>${subjectLink(id)} ${describeSummary(summary)}</p>`;
  const detail = subject.vIndex;
  if (!detail) return heading;

  const { fromS, toS } = detail.windows[detail.shownWindow];
  const overTime =
    detail.windows.length > 1
      ? figure(courseOverTimePlot(detail), {
          name: `V-index over time of ${id}`,
          caption: `The index in each window. The next figures show the window from ${Math.round(fromS)} to ${Math.round(toS)} s.`,
        })
      : null;
  const chosen = detail.beats.filter(({ choice }) => choice === "chosen").length;
  const rhythm = figure(rhythmPlot(detail, study.info.settings.vIndex.rrToleranceMs), {
    name: `RR series of ${id}`,
    caption: `The RR series. ${chosen} of ${detail.beats.length + 1} beats are chosen.`,
  });
  return html`<div>
    ${heading}${overTime}${rhythm}${detail.leads.length > 0 ? leadFigures(detail, id) : null}
  </div>`;
}
