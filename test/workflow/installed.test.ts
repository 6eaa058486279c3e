import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { writeNested } from "../../loaders/files.js";
import { formatP } from "../../src/core/stats/index.js";
import { checkout, folderWith, readCsv, startPreview, succeed } from "../support/cli.js";
import { codeBlocks, commandsIn, docFiles } from "../support/docs.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { useSites } from "../support/sites.js";

const visit = useSites();
const node = (parameters, cwd) =>
  promisify(execFile)(process.execPath, parameters, { cwd, maxBuffer: 1 << 26 });
const npm = (parameters, cwd) =>
  process.env.npm_execpath
    ? node([process.env.npm_execpath.replace("npx-cli", "npm-cli"), ...parameters], cwd)
    : promisify(execFile)("npm", parameters, { cwd });
const examples = docFiles.flatMap((file) => codeBlocks(file, "js"));
const isPageCode = (code) => code.includes("display(");
let cwd, installed;

beforeAll(async () => {
  cwd = join(folderWith(), "Kardiológia š lab");
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
  // Packing's own script would rebuild dist/ under the other tests; the install has just built it.
  const { stdout } = await npm(["pack", "--ignore-scripts", "--silent", "--pack-destination", cwd], checkout);
  await npm(["install", "--prefer-offline", "--no-audit", `./${stdout.trim().split("\n").at(-1)}`], cwd);
  installed = { root: join(cwd, "node_modules", "repolar"), cwd };
});

