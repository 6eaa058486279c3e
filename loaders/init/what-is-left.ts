import { describeFault, type Fault } from "../../src/core/errors.js";
import { listSome } from "../../src/core/text.js";
import { isMissing } from "../text/table.js";
import type { DraftTable } from "./draft-table.js";
import { branchesOf, type TableMatch } from "./match-table.js";
import type { KeyValues } from "./new-study.js";
import { isMendable, type FoundRecording, type Survey } from "./survey.js";

const mostFaultKinds = 5;

/** The title, ages and sexes that a drafted study lacks, a sentence each. */
export function whatIsUnknown([, ...rows]: string[][], written: string, keys: KeyValues): string[] {
  const todo = keys.title ? [] : ["Give the study a title in study.yaml."];
  for (const [column, name] of [
    [2, "age"],
    [3, "sex"],
  ] as const) {
    const missing = rows.filter((row) => isMissing(row[column])).length;
    if (missing > 0)
      todo.push(`Fill in the ${name} in ${written}: ${missing} of ${rows.length} subjects have none.`);
  }
  return todo;
}

/** Says which folder was taken, if another has as many recordings that were all left out. */
export function choiceOfCopies({ recordings }: Survey, match: TableMatch | undefined): string[] {
  const used = new Set(match?.recordings.filter(Boolean));
  const branches = branchesOf(recordings);
  const usedFolders = new Set(branches.filter((_, at) => used.has(recordings[at])));
  const others = branches.filter((folder) => !usedFolders.has(folder));
  if (usedFolders.size !== 1 || others.length < used.size) return [];
  const rateHz = [...used][0]?.rateHz;
  const rate = rateHz ? ` (${rateHz} Hz)` : "";
  return [
    `The recordings in ${[...usedFolders]}${rate} are used, not those in ${listSome([...new Set(others)])}.`,
  ];
}

/** What the user has still to do to a drafted study, a sentence each. */
export function whatIsLeft(
  survey: Survey,
  match: TableMatch | undefined,
  { rows: [header, ...rows], idSource, written }: DraftTable & { written: string },
  keys: KeyValues,
): string[] {
  const todo = [...survey.unreadable.map(({ message }) => message), ...(match?.table.warnings ?? [])];
  todo.push(...whatIsUnknown([header, ...rows], written, keys));
  const faults = survey.recordings.flatMap(({ fault }) => fault ?? []);
  const kinds = new Map<string, Fault[]>();
  for (const fault of faults) {
    const kind = fault.mend ?? fault.cause.replace(/\(.*|\d+/g, "");
    const alike = kinds.get(kind) ?? [];
    alike.push(fault);
    kinds.set(kind, alike);
  }
  for (const alike of [...kinds.values()].slice(0, mostFaultKinds))
    todo.push(`${describeFault(alike[0])}${alike.length > 1 ? ` (${alike.length} recordings)` : ""}`);
  if (kinds.size > mostFaultKinds)
    todo.push(
      `In all, ${faults.length} recordings cannot be read yet; repolar analyze gives each one's reason.`,
    );
  const isBare = ({ leadNames, fault, file }: FoundRecording): boolean =>
    fault
      ? /\.(npy|h5|hdf5)\b/i.test(file) && isMendable(fault)
      : leadNames?.length === 12 && leadNames[11] === "12";
  if (!(keys.recordings as KeyValues | undefined)?.lead_names && survey.recordings.some(isBare))
    todo.push("If the files do not name their leads, list them in order as recordings.lead_names.");
  const hasLayout =
    header.includes("layout") || (keys.recordings as KeyValues | undefined)?.layout !== undefined;
  if (!hasLayout && survey.recordings.some(({ leadNames = [] }) => leadNames.length > 15)) {
    todo.push(
      `For torso maps, name the electrode layout as recordings.layout${survey.layouts.length > 0 ? `; ${survey.layouts[0]} may be that layout` : ""}.`,
    );
  }
  if (match) {
    const [unmatched, unlisted] = [
      match.recordings.length - rows.length,
      survey.recordings.length - new Set(match.recordings.filter(Boolean)).size,
    ];
    if (unmatched > 0)
      todo.push(
        `Rows of ${match.table.name} with no recording, or with several, were left out: ${unmatched}. Add any that you need.`,
      );
    if (unlisted > 0)
      todo.push(
        `Recordings that are not listed in ${match.table.name} were left out: ${unlisted}. Add any that you need.`,
      );
  } else if (survey.tables.length > 0) {
    todo.push(
      `${survey.tables[0].name} was not used. It needs a column, such as "id" or "file", that gives the path, file name or folder name of one recording in each row.`,
    );
  }
  if (idSource)
    todo.push(`The ids come from ${idSource} and will be published. Replace any that identifies a person.`);
  return todo;
}
