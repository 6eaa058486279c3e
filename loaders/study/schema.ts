import * as z from "zod";
import { grounds } from "../../src/core/cohort/exclusion.js";
import { defaultSettings as defaults } from "../../src/core/settings.js";

/** The newest format of study.yaml that this version reads. */
export const studyFormat = 1;

const text = z.union([z.string(), z.number()], "expected text");
const scalar = z.union([z.string(), z.number(), z.boolean()], "expected text or a number");
const scalars = z.union([scalar, z.array(scalar)], "expected a value or a list of values");
const leadName = text.transform(String);
const path = z.string().min(1);
const ageRange = z.tuple([z.number(), z.number()]).refine(([from, to]) => from <= to, "expected [from, to]");

const condition = z.union(
  [
    z
      .strictObject({
        contains: scalars
          .optional()
          .describe("The cell holds this text, or any of these. Letter case counts."),
        min: z.number().optional().describe("The lowest value, inclusive."),
        max: z.number().optional().describe("The highest value, inclusive."),
        not: scalars.optional().describe("The cell equals none of these."),
      })
      .refine((rule) => Object.keys(rule).length > 0, "expected contains, min, max or not"),
    scalars,
  ],
  "expected a value, a list of values, or a rule with contains, min, max or not",
);
const where = z.record(z.string(), condition).describe("Conditions by column. A row must meet them all.");

