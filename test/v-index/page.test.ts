import { expect, test } from "vitest";
import { describeWithShared } from "../support/shared.js";
import { useSites } from "../support/sites.js";

const visit = useSites();

test("the model panel follows its controls, and the demo fills the page", async () => {
  const { page, problems } = await visit("demo", "v-index.html");
  const status = page.locator("p[role=status]", { hasText: "The true spread" });
  await page.getByRole("spinbutton", { name: "Spread" }).fill("35");
  await status.filter({ hasText: "spread is 35.0 ms" }).waitFor();
  expect(Math.abs(Number(/(\d+)% of the latter/.exec(await status.innerText())[1]) - 100)).toBeLessThan(20);
  await page.getByRole("spinbutton", { name: "Beats" }).fill("10");
  await status.filter({ hasText: "there are only 10" }).waitFor();

  await page.getByRole("combobox", { name: "Lead" }).selectOption({ label: "E3" });
  for (const name of ["V-index over time", "RR series", "each chosen beat in lead E3"]) {
    await page.getByRole("img", { name }).waitFor();
  }
  expect(await problems()).toEqual([]);
});

describeWithShared("on the PTB recordings", () => {
  test("the page gives repeatability, marks a doubtful value, and shows why a subject has none", async () => {
    const { page, problems } = await visit("ptb", "v-index.html");
    const text = await page.locator("main").innerText();
    expect(text).toMatch(/The odd and the even beats, estimated separately, differ by a median of [\d.]+%/);
    expect(text).toContain("“control” minus “infarction”");
    const rows = await page.locator("tr", { hasText: "patient001" }).allInnerTexts();
    expect(rows).toEqual([
      expect.stringContaining("doubtful"),
      expect.stringContaining("displaced ST segment"),
    ]);
    await page.getByRole("combobox", { name: "Subject" }).selectOption({ label: "patient234: no value" });
    await page.getByText("has no V-index: fewer than 30 beats are stationary").waitFor();
    await page.getByRole("img", { name: "RR series" }).waitFor();
    expect(await problems()).toEqual([]);
  });
});
