/** A synthetic cohort of single beats with manual marks, made by the formulas of test/analysis/fixtures/reference.py. */

const leads = Array.from({ length: 10 }, (_, lead) => lead);

export function beatCsv(s, scale = 1) {
  const lines = Array.from({ length: 351 }, (_, sample) => {
    const wave = (centre, width) => Math.exp(-(((2 * sample - centre) / width) ** 2));
    const values = leads.map(
      (lead) =>
        Math.sin(1.3 * lead + 0.2 * s) * wave(140, 12) +
        0.6 * Math.cos(0.7 * lead - 0.3 * s) * wave(165, 10) +
        (0.2 + 0.03 * s) * Math.sin(0.9 * lead + 0.1 * s + 1) * wave(380, 60) +
        0.012 * (s + 1) * Math.cos(2.1 * lead + s) * wave(300 + 20 * s, 90),
    );
    return [2 * sample, ...values.map((value) => value * scale)].join();
  });
  return [["time_ms", ...leads.map((lead) => `e${lead}`)].join(), ...lines].join("\n");
}

export const formulaStudy =
  "title: Formula cohort\nrecordings: { unit: mV }\nanalysis: { baseline: none, resamples: 99 }\n";

/** The study's files. `cells` adds or replaces cells of a subject's row. */
export function formulaCohort({ count = 8, cells = () => ({}), keys = "" } = {}) {
  const rows = Array.from({ length: count }, (_, s) => ({
    id: `s${s}`,
    recording: `s${s}.csv`,
    age: 18 + s,
    sex: s % 2 ? "F" : "M",
    rr_ms: 700 + 37 * s,
    qrs_onset_ms: 100.3 + s,
    qrs_offset_ms: 195.5 + 0.7 * s,
    t_offset_ms: 480.25 + 3 * s,
    ...cells(s),
  }));
  const line = (values) => values.map((value) => `"${String(value).replaceAll('"', '""')}"`).join();
  return {
    "study.yaml": formulaStudy + keys,
    "subjects.csv": [Object.keys(rows[0]), ...rows.map(Object.values)].map(line).join("\n"),
    ...Object.fromEntries(rows.map((_, s) => [`s${s}.csv`, beatCsv(s)])),
  };
}
