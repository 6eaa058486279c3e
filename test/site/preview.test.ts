import { writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { writeNested } from "../../loaders/files.js";
import { folderWith, startPreview } from "../support/cli.js";
import { beatCsv, formulaCohort } from "../support/formula-cohort.js";
import { useSites } from "../support/sites.js";

const visit = useSites();
const files = formulaCohort();
const pageShowing = (label) => `# Mine

\`\`\`js
import { loadStudy } from "repolar/components";
const study = await loadStudy(FileAttachment("data/study.json"));
const loaded = await FileAttachment("count.json").json();
\`\`\`

${label}: \${study.subjects.filter((subject) => subject.status === "ok").length} included, \${loaded} by the loader.
`;
const loader = `import { readFileSync } from "node:fs";
console.log(readFileSync(process.env.REPOLAR_RESULTS + "/results.csv", "utf8").match(/,ok,/g).length);`;
let study, preview;

beforeAll(async () => {
  study = folderWith({ ...files, "pages/count.json.js": loader });
  preview = await startPreview(study);
});
afterAll(() => preview.stop());

test("a preview follows edits to a page, a recording and the study file, and shows no stale numbers", async () => {
  writeNested(join(study, "pages/mine.md"), pageShowing("First"));
  await expect
    .poll(async () => (await fetch(`${preview.url}mine.html`)).status, { timeout: 60_000 })
    .toBe(200);
  const { page, problems } = await visit(preview.url, "mine.html");
  expect(await problems()).toEqual([]);
  const shows = (text) =>
    expect.poll(() => page.locator("main").innerText().catch(String), { timeout: 60_000 }).toMatch(text);
  await shows("First: 8 included, 8 by the loader");

  writeFileSync(join(study, "pages/mine.md"), pageShowing("Second"));
  await shows("Second: 8 included");
  writeFileSync(join(study, "s2.csv"), "broken");
  await shows("Second: 7 included, 7 by the loader");
  writeFileSync(join(study, "s2.csv"), beatCsv(2, 1.1));
  await shows("Second: 8 included");
  expect(preview.output.stderr.match(/\d+(?= measured)/g)).toEqual(["8", "1", "1"]);

  writeFileSync(join(study, "study.yaml"), "titel: x");
  await shows('Did you mean "title"?');
  writeFileSync(join(study, "study.yaml"), files["study.yaml"]);
  await shows("Second: 8 included");
});

test("a preview listens on loopback and answers only its own pages", async () => {
  expect(preview.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const status = (path, headers) =>
    new Promise((resolve) =>
      get(preview.url + path, { headers }, (reply) => resolve(reply.resume().statusCode)),
    );
  expect(await status("downloads/results.csv")).toBe(200);
  expect(await status("downloads/results.csv", { Host: "elsewhere.example" })).toBe(403);
  expect(await status("_repolar/review", { Origin: "http://elsewhere.example" })).toBe(403);
  expect(await status("%E0%A4%A")).toBe(400);
});