describe("the packed package, installed in a path with spaces and accents", () => {
  test("links its command, and its library has types", async () => {
    expect((await npm(["exec", "--offline", "--", "repolar", "--version"], cwd)).stdout).toMatch(
      /^\d+\.\d+\.\d+/,
    );
    const source = `import { integralMaps } from "repolar";
      import { tTest } from "repolar/stats";
      import { analyseStudy, readRecording } from "repolar/node";
      export const rate: number = (await readRecording("a.hea", { unit: "mV" })).rateHz;
      // @ts-expect-error An id is not a number.
      export const id: number = (await analyseStudy("study", { cache: false })).subjects[0].id;
      const result = tTest([1, 2], [3, 5]);
      export const p: number = result.ok ? result.p : 1;
      // @ts-expect-error A recording is not a number.
      integralMaps(1, 2);`;
    writeFileSync(join(cwd, "typed.ts"), source);
    const tsc = join(checkout, "node_modules/typescript/bin/tsc");
    const checked = await node(
      [tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "typed.ts"],
      cwd,
    ).catch((error) => error);
    expect(checked.stdout).toBe("");
  });

  test("runs the docs' programs", async () => {
    const programs = examples.filter((code) => !isPageCode(code) && !/REPOLAR_RESULTS|"my-study/.test(code));
    expect(programs.length).toBeGreaterThan(0);
    for (const program of programs) {
      writeFileSync(join(cwd, "example.js"), program);
      const { stdout } = await node(["example.js"], cwd);
      expect(stdout).toMatch(/\d/);
      expect(stdout).not.toMatch(/NaN|undefined/);
    }
  });

  /** Changes a mark's colour, a sentence, a test and an adjuster in the report that the tutorial copies. */
  function editTheCopy() {
    const edits = [
      ["vi-rr.md", 'stroke: "group", r: 2.5', 'stroke: "rebeccapurple", r: 2.5'],
      ["vi-rr.md", "the lowest vulnerability index, VI_min,", "our own index"],
      [
        "vi-rr.report.ts",
        "jackknife.slope(index, column(index), { RR: rr })",
        "stats.spearman(rr, column(index))",
      ],
      ["vi-rr.report.ts", '["sex", "age", "role"]', '["sex", "qrs_ms"]'],
    ];
    for (const [file, from, to] of edits) {
      const path = join(cwd, "my-study/pages", file);
      const text = readFileSync(path, "utf8");
      expect(text).toContain(from);
      writeFileSync(path, text.replace(from, to));
    }
  }

  test("runs the tutorial's commands, and the site follows an analyst's edits to the copied report", async () => {
    for (const command of commandsIn("docs/tutorial.md")) {
      if (command[0] === "build") editTheCopy();
      if (command[0] !== "preview") await succeed(command, installed);
      else {
        const preview = await startPreview(command[1], installed);
        expect(await (await fetch(preview.url)).text()).toContain("Synthetic data");
        await preview.stop();
      }
    }
    expect(readCsv(cwd, "results/results.csv")).toHaveLength(106);
    expect(readFileSync(join(cwd, "site/downloads/results.csv"))).toEqual(
      readFileSync(join(cwd, "results/results.csv")),
    );

    const { findings } = JSON.parse(readFileSync(join(cwd, "results/findings.json"), "utf8"));
    const finding = (id) => findings.find((found) => found.id === `vi-rr/vi_min/${id}`);
    expect(finding("slope").method).toBe("Spearman's correlation");
    expect(finding("adjusted-slope").estimand).toBe("slope on RR adjusted for sex, qrs_ms");
    const tested = `Spearman's correlation, ${formatP(finding("slope").p)}`;

    const { page, problems } = await visit(join(cwd, "site"), "vi-rr.html");
    expect(await page.locator("figure.figure").first().locator("g[stroke=rebeccapurple]").count()).toBe(2);
    expect(await page.locator(".finding").innerText()).toContain("our own index rises with");
    for (const shown of [page, (await visit(join(cwd, "site"))).page]) {
      const text = await shown.locator("main").innerText();
      expect(text).toContain(tested);
      expect(text).toContain("Adjusted for sex and QRS duration");
    }
    // A reader's control runs the edited module too.
    await page.getByLabel("Subset").selectOption({ index: 1 });
    await page.getByText(/VI_min: ρ .*Spearman's correlation.*n = 5\d/).waitFor();
    expect(await problems()).toEqual([]);

    writeNested(join(cwd, "my-study/measures/t-size.ts"), codeBlocks("docs/tutorial.md", "ts")[0]);
    const outputs = [];
    for (const program of examples.filter((code) => code.includes('"my-study'))) {
      writeFileSync(join(cwd, "example.js"), `process.env.REPOLAR_CACHE = "cache";\n${program}`);
      outputs.push((await node(["example.js"], cwd)).stdout);
    }
    expect(outputs).toEqual([
      expect.stringMatching(/tOffsetMs: \d.*\n\d{3}/s),
      expect.stringMatching(/p [=<] \d/),
    ]);
  });
});

describeWithShared("the analyst's round on the installed package", () => {
  test("init from PTB, add a page, move a mark in the browser, rebuild, and find both changes", async () => {
    await succeed(["init", "môj výskum", "--from", sharedPath("data/ptb")], installed);
    const study = join(cwd, "môj výskum");
    const usesLoader = '\nBeats: ${(await FileAttachment("beats.json").json()).beats}\n';
    const readsEcg = 'at ${await FileAttachment("rate.txt").text()} Hz\n';
    writeNested(join(study, "pages/qt.md"), codeBlocks("docs/pages.md", "md")[0] + usesLoader + readsEcg);
    writeNested(
      join(study, "pages/rate.txt.ts"),
      `import { readRecording } from "repolar/node";
      console.log((await readRecording(${JSON.stringify(sharedPath("data/ptb/patient104/s0306lre"))})).rateHz);`,
    );
    writeNested(join(study, "pages/beats.json.js"), codeBlocks("docs/pages.md", "js")[0]);
    const snippets = examples.filter(isPageCode);
    snippets.forEach((code, index) =>
      writeNested(join(study, `pages/doc${index}.md`), `# Example\n\n~~~js\n${code}~~~\n`),
    );

    const preview = await startPreview(study, installed);
    let before;
    try {
      writeFileSync(
        join(cwd, "before.csv"),
        await (await fetch(`${preview.url}downloads/results.csv`)).text(),
      );
      before = readCsv(cwd, "before.csv");
      const { page } = await visit(preview.url, "review.html");
      const handle = page.getByRole("slider", { name: /T offset/ }).first();
      await handle.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await handle.boundingBox();
      await page.mouse.move(x + width / 2, y + height / 2);
      await page.mouse.down();
      await page.mouse.move(x + width / 2 - 25, y + height / 2, { steps: 3 });
      await page.mouse.up();
      await expect.poll(() => existsSync(join(study, "review.json")), { timeout: 60_000 }).toBe(true);
    } finally {
      await preview.stop();
    }

    await succeed(["build", study, "--out", "stránka"], installed);
    const site = join(cwd, "stránka");
    const [edit] = JSON.parse(readFileSync(join(study, "review.json"), "utf8")).subjects;
    const rows = readCsv(site, "downloads/results.csv");
    const row = rows.findIndex(({ id }) => id === edit.id);
    expect(rows.filter(({ marks }) => marks === "manual")).toEqual([rows[row]]);
    expect(before[row].qt_ms - rows[row].qt_ms).toBeGreaterThan(5);
    const beats = readCsv(site, "downloads/beats.csv");
    expect(beats.filter(({ id }) => id === edit.id).map(({ t_offset_ms }) => Number(t_offset_ms))).toContain(
      edit.t_offset_ms,
    );

    for (const index of snippets.keys()) {
      const { page, problems } = await visit(site, `doc${index}.html`);
      expect(await problems()).toEqual([]);
      expect(await page.locator("main").innerText()).toMatch(/\d/);
    }
    const { page, problems } = await visit(site, "qt.html");
    expect(await problems()).toEqual([]);
    expect(await page.locator("main").innerText()).toMatch(
      new RegExp(`In 9 subjects, .*Beats: ${beats.length} at 1000 Hz`, "s"),
    );
    expect(await page.locator("#observablehq-sidebar").innerText()).toContain("QT and RR");
    expect(await (await visit(site)).page.locator("main").innerText()).toContain(
      "The marks of 1 subject are manual",
    );
  });
});
