/** The archives that come with a table of their records. */
import { join, posix } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import { creditOf, datasets, ptbXlGroup } from "../../fetch/datasets.js";
import { recordsIn } from "../../formats/index.js";
import { byStem, filesNamed, present, rowsOf, standardLeads, type Archive, type Row } from "./archive.js";

const header = /\.hea(?:\.gz)?$/;
const groupOf = (isControl: boolean): string => (isControl ? "control" : "patient");

export const ptbXl: Archive = {
  name: "PTB-XL",
  find: filesNamed(/^ptbxl_database\.csv$/),
  draft(download, table) {
    const rows = rowsOf(download, table, ["ecg_id", "patient_id", "age", "sex", "scp_codes", "filename_hr"]);
    if (!rows) return undefined;
    const headers = byStem(download.files, header);
    const fileOf = (path = ""): string | undefined => headers.get(posix.basename(path));
    const hasFast = rows.some((row) => fileOf(row.filename_hr));
    const subjects = rows.map(({ ecg_id: id, age, sex, filename_hr: fast, filename_lr: slow, ...rest }) => ({
      ...{ id, recording: fileOf(hasFast ? fast : slow), age, sex },
      ...rest,
      patient_id: rest.patient_id.replace(/\.0$/, ""),
      group: ptbXlGroup(rest.scp_codes),
    }));
    const { title } = datasets["ptb-xl"];
    return {
      ...present(subjects),
      table,
      keys: {
        title,
        credit: creditOf(datasets["ptb-xl"]),
        subjects: { person: "patient_id", sex: { male: 0, female: 1 } },
      },
      choices: [
        ...(hasFast ? ["The 500 Hz files are used, not their 100 Hz copies."] : []),
        "Sex 0 is male and 1 is female. Records with the code NORM are in the group control.",
      ],
      todo: hasFast
        ? []
        : ["Only the 100 Hz copies are here, which are too coarse for exact marks. Download records500."],
    };
  },
};

/** These count samples in the recorder's own median beat, which the archive does not hold. */
const museMarks = ["QOnset", "QOffset", "TOffset"];

export const chapman: Archive = {
  name: "Chapman-Shaoxing",
  find: filesNamed(/^Diagnostics\.(?:xlsx|csv)$/i),
  draft(download, table) {
    const rows = rowsOf(download, table, ["FileName", "Rhythm", "Beat", "PatientAge", "Gender"]);
    if (!rows) return undefined;
    const [raw, denoised] = [false, true].map((isDenoised) =>
      byStem(
        download.files.filter((file) => /denoised/i.test(file) === isDenoised),
        /\.csv(?:\.gz)?$/,
      ),
    );
    const files = rows.some((row) => raw.has(row.FileName)) ? raw : denoised;
    const subjects = rows.map(({ FileName: id, PatientAge: age, Gender: sex, ...rest }) => ({
      ...{ id, recording: files.get(id), age, sex },
      ...Object.fromEntries(Object.entries(rest).filter(([name]) => !museMarks.includes(name))),
      group: groupOf(rest.Rhythm === "SR" && rest.Beat === "NONE"),
    }));
    const found = present(subjects);
    const used = posix.dirname(found.subjects[0]?.recording ?? "");
    const [unused] = files === raw ? denoised.values() : [];
    return {
      ...found,
      table,
      keys: {
        title: "Chapman-Shaoxing",
        credit: datasets.chapman.paper,
        recordings: { unit: "uV", rate_hz: 500, lead_names: standardLeads },
      },
      choices: [
        `The files in ${used} are used${unused ? `, not their filtered copies in ${posix.dirname(unused)}` : ""}. They are in µV at 500 Hz.`,
        "Records with sinus rhythm (SR) and no finding are in the group control.",
      ],
      todo:
        files === raw
          ? []
          : ["Only the denoised copies are here, whose filters change the ST-T segment. Download ECGData."],
    };
  },
};

/** MIMIC-IV gives each patient's age in one year, and writes 91 for all who were then over 89. */
function mimicAge(patient: Row | undefined, time: string): string {
  const anchor = Number(patient?.anchor_age);
  const age = anchor + parseInt(time) - Number(patient?.anchor_year);
  return !(age >= 0) ? "" : anchor > 89 ? `>${age - 2}` : String(age);
}

