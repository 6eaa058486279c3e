import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWfdb } from "../../loaders/formats/index.js";
import { analyse } from "../support/analyse.js";
import { folderWith } from "../support/cli.js";

/** 100 s with a beat every 900 ms, but for the first 35 s, when the electrodes are off. */
function lateStart() {
  const wave = (ms, centre, width) => Math.exp(-((((ms % 900) - centre) / width) ** 2));
  const leads = [0, 1, 2, 3].map((lead) => ({
    name: `e${lead}`,
    samplesMv: Float64Array.from({ length: 25_000 }, (_, sample) =>
      sample < 8750
        ? 0
        : Math.sin(lead + 0.3) * wave(4 * sample, 300, 18) + 0.3 * Math.cos(lead) * wave(4 * sample, 560, 50),
    ),
  }));
  return { rateHz: 250, startMs: 0, leads };
}

test("a long recording is measured in its first usable window, or where its manual marks are", async () => {
  const keys = "analysis: { v_index: { window_s: 30 } }";
  const study = folderWith({ "study.yaml": keys, "subjects.csv": "id,recording\na,a.hea" });
  writeWfdb(study, "a", lateStart());
  const [detected] = (await analyse(study)).rows;
  expect(detected).toMatchObject({
    status: "ok",
    notes: expect.stringMatching(/30 s that starts at [36]0 s/),
  });
  expect(detected.rr_ms).toBeCloseTo(900, 0);

  writeFileSync(
    join(study, "subjects.csv"),
    "id,recording,qrs_onset_ms,qrs_offset_ms,t_offset_ms\na,a.hea,72250,72350,72680",
  );
  const [manual] = (await analyse(study)).rows;
  expect(manual).toMatchObject({ qt_ms: 430, notes: expect.stringContaining("starts at 60 s") });
});
