/** The page's sentences on who was analysed and what their maps look like. */
import type { Cohort } from "../../cohort/subject.js";
import { gridPlace, landmarkColumns } from "../../maps/grid.js";
import type { PointSet } from "../../maps/map-types.js";
import { mapMeasures } from "../../maps/measures.js";
import { summarise } from "../../stats/index.js";
import { counted, meanAndSd } from "./prose.js";
import { meanOf } from "./results.js";
import { bySex, type AcmSubject } from "./subjects.js";

/** Names a point as a reader would look for it. */
function nameOfPoint({ kind, names }: PointSet, index: number): string {
  if (kind !== "grid") return names[index];
  const { row, column } = gridPlace(index);
  const side = column > landmarkColumns.sternum && column < landmarkColumns.spine ? "left" : "right";
  const face = ["front", "side", "back"][Math.sign(column - landmarkColumns.leftMidAxillary) + 1];
  return `row ${row}, column ${column} (${side} ${face})`;
}

export function whyNoMaps({ subjects }: Cohort): string {
  if (subjects.length === 0) return "There are no subjects, and so no autocorrelation maps.";
  if (subjects.some(({ acm }) => acm?.ok)) return "The noise floor leaves no subject enough maps.";
  const failed = subjects.find(({ acm }) => acm)?.acm;
  if (failed && !failed.ok) return `No subject has an autocorrelation map; for the first, ${failed.reason}.`;
  return "Autocorrelation maps need recordings, and this study has only ready-made integral maps.";
}

export function cohortProse(cohort: Cohort, subjects: AcmSubject[]): string {
  const [men, women] = bySex(subjects).map(({ length }) => length);
  const unknown = subjects.length - men - women;
  const without = cohort.subjects.length - subjects.length;
  const ages = summarise(subjects.map(({ age }) => age));
  const patients = cohort.hasControls ? cohort.subjects.filter(({ isControl }) => !isControl).length : 0;
  return [
    `The analysis covers ${counted(subjects.length, "subject")}: ${counted(men, "man", "men")} and ${counted(women, "woman", "women")}`,
    unknown > 0 && `, and ${unknown} of unknown sex, left out of the comparisons`,
    ". ",
    ages.ok && `Age${ages.missing > 0 ? `, known for ${ages.n},` : ""} was ${meanAndSd(ages, 1)} years. `,
    without > 0 && `${counted(without, "other has", "others have")} no autocorrelation map. `,
    patients > 0 &&
      `The cohort includes ${counted(patients, "patient")}, whereas the paper studied only healthy people.`,
  ]
    .filter(Boolean)
    .join("")
    .trim();
}

export function patternProse({ pointSet }: Cohort, subjects: AcmSubject[]): string {
  const mean = meanOf(subjects.map(({ sttMap }) => sttMap));
  const { maximum, minimum } = mapMeasures(mean, pointSet);
  const positive = mean.filter((value) => value > 0).length;
  return `The mean ST-T integral map was positive at ${positive} of ${mean.length} points, with its maximum at ${nameOfPoint(pointSet, maximum.index)} and its minimum at ${nameOfPoint(pointSet, minimum.index)}.`;
}
