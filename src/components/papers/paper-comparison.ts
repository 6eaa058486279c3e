import { html } from "htl";
import {
  verdictWord,
  type PaperComparison,
  type PaperKey,
  type PapersReport,
} from "../../core/reports/papers/index.js";
import type { JudgedClaim, Judgement } from "../../core/reports/papers/verdicts.js";
import { describe, formatInterval, formatP, type EffectSize } from "../../core/stats/index.js";
import { intervalPlot, type IntervalRow } from "../charts/index.js";
import { figure, notice, table } from "../common/index.js";

const signs = { agrees: "✓", disagrees: "✗", inconclusive: "?", "not comparable": "–", "not tested": "–" };

const effectAxes: Record<PaperKey, string> = {
  "vi-rr": "Correlation with RR",
  "vi-age": "Older minus younger (SDs)",
  "acm-sex": "Men minus women (Hedges' g)",
};

function verdictCell({ verdict, because }: Judgement, synthetic: boolean, notes: string[] = []): HTMLElement {
  // A synthetic cohort gets no tick or cross, which would read as a result.
  const mark = synthetic ? {} : { "data-sign": signs[verdict] };
  return html`<span
    ><strong class="paper-verdict" ${mark}>${verdictWord(verdict, synthetic)}</strong>:
    ${[`${because}.`, ...notes].join(" ")}</span
  >`;
}

function soundNotes({ verdict, sound }: JudgedClaim, synthetic: boolean): string[] {
  if (!sound) return [];
  const outcome =
    sound.verdict === verdict
      ? `the verdict is the same (${formatP(sound.p)})`
      : `the verdict is “${verdictWord(sound.verdict, synthetic)}”: ${sound.because}`;
  return [`In good, unflagged recordings alone, ${outcome}.`];
}

const twoLines = (first: string | undefined, second: string): HTMLElement =>
  html`<span>${first ? `${first}; ` : ""}<span class="paper-detail">${second}</span></span>`;

function claimTable({ claims, topic }: PaperComparison, synthetic: boolean): HTMLElement {
  const rows = claims.map((claim) => ({
    Finding: claim.label,
    Paper: twoLines(claim.printed, claim.reported === "none" ? "no significant effect" : "significant"),
    "This study": claim.result.ok
      ? twoLines(claim.found, describe(claim.result, { brief: true }))
      : undefined,
    Verdict: verdictCell(claim, synthetic, [...claim.notes, ...soundNotes(claim, synthetic)]),
  }));
  const element = table(rows, {
    columns: ["Finding", "Paper", "This study", "Verdict"],
    name: `findings on ${topic}`,
    caption: `The findings on ${topic}, as printed and in this study.`,
  });
  element.classList.add("paper-claims");
  return element;
}

function levelTable({ levels, topic }: PaperComparison, synthetic: boolean): HTMLElement {
  const rows = levels.map((level) => ({
    Measure: level.label,
    Paper: level.printed,
    "This study": level.found,
    "95% CI": level.interval && formatInterval(level.interval),
    Verdict: verdictCell(level, synthetic),
  }));
  const element = table(rows, {
    columns: ["Measure", "Paper", "This study", "95% CI", "Verdict"],
    name: `means on ${topic}`,
    caption: "The means ± SD in the paper and in this study.",
  });
  element.classList.add("paper-levels");
  return element;
}

function effectPlot(claims: JudgedClaim[], key: PaperKey, synthetic: boolean): HTMLElement {
  const row = (label: string, group: string, effect: EffectSize | undefined): IntervalRow[] =>
    effect
      ? [
          {
            label: label.replace(/ \(.*?\)/, ""),
            group,
            estimate: effect.value,
            low: effect.interval?.[0],
            high: effect.interval?.[1],
          },
        ]
      : [];
  // The types' effect is a rank correlation, which has no place on these axes.
  const rows = claims
    .filter((claim) => claim.printedEffect && claim.key !== "type")
    .flatMap(({ label, printedEffect, effect }) => [
      ...row(label, "paper", printedEffect),
      ...row(label, synthetic ? "this synthetic cohort" : "this study", effect),
    ]);
  return intervalPlot(rows, { xLabel: effectAxes[key], reference: 0 });
}

const effectCaption =
  "The effects have no unit, and are shown with 95% intervals. A paper's effects are recomputed from its printed figures, with its subjects treated as independent.";

const mainClaims: Record<PaperKey, string> = {
  "vi-rr": "vi_min",
  "vi-age": "vi_min",
  "acm-sex": "acm_mean_r",
};

/** The main effect of each paper, beside this study's. */
export function mainEffects({ papers, synthetic }: PapersReport): HTMLElement {
  const plots = (Object.keys(mainClaims) as PaperKey[]).map((key) =>
    effectPlot(
      papers[key].claims.filter((claim) => claim.key === mainClaims[key]),
      key,
      synthetic,
    ),
  );
  // The plots share their colours, so the fullest legend serves all three.
  const legends = plots.flatMap((plot) => [...plot.querySelectorAll(".chart-legend")]);
  for (const legend of legends) legend.remove();
  const fullest = legends.sort((a, b) => b.childElementCount - a.childElementCount).slice(0, 1);
  return figure([...fullest, ...plots], {
    name: "main effects",
    caption: `The main finding of each paper. ${effectCaption}`,
  });
}

/** One paper's findings and means beside this study's, with their verdicts. */
export function paperComparison(
  { papers, synthetic, hasOtherLeads }: PapersReport,
  key: PaperKey,
): HTMLElement {
  const paper = papers[key];
  const leads =
    "The leads differ from the paper's. Slopes and means from maps cannot be compared, and effects without a unit can be compared only roughly.";
  const differences = [...(hasOtherLeads ? [leads] : []), ...paper.differences];
  const isTested = paper.claims.some(({ result }) => result.ok);
  return html`<div>
    <p><cite>${paper.citation}</cite> It studied ${paper.population}.</p>
    <p>${paper.tally}</p>
    ${isTested && differences.length > 0 ? notice(differences.join(" "), { label: "How this study differs" }) : null}
    ${claimTable(paper, synthetic)}
    ${figure(effectPlot(paper.claims, key, synthetic), { name: `effects ${key}`, caption: effectCaption })}
    ${levelTable(paper, synthetic)}
  </div>`;
}
