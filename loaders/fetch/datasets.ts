/** The PhysioNet databases that `repolar fetch` knows, and how each becomes a study. */
import type { KeyValues } from "../init/new-study.js";
import { readTable } from "../text/table.js";
import { challengeFacts, commentsOf } from "./header-comments.js";

/** A record as a row of subjects.csv. `recording` is the path of its header in the database. */
export interface Candidate extends Record<string, string> {
  id: string;
  recording: string;
  age: string;
  sex: string;
  group: "control" | "patient";
}

export interface Archive {
  /** Every file of the database. */
  files: string[];
  /** The only ids that are wanted, if the user named some. */
  ids?: string[];
  /** Downloads a file of the database and returns its path. */
  get(file: string): Promise<string>;
}

export interface Dataset {
  /** Its folder under the base URL. */
  folder: string;
  title: string;
  /** What to cite, beside PhysioNet itself. */
  paper: string;
  licence: string;
  keys: KeyValues;
  /** One record for each person, since the statistics take subjects to be independent. */
  candidates(archive: Archive): AsyncIterable<Candidate>;
}

const physioNet = "From PhysioNet (Goldberger AL et al., Circulation 101(23):e215-e220, 2000).";
const openData = "Open Data Commons Attribution License 1.0";

const attribution = "Creative Commons Attribution 4.0";

export const citationOf = ({ paper }: Dataset): string => `${paper} ${physioNet}`;
export const creditOf = (dataset: Dataset): string => `${citationOf(dataset)} Licence: ${dataset.licence}.`;
export const ptbXlGroup = (codes: string): Candidate["group"] =>
  codes.includes("'NORM'") ? "control" : "patient";

async function rowsOf(path: string): Promise<Record<string, string>[]> {
  const { columns, rows } = await readTable(path, { delimiter: "," });
  return rows.map(({ cells }) =>
    Object.fromEntries(columns.map((name, index) => [name, cells[index].replace(/\s*\n\s*/g, "; ")])),
  );
}

const ptbXl: Dataset = {
  folder: "ptb-xl/1.0.3",
  title: "PTB-XL",
  paper:
    "Wagner P et al. PTB-XL, a large publicly available electrocardiography dataset. Sci Data 2020, doi:10.1038/s41597-020-0495-6.",
  licence: attribution,
  keys: { publish: { covariates: ["height", "weight"] } },
  async *candidates({ get }) {
    const patients = new Set<string>();
    for (const row of await rowsOf(await get("ptbxl_database.csv"))) {
      if (patients.has(row.patient_id)) continue;
      patients.add(row.patient_id);
      const { ecg_id: id, filename_hr: record, age, height, weight, scp_codes } = row;
      const sex = row.sex === "" ? "" : Number(row.sex) === 0 ? "male" : "female";
      yield {
        id,
        recording: `${record}.hea`,
        age,
        sex,
        group: ptbXlGroup(scp_codes),
        height,
        weight,
        scp_codes,
      };
    }
  },
};

const ludbFindings = [
  "Conduction abnormalities",
  "Extrasystolies",
  "Hypertrophies",
  "Cardiac pacing",
  "Ischemia",
  "Non-specific repolarization abnormalities",
  "Other states",
];

const ludb: Dataset = {
  folder: "ludb/1.0.1",
  title: "LUDB",
  paper:
    "Kalyakulina AI et al. LUDB: A New Open-Access Validation Tool for Electrocardiogram Delineation Algorithms. IEEE Access 8:186181-186190, 2020, doi:10.1109/ACCESS.2020.3029211.",
  licence: openData,
  // The headers' gains are not a calibration; this one is inferred from the amplitudes.
  keys: { recordings: { gain: 1000 }, publish: { covariates: ["rhythm"] } },
  async *candidates({ get }) {
    for (const row of await rowsOf(await get("ludb.csv"))) {
      const findings = ludbFindings.flatMap((column) => row[column] || []).join("; ");
      const group = /^Sinus \w+$/.test(row.Rhythms) && !findings ? "control" : "patient";
      yield {
        id: row.ID,
        recording: `data/${row.ID}.hea`,
        age: row.Age,
        sex: row.Sex,
        group,
        rhythm: row.Rhythms,
        findings,
      };
    }
  },
};

const ptb: Dataset = {
  folder: "ptbdb/1.0.0",
  title: "PTB Diagnostic ECG Database",
  paper:
    "Bousseljot R, Kreiseler D, Schnabel A. Biomedizinische Technik 40(S1):317, 1995, doi:10.13026/C28C71.",
  licence: openData,
  keys: { publish: { covariates: ["diagnosis"] } },
  async *candidates({ files, get }) {
    let previous: string | undefined;
    // This database has no table: what is known of a patient is in the header's comments.
    for (const recording of files.filter((file) => /^patient\d+\/[^/]+\.hea$/.test(file)).sort()) {
      const [id] = recording.split("/");
      if (id === previous) continue;
      previous = id;
      const comment = commentsOf(await get(recording));
      const diagnosis = comment("Reason for admission");
      yield {
        id,
        recording,
        age: comment("age"),
        sex: comment("sex"),
        group: diagnosis === "Healthy control" ? "control" : "patient",
        diagnosis,
      };
    }
  },
};

const chapman: Dataset = {
  folder: "ecg-arrhythmia/1.0.0",
  title: "Chapman-Shaoxing and Ningbo",
  paper: "Zheng J et al. Sci Data 7:48, 2020, doi:10.1038/s41597-020-0386-x.",
  licence: attribution,
  keys: {},
  async *candidates({ files, get, ids }) {
    const idOf = (file: string): string => /\/(JS\d+)\.hea$/.exec(file)?.[1] ?? "";
    // There is no table, so a header must be fetched to learn whether its record is wanted.
    const headers = files.filter((file) => idOf(file) && (!ids || ids.includes(idOf(file)))).sort();
    for (const recording of headers)
      yield { id: idOf(recording), recording, ...challengeFacts(await get(recording)) };
  },
};

export const datasets = { "ptb-xl": ptbXl, ludb, ptb, chapman };
