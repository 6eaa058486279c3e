import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sampleCorrelation } from "simple-statistics";
import { beforeAll, expect, test } from "vitest";
import { wellSpread } from "../../bench/well-spread.js";
import { planSubjects } from "../../loaders/analysis/recordings.js";
import { denseBeat } from "../../loaders/learn/dense-beats.js";
import { learnFromStudy } from "../../loaders/learn/index.js";
import { readStudy } from "../../loaders/study/study.js";
import { chooseProjection, integralMaps, mapMeasures } from "../../src/core/maps/index.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, repolar, succeed } from "../support/cli.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { namesOf } from "./torsos.js";

function expectAlike(maps, wanted) {
  for (const interval of ["qrs", "stt", "qrst"]) {
    expect(sampleCorrelation([...maps[interval]], [...wanted[interval]])).toBeGreaterThanOrEqual(0.95);
  }
}

describeWithShared("three real torso recordings", () => {
  let study, beats;
  beforeAll(async () => {
    study = await readStudy(sharedPath("data/torso"));
    beats = (await planSubjects(study)).map(denseBeat);
  });

  test("the ST-T maximum lies on the left front of the chest", () => {
    expect(beats).toHaveLength(3);
    for (const { beat, marks, projection } of beats) {
      const { row, column } = mapMeasures(
        integralMaps(beat, marks, projection).stt,
        projection.pointSet,
      ).maximum;
      expect([5, 6, 7]).toContain(column);
      expect([4, 5, 6, 7, 8]).toContain(row);
    }
  });

  test("maps from 24 well-spread electrodes correlate at least 0.95 with maps from all", () => {
    for (const { beat, marks, projection, layout: all } of beats) {
      const layout = wellSpread(all, all[0], 24);
      const few = chooseProjection({ leadNames: namesOf(layout), layout, beat });
      expectAlike(integralMaps(beat, marks, few), integralMaps(beat, marks, projection));
    }
  });

  test("their front electrodes alone give no full map", () => {
    for (const { layout: all } of beats) {
      const layout = all.filter(({ yMm }) => yMm <= 0);
      expect(chooseProjection({ leadNames: namesOf(layout), layout }).ok).toBe(false);
    }
  });

  test("repolar learn writes a matrix for front electrodes that a study can name, and overwrites nothing", async () => {
    const { beat, marks, projection, layout } = beats[0];
    const front = wellSpread(
      layout.filter(({ yMm }) => yMm < 0),
      layout[20],
      24,
    );
    const lines = front.map(({ lead, xMm, yMm, zMm }) => [lead, xMm, yMm, zMm].join());
    const folder = folderWith({
      "front.csv": ["lead,x_mm,y_mm,z_mm", ...lines].join("\n"),
      "beat.csv": readFileSync(sharedPath("data/torso/dalhousie-infarct.csv")),
      "subjects.csv": "id,recording\na,beat.csv\n",
      "study.yaml": "recordings: {unit: mV, layout: system/layout.csv, transfer: system/transfer.csv}\n",
    });
    const command = [
      "learn",
      sharedPath("data/torso"),
      "--layout",
      join(folder, "front.csv"),
      "--out",
      join(folder, "system"),
    ];
    expect((await succeed(command)).stderr).toMatch(/Learned 24 leads from 3 subjects[^]*QRST +0\.9/);
    expect(readCsv(folder, "system", "transfer.csv")).toHaveLength(150);
    const [cohort] = (await analyse(folder)).cohorts;
    expectAlike(cohort.subjects[0].integrals, integralMaps(beat, marks, projection));

    writeFileSync(join(folder, "system", "layout.csv"), "mine");
    expect(await repolar(command)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/exists already/),
    });
    expect(readFileSync(join(folder, "system", "layout.csv"), "utf8")).toBe("mine");
  });

  test("recordings no denser than the sites are not learned from", async () => {
    await expect(learnFromStudy(study, { sites: 101 })).rejects.toThrow(/3 to 100/);
    const sparse = { ...study, subjects: study.subjects.slice(1, 2) };
    await expect(learnFromStudy(sparse, { sites: 64 })).rejects.toThrow(
      /no subject is suitable for learning/,
    );
  });
});
