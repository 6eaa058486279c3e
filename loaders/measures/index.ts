/** Finds, compiles and checks the measures in a study's measures/ folder. */
import { join } from "node:path";
import { personColumns } from "../../src/core/cohort/people.js";
import { fixedColumns } from "../../src/core/cohort/result-columns.js";
import type { Cohort } from "../../src/core/cohort/subject.js";
import { RepolarError } from "../../src/core/errors.js";
import { builtInMeasures } from "../../src/core/measures/list.js";
import type { MeasureLabels } from "../../src/core/measures/measure.js";
import { listFiles } from "../files.js";
import { bundleStudyFile, type Bundle } from "../study/bundle.js";
import type { Study } from "../study/study.js";
import { defaultExportOf, type MeasureModule } from "./run.js";

/** One file of measures/. */
export interface OwnMeasures {
  module: MeasureModule;
  files: Bundle["files"];
  measures: MeasureLabels[];
}

const folderName = "measures";
const example =
  'Write: export default { column: "my_index", label: "my index", compute: ({ integrals }) => ... }';

const filesIn = (studyFolder: string): string[] =>
  listFiles(join(studyFolder, folderName), (name) => name.startsWith(".") || name === "node_modules");

/** What the latest compilation of each study's measures read. */
const lastRead = new Map<string, Set<string>>();

/** The paths to watch for a change to a study's own measures: their folder, its files, and all that they import. */
export function ownMeasureFiles(studyFolder: string): string[] {
  const folder = join(studyFolder, folderName);
  const inside = filesIn(studyFolder).map((file) => join(folder, file));
  return [...new Set([folder, ...inside, ...(lastRead.get(studyFolder) ?? [])])].sort();
}

const isDeclaration = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && ("column" in value || "compute" in value);

function labelsOf(declared: unknown, file: string): MeasureLabels {
  if (!isDeclaration(declared))
    throw new RepolarError({
      file,
      cause: "its default export is not a measure or a list of them",
      mend: example,
    });
  const { column, compute, digits } = declared;
  if (typeof column !== "string" || !/^[a-z]\w{0,63}$/i.test(column) || column in Object.prototype) {
    throw new RepolarError({
      file,
      cause: typeof column === "string" ? `"${column}" cannot name a column` : "a measure has no column",
      mend: 'Give a name of letters, digits and underscores that starts with a letter, such as column: "t_area_mv_ms".',
    });
  }
  const fail = (cause: string, mend: string): never => {
    throw new RepolarError({ file, place: `measure ${column}`, cause, mend });
  };
  if (typeof compute !== "function") fail("compute is not a function", example);
  if (digits !== undefined && !(Number.isInteger(digits) && Number(digits) >= 0 && Number(digits) <= 15))
    fail("digits is not a whole number from 0 to 15", "Give the decimal places that pages should show.");
  const [label, unit, meaning, reference] = ["label", "unit", "meaning", "reference"].map((key) => {
    const text = declared[key] ?? "";
    return typeof text === "string"
      ? text.trim() || undefined
      : fail(`${key} is not text`, "Put it in quotes.");
  });
  return { column, label: label ?? column, unit, digits: digits as number | undefined, meaning, reference };
}

/** Spreadsheets and databases do not tell names apart by letter case. */
function assertNoClash(own: OwnMeasures[], { covariates, keys }: Study): void {
  const owners = new Map<string, string>();
  for (const name of covariates) owners.set(name.toLowerCase(), "a published column of the subject table");
  const ofPeople = keys.subjects.person === undefined ? [] : personColumns;
  for (const name of [...fixedColumns, ...ofPeople, ...builtInMeasures.map(({ column }) => column)])
    owners.set(name, "one of repolar's own columns");
  for (const { module, measures } of own) {
    for (const { column } of measures) {
      const owner = owners.get(column.toLowerCase());
      if (owner) {
        const cause = `the column "${column}" has the name of ${owner}`;
        throw new RepolarError({
          file: module.displayName,
          cause,
          mend: "Give this measure another column.",
        });
      }
      owners.set(column.toLowerCase(), `a measure in ${module.displayName}`);
    }
  }
}

/** The study's own measures, in the order of their files' names. Reading them runs the study's code. */
export async function readOwnMeasures(study: Study): Promise<OwnMeasures[]> {
  const { folder } = study;
  const read = new Set<string>();
  lastRead.set(folder, read);
  const bundles: Omit<OwnMeasures, "measures">[] = [];
  for (const name of filesIn(folder)) {
    if (!/^[^/]+\.m?[jt]s$/.test(name) || /\.(d|test)\.m?[jt]s$/.test(name)) continue;
    const file = { path: join(folder, folderName, name), displayName: `${folderName}/${name}` };
    const onRead = (path: string): void => void read.add(path);
    const { files, ...bundle } = await bundleStudyFile(file, folder, { format: "cjs", onRead });
    bundles.push({ module: { ...file, ...bundle }, files });
  }
  const imported = new Set(bundles.flatMap(({ files }) => files.slice(1).map(({ path }) => path)));
  const own = bundles.flatMap(({ module, files }) => {
    const declared = [defaultExportOf(module)].flat();
    const isHelper = imported.has(files[0].path) && !declared.some(isDeclaration);
    return isHelper
      ? []
      : { module, files, measures: declared.map((one) => labelsOf(one, module.displayName)) };
  });
  assertNoClash(own, study);
  return own;
}

/** A warning for each measure that threw or returned nonsense, since an empty cell is easily overlooked. */
export function ownMeasureWarnings(own: OwnMeasures[], cohorts: Cohort[]): string[] {
  const subjects = cohorts.flatMap((cohort) => cohort.subjects);
  return own.flatMap(({ module, measures }) =>
    measures.flatMap(({ column }) => {
      const failed = subjects.filter(({ whyEmpty }) => whyEmpty[column]?.startsWith(module.displayName));
      if (failed.length === 0) return [];
      const [{ id, whyEmpty }] = failed;
      return `The measure ${column} failed for ${failed.length} of ${subjects.length} subjects. For subject ${id}, ${whyEmpty[column].replace(/\.?$/, ".")}`;
    }),
  );
}
