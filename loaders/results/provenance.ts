import { existsSync } from "node:fs";
import { extname } from "node:path";
import type { Provenance } from "../../src/core/cohort/provenance.js";
import type { Analysis } from "../analysis/analyse.js";
import { analysisFingerprint, dependencyVersions } from "../cache/fingerprint.js";
import { sha256, sha256OfFile } from "../cache/hash.js";
import { packageVersion } from "../package-paths.js";

/** What follows a dot can also be a surname, or the date in a DICOM identifier. */
const extensionOf = (path: string): string => (/^\.[a-z]\w{0,3}$/i.test(extname(path)) ? extname(path) : "");

function studyInputs({ study, mapFiles, ownMeasures, ownReports }: Analysis): Provenance["inputs"] {
  const files = {
    "study file": study.file?.path,
    "subject table": study.table.path,
    maps: study.maps?.path,
    review: study.reviewPath,
  };
  const inputs = Object.entries(files).flatMap(([role, path]) =>
    path && existsSync(path) ? [{ role, sha256: sha256OfFile(path) }] : [],
  );
  inputs.push(...mapFiles);
  for (const { measures, files } of ownMeasures) {
    const role = `measure ${measures.map(({ column }) => column).join(", ")}`;
    const [file, ...imported] = files.map((read) => read.sha256);
    inputs.push({ role, sha256: file });
    // In the order of the hashes, which does not depend on where the files lie.
    if (imported.length > 0)
      inputs.push({ role: `imports of ${role}`, sha256: sha256(imported.sort().join("\n")) });
  }
  return [...inputs, ...ownReports.map(({ name, sha256 }) => ({ role: `analysis for ${name}`, sha256 }))];
}

/** What went into the results. It holds no path, file name or time, so the same inputs give the same record. */
export function provenanceOf(analysis: Analysis, { perSubject }: { perSubject: boolean }): Provenance {
  const { study, store } = analysis;
  const { recordings: reading, subjects, controls } = study.keys;
  const recordings = study.subjects.flatMap(({ id }, row) =>
    store.inputsOf(row).map(({ path, sha256 }) => ({ id, extension: extensionOf(path), sha256 })),
  );
  return {
    versions: {
      repolar: packageVersion,
      code_sha256: analysisFingerprint(),
      node: process.versions.node,
      libraries: dependencyVersions(),
    },
    settings: {
      analysis: study.keys.analysis,
      recordings: {
        rate_hz: reading.rate_hz,
        unit: reading.unit,
        gain: reading.gain,
        high_pass_hz: reading.high_pass_hz,
        high_pass_zero_phase: reading.high_pass_zero_phase,
        invert_high_pass: reading.invert_high_pass,
        annotations: reading.annotations,
        leads_in: reading.leads_in,
        lead_names: reading.lead_names,
        leads: reading.leads,
        reference: reading.reference,
      },
      sex: subjects.sex,
      person: subjects.person,
      per_person: subjects.person === undefined ? undefined : (subjects.per_person ?? "first"),
      // A condition may list subjects by id.
      ...(perSubject && { where: subjects.where, controls: controls?.where }),
    },
    inputs: [
      ...studyInputs(analysis),
      { role: "all recordings", sha256: sha256(recordings.map((file) => file.sha256).join("\n")) },
    ],
    recordings: perSubject ? recordings : undefined,
  };
}
