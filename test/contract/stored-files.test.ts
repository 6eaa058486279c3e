import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout, folderWith, readCsv, succeed } from "../support/cli.js";
import { beatCsv } from "../support/formula-cohort.js";
import { useSites } from "../support/sites.js";

const visit = useSites();

test("a study file, review file, edited pages and simulation run of format 1 open whole", async () => {
  const study = folderWith(Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((s) => [`s${s}.csv`, beatCsv(s)])));
  cpSync(join(checkout, "test/contract/format-1"), study, { recursive: true });
  const site = folderWith();
  await succeed(["build", study, "--out", site]);

  const rows = readCsv(site, "downloads/results.csv");
  expect(rows).toHaveLength(7);
  expect(rows[1]).toMatchObject({ sex: "female", qt_ms: "358.5", weight: "63", acceptable: "3" });
  expect(rows[2].reason).toContain("paced");
  expect(rows[3].point_set).not.toContain("e4");
  expect(rows[6]).toMatchObject({ role: "patient", arm: "ill", acceptable: "4" });

  const expected = {
    "mine.html": "Stored sample: 7 rows, T offset 460.5, vi-rr/",
    "vi-rr.html": "An analyst's own sentence.",
    "simulation.html": "--seed 5",
  };
  for (const [path, text] of Object.entries(expected)) {
    const { page, problems } = await visit(site, path);
    expect(await problems()).toEqual([]);
    expect(await page.locator("main").innerText()).toContain(text);
  }
});