export const mimic: Archive = {
  name: "MIMIC-IV-ECG",
  find: filesNamed(/^record_list\.csv(?:\.gz)?$/),
  draft(download, table) {
    const rows = rowsOf(download, table, ["subject_id", "study_id", "ecg_time", "path"]);
    if (!rows) return undefined;
    const headers = byStem(download.files, header);
    const [patientTable] = filesNamed(/^patients\.csv(?:\.gz)?$/)(download);
    const known = patientTable
      ? rowsOf(download, patientTable, ["subject_id", "gender", "anchor_age", "anchor_year"])
      : undefined;
    const patients = new Map(known?.map((patient) => [patient.subject_id, patient]));
    const subjects = rows.map(({ study_id: id, subject_id, ecg_time, path }) => ({
      id,
      recording: headers.get(posix.basename(path)),
      age: mimicAge(patients.get(subject_id), ecg_time),
      sex: patients.get(subject_id)?.gender ?? "",
      subject_id,
      ecg_time,
    }));
    return {
      ...present(subjects),
      table,
      keys: {
        title: "MIMIC-IV-ECG",
        credit: "Gow B et al. MIMIC-IV-ECG: Diagnostic Electrocardiogram Matched Subset. PhysioNet, 2023.",
        subjects: { person: "subject_id" },
        publish: known && { subjects: false },
      },
      choices: known
        ? [
            `Ages and sexes come from ${patientTable}. Access to it is restricted, so the site shows no single subject.`,
          ]
        : [],
      todo: known
        ? []
        : [
            "The ages and sexes are in MIMIC-IV. Put its patients.csv.gz in the --from folder and start the study again.",
          ],
    };
  },
};

export const sph: Archive = {
  name: "SPH",
  find: filesNamed(/^metadata\.csv$/),
  draft(download, table) {
    const rows = rowsOf(download, table, ["ECG_ID", "AHA_Code", "Patient_ID", "Age", "Sex"]);
    if (!rows) return undefined;
    const files = byStem(download.files, /\.h5(?:\.gz)?$/);
    const subjects = rows.map(({ ECG_ID: id, Age: age, Sex: sex, ...rest }) => ({
      ...{ id, recording: files.get(id), age, sex },
      ...rest,
      group: groupOf(rest.AHA_Code === "1"),
    }));
    return {
      ...present(subjects),
      table,
      keys: {
        title: "SPH (Shandong Provincial Hospital)",
        credit: "Liu H et al. Sci Data 2022, doi:10.1038/s41597-022-01403-5.",
        subjects: { person: "Patient_ID" },
        recordings: { unit: "mV", rate_hz: 500, lead_names: standardLeads },
      },
      choices: [
        "The 12 standard leads are in mV at 500 Hz. Normal ECGs (AHA code 1) are in the group control.",
      ],
    };
  },
};

export const code15: Archive = {
  name: "CODE-15",
  find: filesNamed(/^exams\.csv$/),
  draft(download, table) {
    const rows = rowsOf(download, table, ["exam_id", "age", "is_male", "patient_id"]);
    if (!rows) return undefined;
    const todo: string[] = [];
    // The files' own lists are believed, since the table's trace_file also names parts that were not downloaded.
    const recordings = new Map<string, string>();
    for (const file of filesNamed(/\.(?:hdf5|h5)(?:\.gz)?$/)(download)) {
      try {
        for (const id of recordsIn(join(download.folder, file), { displayName: file }))
          recordings.set(id, `${file}#${id}`);
      } catch (error) {
        if (!(error instanceof RepolarError)) throw error;
        todo.push(error.message);
      }
    }
    const subjects = rows.map(({ exam_id: id, age, is_male: sex, ...rest }) => ({
      ...{ id, recording: recordings.get(id), age, sex },
      ...rest,
      group: groupOf(/^(?:true|1)$/i.test(rest.normal_ecg)),
    }));
    return {
      ...present(subjects),
      table,
      keys: {
        title: "CODE-15%",
        credit:
          "Ribeiro AH et al. CODE-15%: a large scale annotated dataset of 12-lead ECGs, doi:10.5281/zenodo.4916206.",
        subjects: { person: "patient_id", sex: { male: ["True", 1], female: ["False", 0] } },
        recordings: { unit: "mV", rate_hz: 400, lead_names: standardLeads },
      },
      choices: [
        "Sex comes from is_male. Records with normal_ecg are in the group control.",
        "The 12 standard leads are taken to be in mV at 400 Hz. The archive's scale is in doubt, so do not compare its amplitudes with other studies'.",
      ],
      todo,
    };
  },
};
