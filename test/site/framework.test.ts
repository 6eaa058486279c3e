/** The repository as a Framework project: its own commands, and its data loaders. */
import { execFile, spawn } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, inject, onTestFinished, test } from "vitest";
import { listFiles } from "../../loaders/files.js";
import { readStudy } from "../../loaders/study/study.js";
import { checkout, folderWith, readCsv } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();
const { scripts } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const observable = join(checkout, "node_modules/@observablehq/framework/dist/bin/observable.js");
const environment = (study) => ({
  ...process.env,
  REPOLAR_STUDY: study,
  REPOLAR_CACHE: join(inject("scratch"), "cache"),
});

/** A folder in which Framework finds the checkout's configuration, so that the checkout's own site/ is left alone. */
function projectFolder() {
  const folder = folderWith();
  symlinkSync(join(checkout, "observablehq.config.ts"), join(folder, "observablehq.config.ts"));
  return folder;
}

const npmRunBuild = (study, cwd) =>
  promisify(execFile)(process.execPath, [observable, "build"], { cwd, env: environment(study) });

test("npm run dev and npm run build are Framework's own commands", () => {
  expect(scripts).toMatchObject({ dev: "observable preview", build: "observable build" });
});

describeWithShared("npm run build on 78 real subjects", () => {
  test("gives the files of repolar build, follows a recording and the table, and leaves the site whole if it fails", async () => {
    const [study, cwd] = [folderWith(), projectFolder()];
    cpSync(sharedPath("data/ptb-xl"), study, { recursive: true });
    for (const file of ["", ...readdirSync(study, { recursive: true })]) chmodSync(join(study, file), 0o700);
    const [ours, site] = [await builtSite("ptb-xl"), join(cwd, "site")];
    await npmRunBuild(study, cwd);
    expect(listFiles(site)).toEqual(listFiles(ours));
    const content = (folder, file) =>
      readFileSync(join(folder, file), "latin1").replace(/"lastModified":\d+/g, "");
    expect(listFiles(ours).filter((file) => content(ours, file) !== content(site, file))).toEqual([]);
    const before = readCsv(site, "downloads/results.csv");
    expect(before).toHaveLength(78);

    const { subjects, table } = await readStudy(study);
    const header = `${subjects[0].recording.path}.hea`;
    writeFileSync(header, readFileSync(header, "utf8").replaceAll(" 1000.0(", " 500.0("));
    const lines = readFileSync(table.path, "utf8").split("\n");
    writeFileSync(table.path, lines.toSpliced(subjects[1].line - 1, 1).join("\n"));
    await npmRunBuild(study, cwd);
    expect(Number(readCsv(site, "downloads/results.csv")[0].t_max_mv)).toBeCloseTo(2 * before[0].t_max_mv, 9);
    expect(await (await visit(site)).page.locator("main").innerText()).toContain(
      "selects 77 of the table's 340",
    );

    appendFileSync(join(study, "study.yaml"), "\ntitel: x\n");
    await expect(npmRunBuild(study, cwd)).rejects.toThrow('Did you mean "title"?');
    expect(readdirSync(cwd).sort()).toEqual(["observablehq.config.ts", "site"]);
    expect(existsSync(join(site, "index.html"))).toBe(true);
  });
});

test("npm run dev serves the study, follows its analysis module, and answers only its own pages", async () => {
  const study = folderWith(formulaCohort());
  const parameters = [observable, "preview", "--no-open", "--port", String(20_000 + (process.pid % 10_000))];
  const child = spawn(process.execPath, parameters, { cwd: projectFolder(), env: environment(study) });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  await expect.poll(() => output, { timeout: 120_000 }).toMatch(/http:\/\/127\.0\.0\.1:\d+\//);
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(output);

  const { page, problems } = await visit(url, "vi-rr.html");
  expect(await problems()).toEqual([]);
  const module = readFileSync(join(checkout, "src/reports/vi-rr.ts"), "utf8");
  mkdirSync(join(study, "pages"));
  writeFileSync(
    join(study, "pages/vi-rr.report.ts"),
    module.replace('"sex", "age", "role"', '"sex", "t_max_mv"'),
  );
  await page.getByText("Adjusted for sex and T maximum, VI_min").waitFor({ timeout: 60_000 });

  const headers = { Host: "elsewhere.example" };
  const reply = await new Promise((resolve) => get(`${url}downloads/results.csv`, { headers }, resolve));
  expect(reply.resume().statusCode).toBe(403);
});

test("a data loader prints its file when it is run alone", async () => {
  const parameters = ["--import", "tsx", "src/data/study/[report].json.ts", "--report=overview"];
  const env = environment(folderWith(formulaCohort({ count: 3 })));
  const { stdout } = await promisify(execFile)(process.execPath, parameters, { cwd: checkout, env });
  expect(JSON.parse(stdout).counts.included).toBe(3);
});
