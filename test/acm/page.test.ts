import { join } from "node:path";
import { expect, test } from "vitest";
import { readCsv } from "../support/cli.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();

test("a control recomputes the page, which says so until the declared analysis is back", async () => {
  const rows = readCsv(join(await builtSite("demo"), "downloads", "results.csv")).filter(
    ({ acm_type }) => acm_type,
  );
  const { page, problems } = await visit("demo", "acm-sex.html");
  const changed = page.getByText("no longer shows the study's declared analysis");
  const typeOne = (column) => {
    const count = rows.filter((row) => row.acm_type !== "IV" && Number(row[column]) >= 75).length;
    return page.getByText(`maps, there are ${count} of type I,`);
  };
  await typeOne("acm_pct_r90").waitFor();
  expect(await changed.count()).toBe(0);

  await page.getByLabel("High r from").selectOption({ label: "0.8" });
  await changed.waitFor();
  await typeOne("acm_pct_r80").waitFor();
  await page.getByLabel("High r from").selectOption({ label: "0.9 (paper)" });
  await changed.waitFor({ state: "detached" });

  const women = rows.filter(({ sex }) => sex === "female").length;
  await page.getByLabel("Subset").selectOption({ label: `sex: female (${women})` });
  await page.getByText(`and has 0 men and ${women} women`).waitFor();
  expect(await page.locator("main").innerText()).not.toMatch(/NaN|undefined/);
  expect(await problems()).toEqual([]);
});
