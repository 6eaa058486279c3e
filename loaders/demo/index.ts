import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { csvLine } from "../../src/core/csv.js";
import { gridTorso, type Torso } from "../../src/core/simulation/surface/torso.js";
import { packagePath } from "../package-paths.js";
import { writeWfdb } from "../formats/wfdb/write.js";
import { demoPeople } from "./people.js";
import { recordPerson } from "./recording.js";

function readData(path: string): string {
  return readFileSync(packagePath("data", path), "utf8");
}

const layoutPath = "layouts/torso-24.csv";

/** The demo's body, with an electrode at each place of the built-in 24-lead layout. */
export function demoTorso(): Torso {
  const rows = csvParse<"lead" | "row" | "column">(readData(layoutPath));
  return gridTorso(rows.map(({ lead, row, column }) => ({ lead, row: Number(row), column: Number(column) })));
}

/** Writes the synthetic cohort as an ordinary study. The files are the same every time. */
export function writeDemoStudy(folder: string): void {
  const recordingsFolder = join(folder, "recordings");
  mkdirSync(recordingsFolder, { recursive: true });
  const torso = demoTorso();
  const rows = demoPeople().map((person) => {
    writeWfdb(recordingsFolder, person.id, recordPerson(person, torso).recording, {
      comments: ["Synthetic data, made by the repolar demo."],
    });
    return [person.id, `recordings/${person.id}.hea`, person.age, person.sex];
  });
  writeFileSync(
    join(folder, "subjects.csv"),
    [["id", "recording", "age", "sex"], ...rows].map(csvLine).join(""),
  );
  writeFileSync(join(folder, "layout.csv"), readData(layoutPath));
  writeFileSync(join(folder, "study.yaml"), readData("demo/study.yaml"));
}
