import { measureSubject } from "../../loaders/analysis/measure-subject.js";
import { planSubjects } from "../../loaders/analysis/recordings.js";
import { readStudy } from "../../loaders/study/study.js";
import { written } from "./support.js";

/** Each subject's own measurement, without the cohort's statistics. `source` is a study, or a list of recordings. */
export async function measured(source, recordings = {}) {
  const table = () => `id,recording\n${source.map((path, row) => `${row},"${path}"\n`).join("")}`;
  const study = await readStudy(
    Array.isArray(source) ? written({ "study.yaml": "", "subjects.csv": table() }) : source,
  );
  Object.assign(study.keys.recordings, recordings);
  return (await planSubjects(study)).map((plan) => {
    const { outcome, detail } = measureSubject(plan.job);
    return { ...outcome, detail, plan };
  });
}
