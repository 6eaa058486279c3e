/** What each column of results.csv holds. */
import { resultColumns } from "../../src/core/cohort/result-columns.js";
import type { StudyInfo } from "../../src/core/cohort/study-info.js";
import { csvLine } from "../../src/core/csv.js";
import type { MeasureLabels } from "../../src/core/measures/measure.js";
import { originOf } from "../../src/core/measures/format.js";
import type { Row } from "../analysis/result-rows.js";

type Entry = Omit<MeasureLabels, "column"> & { type: "number" | "category" | "text"; origin?: string };

const origin = "subject table";

/** The columns that say who a subject is and how it was treated. All others are measures or covariates. */
const descriptive: Record<string, Entry> = {
  id: { type: "text", label: "subject", meaning: "the subject's id", origin },
  status: { type: "category", label: "status", meaning: "ok, or excluded" },
  reason: { type: "text", label: "reason", meaning: "why the subject is excluded" },
  age: { type: "number", label: "age", unit: "years", meaning: "the subject's age", origin },
  sex: { type: "category", label: "sex", meaning: "male or female", origin },
  role: { type: "category", label: "role", meaning: "control or patient, if the study names its controls" },
  vi_min_control: { type: "text", label: "control of VI_min", meaning: "the id of the control at vi_min" },
  vi_best_control: { type: "text", label: "best match", meaning: "the id of the control at vi_best" },
  point_set: {
    type: "category",
    label: "point set",
    meaning: "the points of the maps; only subjects who share them are compared",
  },
  marks: { type: "category", label: "marks", meaning: "detected, or manual if any mark was set by hand" },
  person: {
    type: "text",
    label: "person",
    meaning: "the person to whom the recording belongs, from subjects.person",
    origin,
  },
  reported: {
    type: "category",
    label: "reported",
    meaning: "yes for the one recording that represents the person in the reports and among the controls",
  },
  notes: {
    type: "text",
    label: "notes",
    meaning: "warnings, the reasons for the quality grade, and why values are empty",
  },
};

export function* dictionaryCsv({ info, rows }: { info: StudyInfo; rows: Row[] }): Iterable<string> {
  const entries = new Map(Object.entries(descriptive));
  for (const measure of info.measures) {
    const type = measure.isCategory ? "category" : "number";
    entries.set(measure.column, { ...measure, type, origin: originOf(measure) });
  }
  for (const label of info.covariates) {
    const type = rows.some((row) => typeof row[label] === "string") ? "text" : "number";
    entries.set(label, { type, label, meaning: "a published covariate", origin });
  }
  const fields = ["label", "unit", "type", "meaning", "origin", "reference"] as const;
  yield csvLine(["column", ...fields]);
  for (const column of resultColumns(info))
    yield csvLine([column, ...fields.map((field) => entries.get(column)?.[field])]);
}
