/** The text of a paper's methods section, from the settings that the analysis used. */
import { describeGrounds } from "../../core/cohort/exclusion.js";
import { flagLabels } from "../../core/cohort/flags.js";
import { isFixedColumn } from "../../core/cohort/result-columns.js";
import type { AnalysisSettings } from "../../core/settings.js";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import { originOf } from "../../core/measures/format.js";
import { references } from "../../core/measures/references.js";
import type { OverviewReport } from "../../core/reports/shapes.js";
import { capitalise, list, plural } from "../../core/text.js";

export interface Draft {
  info: StudyInfo;
  overview: OverviewReport;
  version: string;
  /** The mark of a citation, numbered in the order of first use. */
  cite(...cited: string[]): string;
}

const join = (...sentences: (string | false)[]): string => sentences.filter(Boolean).join(" ");

function subjects({ info, overview: { counts }, version }: Draft): string {
  const others = info.otherPointSets.reduce((sum, set) => sum + set.subjects, 0);
  return join(
    info.synthetic && "All signals were synthetic.",
    `Of ${plural(counts.selected, "subject")} selected, ${counts.included} ${info.screening.excluded > 0 ? "were" : "could be"} analysed with repolar ${version}.`,
    info.repeats !== undefined &&
      `The ${info.repeats.recordings} recordings came from ${plural(info.repeats.people, "person", "people")}. One recording of each person, ${info.repeats.rule}${info.hasControls ? " (a control recording if there was one)" : ""}, was used in the statistics of independent subjects and among the controls, and nobody was their own control.`,
    others > 0 && `The statistics leave out ${plural(others, "subject")} whose maps lay on other points.`,
  );
}

function screening({ info }: Draft): string {
  const { exclude = [] } = info.settings;
  const { excluded, flagged, undone, filters } = info.screening;
  const inSubjects = (what: string, count: number): string => `${what} in ${plural(count, "subject")}`;
  const countsControls = exclude.some((ground) => ["few-controls", "fair", "poor"].includes(ground));
  return join(
    exclude.length > 0 &&
      `Subjects with ${describeGrounds(exclude, "or")} were excluded, and were not used as controls; this rule left out ${plural(excluded, "subject")}.`,
    countsControls && "Acceptable controls were counted for this rule once, after all other exclusions.",
    flagged.length > 0 &&
      `Automatic checks flagged ${list(flagged.map(({ flag, subjects }) => inSubjects(flagLabels[flag], subjects)))}; the flagged subjects stayed in the analysis.`,
    undone.length > 0 &&
      `Before measurement, the analyst corrected ${list(undone.map(({ fault, subjects }) => inSubjects(fault, subjects)))}.`,
    ...filters.map(
      ({ filter, subjects }) => `${capitalise(filter)} had been applied to ${plural(subjects, "recording")}.`,
    ),
  );
}

function beatPhrase(beat: AnalysisSettings["beat"]): string {
  if (beat === "average")
    return "the average of the aligned dominant beats, after ectopic, noisy and incomplete beats were rejected";
  return beat === "single"
    ? "the single beat nearest to the average of the dominant beats"
    : `beat ${beat} of each recording`;
}

function beats({ info: { settings }, overview: { counts, processing } }: Draft): string {
  const { recordings, singleBeats, pqBaseline, noBaseline, givenRr } = processing;
  if (recordings === 0) return "Integral maps were supplied ready-made.";
  const marks = "One QRS onset, QRS offset and T offset, common to all leads,";
  return join(
    singleBeats === recordings
      ? "Each recording contained one beat."
      : `Measurements were made on ${beatPhrase(settings.beat)}.`,
    singleBeats > 0 &&
      singleBeats < recordings &&
      `Of the recordings, ${singleBeats} contained only one beat.`,
    settings.baseline === "none"
      ? "No baseline was removed."
      : "The baseline was linear between the TP segments on either side of a beat.",
    pqBaseline > 0 && `The PQ segment was used in ${plural(pqBaseline, "subject")} with no TP segment.`,
    settings.baseline !== "none" &&
      noBaseline > 0 &&
      `No baseline could be taken in ${plural(noBaseline, "subject")}.`,
    counts.manual === 0
      ? `${marks} were set automatically.`
      : `${marks} were set wholly or partly by hand in ${plural(counts.manual, "subject")}${counts.manual < counts.included ? ", and automatically in the others" : ""}.`,
    givenRr > 0 && `The RR interval of ${plural(givenRr, "subject")} was taken from the subject table.`,
  );
}

function potentials({ info: { screening } }: Draft): string {
  const phrases = screening.references.map(
    ({ reference = "the reference with which they were recorded", subjects }) =>
      screening.references.length > 1 ? `${reference} in ${plural(subjects, "subject")}` : reference,
  );
  return join(
    phrases.length > 0 && `Potentials were taken against ${list(phrases)}.`,
    phrases.length > 1 && "These subjects were compared although their references differed.",
  );
}

