import { expect, test } from "vitest";
import { formatP, mannWhitney } from "../../src/core/stats/index.js";
import { readCsv } from "../support/cli.js";
import { describeWithShared } from "../support/shared.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();

test("the demo is never said to agree with a paper", async () => {
  const { page } = await visit("demo", "papers.html");
  const verdicts = await page.locator(".paper-verdict").allInnerTexts();
  expect(verdicts.length).toBeGreaterThan(30);
  expect(verdicts.join()).not.toContain("agrees");
  expect(await page.locator("main").innerText()).toMatch(
    /ST-T duration .* not significant but its printed figures give p = 0\.048/,
  );
});

test("Explore draws an outcome, its follow-up and repeats, and answers a reader's questions about them", async () => {
  // The equation must still fit the screen when its fonts come late.
  const prepare = (page) => page.route(/KaTeX_/, (route) => void setTimeout(() => route.continue(), 1000));
  const options = { colorScheme: "dark", viewport: { width: 390, height: 800 }, prepare };
  const { page, settled, problems } = await visit("trial", "explore.html", options);
  const [outcome, survival, within] = await page.locator(".explore-section").all();
  const choose = (label, option) => page.getByLabel(label, { exact: true }).selectOption({ label: option });
  for (const name of [
    /^Chance of/,
    /^ROC curves/,
    /^Kaplan–Meier/,
    /Log hazard ratio/,
    /person by person/,
    /Change in/,
  ])
    expect(await page.getByRole("img", { name }).count(), String(name)).toBe(1);
  expect(await page.locator(".changed-analysis").count()).toBe(0);
  expect(await survival.locator(".finding").innerText()).toMatch(
    /^The hazard .* rose with VI_min\. Caution: the hazards are not/,
  );
  expect(await survival.innerText()).toMatch(
    /good, unflagged recordings alone, the result is still significant.*in all recordings, p.*A tick marks/s,
  );

  await choose("Marker", "RR interval (ms)");
  await choose("Predictor", "Sex");
  await choose("Reference", "treatment = drug A");
  expect(await outcome.innerText()).not.toContain("unflagged");
  expect(await outcome.locator(".finding").innerText()).toContain("with RR interval");
  expect(await survival.innerText()).toContain("The hazard ratio of women to men");
  expect(await within.innerText()).toMatch(/was lower at .* than at treatment “drug A”/);
  await choose("Changing with", "RR interval (ms)");
  expect(await within.innerText()).toContain("Linear mixed model with random intercept and slope");
  expect(await page.locator(".changed-analysis").count()).toBe(3);
  await choose("Predictor", "VI_min (mV·ms)");
  expect(await survival.locator(".changed-analysis").count()).toBe(0);
  await settled();
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
  expect(await problems()).toEqual([]);
});

test("the gallery marks the two points at which the trial's sexes were made to differ", async () => {
  const { page } = await visit("trial", "gallery.html");
  expect(await page.locator(".map-test").innerText()).toMatch(
    /^The QRST maps differ significantly at 2 of 9 points/,
  );
  expect(
    await page
      .getByRole("img", { name: /^Difference of mean/ })
      .locator(".map-marked")
      .count(),
  ).toBe(2);
  await page.getByLabel(/^\s*Interval/).selectOption("qrs");
  expect(await page.locator(".map-test").innerText()).toContain("do not differ significantly");
  expect(await page.locator(".map-marked").count()).toBe(0);
});

describeWithShared("Explore on a real cohort with patients", () => {
  test("it answers a reader's questions from results.csv, and says that they are not the declared ones", async () => {
    const { page, settled, problems } = await visit("ptb-xl-all", "explore.html");
    const view = page.locator(".exploration");
    async function choose(choices) {
      for (const [name, label] of Object.entries(choices))
        await page.getByLabel(name, { exact: true }).selectOption({ label });
      await settled();
      return view.innerText();
    }
    expect(await view.innerText()).toMatch(/^VI_min .* patients .* controls/);
    expect(await page.getByRole("img", { name: /^ROC curves/ }).count()).toBe(3);

    const rows = readCsv(await builtSite("ptb-xl-all"), "downloads/results.csv");
    const qtOf = (sex) => rows.filter((row) => row.sex === sex && row.qt_ms).map((row) => Number(row.qt_ms));
    const bySex = await choose({ Measure: "QT interval (ms)", Against: "Sex", Test: "By ranks" });
    expect(bySex).toContain(`Mann–Whitney test, ${formatP(mannWhitney(qtOf("female"), qtOf("male")).p)}`);
    expect(await view.getByRole("img", { name: /^ROC curves/ }).count()).toBe(0);
    expect(bySex).toContain("no longer shows the study's declared analysis");

    expect(await choose({ Against: "RR interval (ms)" })).toContain("QT interval rose with RR interval");
    expect(await choose({ Measure: "ACM type", Against: "Sex" })).toContain("Cramér's V");
    expect(await problems()).toEqual([]);
  });
});
