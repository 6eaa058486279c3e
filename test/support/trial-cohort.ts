/** A synthetic trial, made by formulas: ready-made maps of three treatments a person, with an outcome and its follow-up. */

const { sin, cos, exp, round, min } = Math;
const treatments = { placebo: 0, "drug A": 1, "drug B": 0.05 };

/** The size of a person's maps raises the hazard, and drug A disturbs their pattern. */
function recordingOf(person, treatment, visit) {
  const [size, dose, s] = [1 + 0.35 * sin(2.9 * person), treatments[treatment], 3 * person + visit];
  const days = round(1400 * (0.51 + 0.5 * sin(7.3 * person * person)) * exp(-4 * (size - 1)));
  const followed = 400 + ((person * 137) % 700);
  const mapAt = (p) => {
    const qrs = size * (20 * sin(0.9 * p + 0.5 * sin(1.7 * person)) + 7 * cos(2.3 * p + 1.1 * person));
    const stt =
      size * 40 * sin(0.4 * p + 1 + 0.3 * cos(0.77 * person * person)) +
      (3 + 6 * dose) * sin(1.9 * p + 3.1 * s);
    return { QRS: qrs, STT: stt + (person % 2 && p < 2 ? 25 : 0) };
  };
  const row = {
    id: `r${s}`,
    volunteer: `v${person}`,
    age: 40 + ((person * 7) % 30),
    sex: person % 2 ? "F" : "M",
    rr_ms: round(850 + 90 * sin(1.3 * person) + 60 * dose + 25 * sin(4.1 * s)),
    treatment,
    died: Number(days <= followed),
    follow_up_days: min(days, followed),
  };
  const maps = Array.from({ length: 9 }, (_, p) =>
    Object.entries(mapAt(p)).map(([interval, value]) => [row.id, interval, `e${p}`, value]),
  );
  return { row, maps: maps.flat() };
}

export function trialCohort({ people = 60, keys = "" } = {}) {
  const recordings = Array.from({ length: people }, (_, person) =>
    Object.keys(treatments).map((treatment, visit) => recordingOf(person, treatment, visit)),
  ).flat();
  const csv = (lines) => lines.map((cells) => cells.join()).join("\n");
  return {
    "study.yaml": `title: A synthetic trial\nsynthetic: true\nsubjects: { person: volunteer }\nanalysis: { resamples: 199 }\npublish:\n  covariates: [treatment, died, follow_up_days]\n${keys}`,
    "subjects.csv": csv([Object.keys(recordings[0].row), ...recordings.map(({ row }) => Object.values(row))]),
    "maps.csv": csv([["id", "interval", "point", "value_mv_ms"], ...recordings.flatMap(({ maps }) => maps)]),
  };
}