const textFileKeys = {
  encoding: z
    .string()
    .optional()
    .describe("The code page of text that is not Unicode, such as windows-1250."),
  delimiter: z
    .string()
    .length(1)
    .optional()
    .describe("The character between cells, if it cannot be detected."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark, if it cannot be detected."),
};

export const columnRoles = [
  "id",
  "recording",
  "age",
  "sex",
  "layout",
  "rr_ms",
  "qrs_onset_ms",
  "qrs_offset_ms",
  "t_offset_ms",
] as const;
export type ColumnRole = (typeof columnRoles)[number];

const roleColumns = Object.fromEntries(columnRoles.map((role) => [role, text.optional()]));

const subjects = z.strictObject({
  file: path.optional().describe("The subject table: CSV, TSV or xlsx. Default subjects.csv."),
  columns: z
    .strictObject(roleColumns as Record<ColumnRole, z.ZodOptional<typeof text>>)
    .optional()
    .describe("The table's own names for repolar's columns."),
  recording: path.optional().describe("A pattern for each recording's path, such as data/{id}.hea."),
  sex: z.strictObject({ male: scalars, female: scalars }).optional().describe("What the sex codes mean."),
  where: where.optional(),
  person: text.optional().describe("The column that says which person a recording belongs to."),
  per_person: z
    .union(
      [
        z.enum(["first", "last", "best"]),
        z.strictObject({ lowest: text }),
        z.strictObject({ highest: text }),
      ],
      "expected first, last, best, {lowest: COLUMN} or {highest: COLUMN}",
    )
    .optional()
    .describe("Which of a person's included recordings the reports use. Default first."),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe("The sheet of an xlsx file."),
  ...textFileKeys,
});

const recordings = z.strictObject({
  rate_hz: z.number().positive().optional().describe("The sampling rate of files that state none."),
  unit: z.string().optional().describe("The unit of the samples: V, mV or uV."),
  gain: z.number().positive().optional().describe("Stored units per mV, instead of the headers' gains."),
  high_pass_hz: z
    .union([z.number().min(0), z.string()], "expected a frequency in Hz, or the name of a column")
    .optional()
    .describe(
      "The cut-off of the recorder's high-pass filter, or the column of the subject table that holds it.",
    ),
  high_pass_zero_phase: z.boolean().optional().describe("True if the high-pass filter shifted no phase."),
  invert_high_pass: z.boolean().optional().describe("Undoes a stated high-pass, as a first-order filter."),
  layout: path.optional().describe("The electrode layout of subjects whose row names none."),
  transfer: path.optional().describe("A transfer matrix from the leads to the 10 x 15 grid."),
  leads_in: z
    .enum(["columns", "rows"])
    .optional()
    .describe("Whether the leads are the rows or the columns of a matrix without labels."),
  lead_names: z
    .array(text)
    .min(1)
    .optional()
    .describe("The leads' names in order, for files that name none."),
  leads: z
    .array(leadName)
    .min(1)
    .optional()
    .describe("The channels to measure. Default: those that the maps can use."),
  reference: z
    .union([leadName, z.array(leadName).min(1)], "expected average, as-recorded, or a list of leads")
    .optional()
    .describe(
      "What is subtracted from every electrode: average, as-recorded (nothing), or the mean of some leads.",
    ),
  variable: z.string().optional().describe("The variable of a MATLAB file that holds the signals."),
  annotations: z.string().optional().describe("The extension of WFDB annotation files to take beats from."),
  ...textFileKeys,
});

const vIndex = z.strictObject({
  estimator: z.enum(["aligned", "per-beat"]).default(defaults.vIndex.estimator),
  rr_tolerance_ms: z.number().positive().default(defaults.vIndex.rrToleranceMs),
  min_beats: z.int().min(10).default(defaults.vIndex.minBeats),
  window_s: z.number().min(30).max(1800).default(defaults.vIndex.windowS),
});

const analysis = z
  .strictObject({
    baseline: z.enum(["tp", "none"]).default(defaults.baseline).describe("The baseline correction."),
    beat: z
      .union([z.enum(["average", "single"]), z.int().min(1)], "expected average, single or a beat's number")
      .default(defaults.beat)
      .describe("The beat to measure."),
    alpha: z
      .enum(["reject", "clamp", "free"])
      .default(defaults.alpha)
      .describe("What to do when |alpha| > 1."),
    seed: z
      .int32()
      .default(defaults.seed)
      .describe("The seed of every random sample, bootstrap and permutation."),
    resamples: z.int().min(99).max(99_999).default(defaults.resamples),
    age_cut: z.number().positive().optional().describe("Ages from this one up form the older group."),
    age_groups: z
      .tuple([ageRange, ageRange])
      .refine(
        ([younger, older]) => younger[1] < older[0],
        "expected the younger group first, with no overlap",
      )
      .optional()
      .describe("The two age groups in completed years, such as [[18, 19], [20, 25]]."),
    equivalence_margin_sd: z.number().positive().default(defaults.equivalenceMarginSd),
    acm_noise_floor: z.number().min(0).max(0.9).default(defaults.acmNoiseFloor),
    group_by: z
      .string()
      .optional()
      .describe("The covariate whose groups the V-index page and the gallery compare."),
    exclude: z
      .preprocess((value) => (typeof value === "string" ? [value] : value), z.array(z.enum(grounds)))
      .optional()
      .describe("The flags and grades whose subjects are left out."),
    v_index: vIndex.prefault({}),
  })
  .refine((keys) => !(keys.age_cut && keys.age_groups), "expected age_cut or age_groups, not both");

export const studySchema = z.strictObject({
  format: z.int().min(1).optional().describe("The version of this file's format."),
  title: text.optional(),
  description: z.string().optional().describe("A paragraph for the overview."),
  credit: z.string().optional().describe("The source and licence of the data."),
  synthetic: z.boolean().default(false).describe("Labels every page and figure as synthetic."),
  subjects: subjects.prefault({}),
  recordings: recordings.prefault({}),
  maps: z
    .strictObject({ file: path, ...textFileKeys })
    .optional()
    .describe("Ready-made integral maps in the form of maps.csv, instead of recordings."),
  controls: z.strictObject({ where }).optional().describe("Who serves as a control. Default everyone."),
  analysis: analysis.prefault({}),
  review: path.optional().describe("The file that keeps edits made in review. Default review.json."),
  simulation: path.optional().describe("The folder of a run of repolar simulate, for the simulation page."),
  publish: z
    .strictObject({
      subjects: z.boolean().default(true).describe("False gives a site with no per-subject data."),
      covariates: z.array(z.string()).default([]).describe("Columns of the subject table to publish."),
    })
    .prefault({}),
});

export type StudyKeys = z.output<typeof studySchema>;
export type Where = z.output<typeof where>;

/** The JSON Schema of study.yaml, for editors. */
export function studyJsonSchema(): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(studySchema, { io: "input", target: "draft-7" });
}
