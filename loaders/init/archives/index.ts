/** Knows the large public archives as they are downloaded, without opening their many recordings. */
import { join, posix } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import { list } from "../../../src/core/text.js";
import { openRecording, type ReadOptions } from "../../formats/index.js";
import { splitRecord } from "../../text/input-file.js";
import { withoutExtension } from "../match-table.js";
import type { KeyValues } from "../new-study.js";
import { hasSignalExtension, noRecordingError } from "../survey.js";
import type { ArchiveDraft, Download } from "./archive.js";
import { challenge, ukBiobank } from "./from-headers.js";
import { chapman, code15, mimic, ptbXl, sph } from "./with-tables.js";

export interface RecognisedArchive extends ArchiveDraft {
  name: string;
}

const archives = [ptbXl, chapman, mimic, sph, code15, challenge, ukBiobank];
const mostTried = 20;

/** Opens recordings from all over the table, until one can be read. */
function requireReadable({ folder }: Download, { subjects, keys }: ArchiveDraft): void {
  const { unit, rate_hz: rateHz, lead_names: leadNames } = (keys.recordings ?? {}) as KeyValues;
  const step = Math.ceil(subjects.length / mostTried);
  let first: RepolarError | undefined;
  for (let row = 0; row < subjects.length; row += step) {
    const { recording } = subjects[row];
    try {
      const options = { unit, rateHz, leadNames, displayName: recording } as ReadOptions;
      return void openRecording(join(folder, recording), options);
    } catch (error) {
      if (!(error instanceof RepolarError)) throw error;
      first ??= error;
    }
  }
  throw noRecordingError(first?.fault);
}

/** Files beside the archive's folder, or of another format in a folder that has no table. */
function recordingsOutside({ files }: Download, { table, subjects }: ArchiveDraft): string[] {
  const used = new Set(subjects.map(({ recording }) => withoutExtension(splitRecord(recording).container)));
  const home = table && posix.dirname(table);
  const isInside = (file: string): boolean =>
    home ? home === "." || file.startsWith(`${home}/`) : /\.(?:hea|mat)$/.test(file);
  return files.filter(
    (file) => hasSignalExtension(file) && !used.has(withoutExtension(file)) && !isInside(file),
  );
}

/** The draft of the archive that a folder holds, if it holds one. */
export function draftArchive(download: Download): RecognisedArchive | undefined {
  const drafts = archives.flatMap(({ name, find, draft }) =>
    find(download).flatMap((file) => {
      const drafted = draft(download, file);
      return drafted ? [{ ...drafted, name, file }] : [];
    }),
  );
  const withRecords = drafts.filter(({ subjects }) => subjects.length > 0);
  if (withRecords.length > 1) {
    throw new RepolarError({
      cause: `The --from folder holds several archives: ${list(withRecords.map(({ name, file }) => `${name} (${file})`))}`,
      mend: "Give it the folder of one.",
    });
  }
  const [archive] = withRecords;
  if (!archive) return undefined;
  requireReadable(download, archive);
  const groups = new Set(archive.subjects.map(({ group }) => group));
  if (groups.size === 2) archive.keys.controls = { where: { group: "control" } };
  else if (!groups.has("control"))
    archive.choices.push("No record is known to be normal, so everyone serves as a control.");
  const outside = recordingsOutside(download, archive);
  if (outside.length > 0)
    archive.choices.push(
      `Recordings outside the archive, such as ${outside[0]}, were left out: ${outside.length}.`,
    );
  return archive;
}
