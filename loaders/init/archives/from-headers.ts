/** The archives that have no table of their records. */
import { join, posix } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import { sha256OfFile } from "../../cache/hash.js";
import { creditOf, datasets } from "../../fetch/datasets.js";
import { challengeFacts, commentsOf } from "../../fetch/header-comments.js";
import { openRecording } from "../../formats/index.js";
import type { Demographics } from "../../formats/types.js";
import { idsOfFiles } from "../draft-table.js";
import { withoutExtension } from "../match-table.js";
import { filesNamed, rowsOf, type Archive, type Download } from "./archive.js";

/** A table that names the records and gives more than their codes is the user's own, and says more than the headers. */
function hasUsersTable(download: Download, records: string[]): boolean {
  const stemOf = (path: string): string => withoutExtension(posix.basename(path.replaceAll("\\", "/")));
  const stems = new Set(records.map(stemOf));
  return filesNamed(/^(?!REFERENCE).*\.(?:csv|tsv|xlsx)$/i)(download).some(
    // One that cannot be read may be such a table, and the general route says why.
    (file) =>
      rowsOf(download, file, [])?.some((row) => Object.values(row).some((cell) => stems.has(stemOf(cell)))) ??
      true,
  );
}

const headersOf = filesNamed(/\.hea$/);

export const challenge: Archive = {
  name: "a folder in the form of the PhysioNet Challenges",
  find(download) {
    const headers = headersOf(download);
    if (headers.length === 0) return [];
    const tried = [0, headers.length >> 1, headers.length - 1].map((at) =>
      commentsOf(join(download.folder, headers[at])),
    );
    const isChallenge = tried.every((comment) => comment("Dx") || comment("Chagas label"));
    return isChallenge && !hasUsersTable(download, headers) ? [headers[0]] : [];
  },
  draft(download) {
    // A record that was downloaded twice has the same header, checksums included.
    const seen = new Set<string>();
    const all = headersOf(download);
    const records = all.flatMap((recording) => {
      const path = join(download.folder, recording);
      const mark = `${posix.basename(recording)} ${sha256OfFile(path)}`;
      if (seen.has(mark)) return [];
      seen.add(mark);
      return [{ recording, ...challengeFacts(path) }];
    });
    const ids = idsOfFiles(records.map(({ recording }) => recording));
    const isChapman = records.every(({ recording }) => /(?:^|\/)JS\d{5}\.hea$/.test(recording));
    const sourceOf = (file: string): string => posix.dirname(file).replace(/(?:(?:^|\/)g?\d+)+$/, "") || ".";
    const sources = new Set(records.map(({ recording }) => sourceOf(recording)));
    const copies = all.length - records.length;
    return {
      subjects: records.map((record, row) => ({
        id: ids[row],
        ...record,
        ...(sources.size > 1 && { source: sourceOf(record.recording) }),
      })),
      keys: isChapman
        ? { title: datasets.chapman.title, credit: creditOf(datasets.chapman) }
        : { title: "PhysioNet Challenge ECGs" },
      choices: [
        isChapman
          ? `The records are those of ${datasets.chapman.title}.`
          : "The headers do not say which records belong to the same person, or whom to credit.",
        "Records whose only code is sinus rhythm are in the group control.",
        ...(copies > 0 ? [`Second copies of a record were left out: ${copies}.`] : []),
      ],
    };
  },
};

/** The participant, the field of the resting ECG, the visit and a count. */
const biobankName = /^(\d+)_20205_(\d+)_\d+(?=\.xml(?:\.gz)?$)/;

function demographicsOf(path: string): Demographics {
  try {
    return openRecording(path);
  } catch (error) {
    // The analysis gives the reason.
    if (error instanceof RepolarError) return {};
    throw error;
  }
}

export const ukBiobank: Archive = {
  name: "UK Biobank's resting ECGs",
  find(download) {
    const files = filesNamed(biobankName)(download);
    return files.length === 0 || hasUsersTable(download, files) ? [] : [files[0]];
  },
  draft(download) {
    const files = filesNamed(biobankName)(download);
    const ids = idsOfFiles(files);
    const subjects = files.map((recording, row) => {
      const [, eid = "", visit = ""] = biobankName.exec(posix.basename(recording)) ?? [];
      const { age = "", sex = "" } = demographicsOf(join(download.folder, recording));
      return { id: ids[row], recording, age: String(age), sex, eid, visit };
    });
    return {
      subjects,
      keys: { title: "UK Biobank", subjects: { person: "eid" }, publish: { subjects: false } },
      choices: ["The ids hold the participants' numbers, so the site shows no single subject."],
    };
  },
};
