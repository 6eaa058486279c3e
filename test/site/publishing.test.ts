import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { listFiles, writeNested } from "../../loaders/files.js";
import { builtInPages } from "../../loaders/package-paths.js";
import { draftSite } from "../../loaders/site/output-folder.js";
import { checkout, folderWith, readCsv, repolar, startRepolar, succeed } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";
import { useSites } from "../support/sites.js";

const visit = useSites();
const everything = (site) =>
  listFiles(site)
    .map((file) => `${file}\n${readFileSync(join(site, file), "latin1")}`)
    .join("\n");

describe("the output folder", () => {
  function publish(out, files) {
    const draft = draftSite(out);
    for (const [name, content] of Object.entries(files)) writeNested(join(draft.folder, name), content);
    return draft;
  }

  test("is refused, untouched, if repolar did not make it", () => {
    const out = folderWith({ "thesis.txt": "mine" });
    expect(() => draftSite(out)).toThrow("not a site that repolar made");
    expect(readdirSync(out)).toEqual(["thesis.txt"]);
  });

  test("loses repolar's old files and keeps those that the user added, even with two builds at once", () => {
    const parent = folderWith();
    const out = join(parent, "site");
    publish(out, { "old.html": "", "data/a": "" }).publish();
    for (const name of ["CNAME", ".git/HEAD", "data/mine"]) writeNested(join(out, name), "mine");
    for (const draft of [publish(out, { "first.html": "" }), publish(out, { "second.html": "" })])
      draft.publish();
    expect(listFiles(out)).toEqual([".git/HEAD", ".repolar-site", "CNAME", "data/mine", "second.html"]);
    expect(readdirSync(parent)).toEqual(["site"]);
  });
});

describe("a published site", () => {
  const awkward = ["<img src=x onerror=alert(1)>", "${1+1}", "=SUM(A1)", "../../up", 'a"b&c#d?e'];
  const cells = (s) => ({
    id: awkward[s] ?? `subject-${s}`,
    patient_id: `Unpublished-${s % 9}`,
    surname: "Unpublished-Surname",
    group: s % 2 ? "<b>x</b>" : "${y}",
  });
  const title = "<script>alert(1)</script> ${z}";
  const files = formulaCohort({ count: 12, cells, keys: "subjects: { person: patient_id }\n" });
  files["study.yaml"] = files["study.yaml"].replace("Formula cohort", `'${title}'`);
  delete files["s7.csv"];

  test("keeps users' text as text, shows an exclusion, holds no private column or path, and survives a kill", async () => {
    const [study, parent] = [folderWith(files), folderWith()];
    const site = join(parent, "site");
    await succeed(["build", study, "--out", site]);
    const before = everything(site);
    for (const secret of ["Unpublished-", basename(study), checkout])
      expect(before.includes(secret), secret).toBe(false);
    expect(
      readCsv(site, "downloads/results.csv")
        .map(({ id }) => id)
        .slice(0, 5),
    ).toEqual(awkward.with(2, "'=SUM(A1)"));

    const overview = await visit(site);
    expect(await overview.page.locator("header").innerText()).toBe(`${title}\nShow code`);
    expect(await overview.page.locator("main").innerText()).toMatch(/subject-7\s+s7\.csv/);
    for (const path of [
      "gallery.html",
      "explore.html",
      "repeatability.html",
      ...awkward.slice(0, 2).map((id) => `subject.html?id=${encodeURIComponent(id)}`),
    ]) {
      const { page, problems } = await visit(site, path);
      expect(await problems()).toEqual([]);
      expect(await page.locator("main img[src=x]").count()).toBe(0);
      if (path === "repeatability.html") {
        await page.getByLabel("Measure", { exact: true }).selectOption({ label: "RR interval (ms)" });
        // Each repeat is 9 × 37 ms longer, so the SD within a person is 333 / √2.
        await page.getByText(/In 3 people .* RR interval .* within a person is 235 ms/).waitFor();
        expect(await page.locator("figure.figure").first().locator("circle").count()).toBe(6);
        expect(await page.locator("figure.table tbody tr").first().innerText()).toMatch(
          /^\s*RR interval \(ms\)\s+3\s/,
        );
      }
      if (path === "gallery.html")
        for (const id of awkward) expect(await page.locator("main").innerText()).toContain(id);
    }

    const { child, ended } = startRepolar(["build", study, "--out", site, "--no-cache"], {
      env: { TMPDIR: folderWith() },
    });
    await vi.waitFor(() => expect(readdirSync(parent)).toHaveLength(2), { timeout: 60_000, interval: 10 });
    child.kill("SIGKILL");
    await ended;
    expect(everything(site) === before).toBe(true);

    writeFileSync(join(study, "study.yaml"), `${files["study.yaml"]}publish: { subjects: false }\n`);
    await succeed(["build", study, "--out", site]);
    expect(readdirSync(parent)).toEqual(["site"]);
    expect(everything(site).match(/subject-([5-9]|1[01])|s7\.csv/g)).toBeNull();
    expect(readdirSync(join(site, "downloads"))).toEqual(["findings.json", "provenance.json"]);
    for (const file of builtInPages().filter((file) => file !== "simulation.md")) {
      const { page, problems } = await visit(site, file.replace(".md", ".html"));
      expect(await problems(), file).toEqual([]);
      await page.close();
    }
  });

  test("is not written if a page needs a library from the internet", async () => {
    const page = '# Mine\n\n```js\nimport confetti from "npm:canvas-confetti";\n```\n';
    const site = join(folderWith(), "site");
    const { code, stderr } = await repolar([
      "build",
      folderWith({ ...formulaCohort(), "pages/a-page.md": page }),
      "--out",
      site,
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^pages\/a-page.md: a page uses the library "canvas-confetti"/m);
    expect(existsSync(site)).toBe(false);
  });
});
