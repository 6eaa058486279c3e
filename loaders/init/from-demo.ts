import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { listFiles } from "../files.js";
import { demoFolder } from "../study/demo-folder.js";
import { assertAbsent, studyFiles, writeNewFiles } from "./new-study.js";

/** Starts a study that holds the synthetic demo cohort. */
export async function initFromDemo(folder: string): Promise<void> {
  assertAbsent(folder, ["study.yaml", "subjects.csv"]);
  const demo = await demoFolder(undefined);
  const files = Object.fromEntries(listFiles(demo).map((file) => [file, readFileSync(join(demo, file))]));
  writeNewFiles(folder, { ...files, ...studyFiles(parse(files["study.yaml"].toString())) });
}
