import { recordingRows, reportedRows } from "../../core/cohort/people.js";
import { unpackRows, type PackedRows } from "../../core/cohort/site-index.js";
import type { Cohort } from "../../core/cohort/subject.js";
import { findingsOf } from "../../core/reports/finding.js";
import { restrict } from "../../core/reports/restrict.js";
import { evaluateModule } from "../../core/reports/run.js";
import { runChecked } from "../../core/reports/sound.js";
import { fetchOrFail, fetchPacked } from "../common/fetch-packed.js";
import { answerInWorker } from "./background.js";
import type { ReportRequest } from "./rerun.js";

answerInWorker(
  async ({ name, urls, info, settings, choice: { subset, rule, noiseFloor } }: ReportRequest) => {
    const [code, cohort, packed] = await Promise.all([
      fetchOrFail(urls.module).then((response) => response.text()),
      fetchPacked<Cohort | undefined>(urls.cohort),
      fetchPacked<PackedRows>(urls.rows),
    ]);
    if (!cohort) throw new Error("the site has no maps");
    const all = unpackRows(packed);
    const [rows, recordings] = [reportedRows(all, info), recordingRows(all, info)];
    const source = { ...info, cohort, rows, recordings, settings, choices: { rule, noiseFloor } };
    const report = runChecked(evaluateModule(code), restrict(source, subset));
    return { ...report, findings: findingsOf(name, report) };
  },
);