function maps({ info: { pointSet, screening }, overview: { processing } }: Draft): string {
  if (!pointSet) return "";
  const route = processing.transferMatrix
    ? "by a supplied transfer matrix"
    : "estimated from the electrodes' positions";
  const points = {
    grid: `a grid of 10 × 15 points around the torso${processing.recordings > 0 ? `, ${route}` : ""}`,
    "twelve-lead":
      "the nine electrode potentials of the 12-lead ECG against Wilson's terminal, in place of a body-surface grid",
    leads: `the ${pointSet.names.length} recorded leads`,
  }[pointSet.kind];
  return join(
    `Maps consisted of ${points}.`,
    processing.rebuiltLeads > 0 &&
      `Faulty leads were rebuilt from the others in ${plural(processing.rebuiltLeads, "subject")}.`,
    processing.recordings > 0 &&
      `QRS, ST-T and QRST integrals were taken ${screening.filters.length > 0 ? "by the trapezoid rule, with no further filtering" : "of the unfiltered beat by the trapezoid rule"}.`,
  );
}

function vulnerability({ info, overview: { counts }, cite }: Draft): string {
  const rule = {
    reject: "comparisons with |α| > 1 were rejected",
    clamp: "α was limited to the range from −1 to 1",
    free: "α was not limited",
  }[info.settings.alpha];
  return join(
    `The vulnerability index ${cite(references.urie, references.rr)} was the root mean square of a subject's QRST map minus a control's QRS map and α times that control's ST-T map, with α fitted by least squares; ${rule}.`,
    info.hasControls
      ? `Each subject was compared with the ${plural(counts.controls, "control")}, never with itself,`
      : "Each subject was compared with all others,",
    `and the lowest and the mean index were kept. Within age groups, each subject was compared with its own group ${cite(references.age)}.`,
  );
}

function autocorrelation({ overview, cite }: Draft): string {
  if (overview.processing.recordings === 0) return "";
  return `Autocorrelation maps contained Pearson's r for every pair of 21 maps at equal steps from QRS offset to T offset, and were classified as types I to IV by their area with r ≥ 0.9 and by any r < 0 ${cite(references.acm)}.`;
}

function vIndex({ info, cite }: Draft): string {
  const measured = info.measures.find(({ name }) => name === "v_index_ms")?.subjects ?? 0;
  if (measured === 0) return "";
  const { estimator, rrToleranceMs, minBeats, windowS } = info.settings.vIndex;
  const fit =
    estimator === "aligned"
      ? "one dominant T wave shared by the aligned beats"
      : "a dominant T wave fitted to each beat";
  return `The V-index ${cite(references.vIndex)} was estimated in ${plural(measured, "subject")} by a reconstruction of the published algorithm, with ${fit}. It used beats whose two preceding RR intervals lay within ${rrToleranceMs} ms of the median, and needed ${minBeats} of them in a window of at most ${windowS} s.`;
}

/** A sentence for each measure that some subject has, and that the text above does not define. */
function furtherMeasures({ info, cite }: Draft): string {
  const further = info.measures.filter(
    ({ name, subjects }) => subjects > 0 && !isFixedColumn(name) && name !== "flags",
  );
  const sentences = further.map((measure) => {
    const { label, unit, meaning, reference, isOwn } = measure;
    const asides = [unit && `in ${unit === "°" ? "degrees" : unit}`, originOf(measure)?.concat(" measure")];
    const aside = asides.filter(Boolean).join("; ");
    const definition = meaning?.replace(/\.$/, "") ?? "computed by the study's own code";
    // "Bazett's QTc" takes no article.
    const name = isOwn ? `The measure “${label}”` : /^\S+'s /.test(label) ? label : `The ${label}`;
    return `${name}${aside && ` (${aside})`} was ${definition}${reference ? ` ${cite(reference)}` : ""}.`;
  });
  return join(...sentences);
}

function statistics({ info: { settings }, overview: { methods } }: Draft): string {
  if (methods.length === 0) return "";
  return join(
    `The statistical methods were: ${methods.join("; ")}.`,
    "Tests were two-sided at 0.05, with 95% confidence intervals unless stated.",
    `Random draws used the seed ${settings.seed}, and resampling up to ${settings.resamples} resamples.`,
  );
}

export function paragraphsOf(draft: Draft): string[] {
  if (draft.overview.counts.included === 0) return [join(subjects(draft), screening(draft))];
  const groups = [
    [subjects, screening, potentials, beats, maps],
    [vulnerability, autocorrelation, vIndex],
    [furtherMeasures],
    [statistics],
  ];
  return groups.map((parts) => join(...parts.map((part) => part(draft)))).filter(Boolean);
}
