import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, withDependencies } from "../../src/components/notebook/compile.js";
import { renderMarkdown } from "../../src/components/notebook/markdown.js";
import { parsePage, writePage } from "../../src/components/notebook/page-text.js";
import { checkout, folderWith, succeed } from "../support/cli.js";
import { rhythmCohort } from "../support/rhythm-cohort.js";
import { useSites } from "../support/sites.js";

const visit = useSites();

describe("a notebook as text", () => {
  test("comes back from its page, whatever fences its code holds", () => {
    const line = fc.constantFrom("a", "  b = `", "```", "````js", "~~~", "", "${x}", "---");
    const code = fc.array(line).map((lines) => ["start", ...lines, "end"].join("\n"));
    const property = fc.property(fc.array(code), (sources) => {
      const cells = sources.flatMap((source) => [
        { kind: "md", source: "Text\n\n```tex\nx^2\n```" },
        { kind: "js", source },
      ]);
      const page = { frontMatter: "---\ntoc: false\n---", cells };
      expect(parsePage(`\ufeff${writePage(page).replaceAll("\n", "\r\n")}`)).toEqual(page);
    });
    fc.assert(property, { seed: 1 });
  });

  test.each(["index", "vi-rr", "v-index", "acm-sex"])("every cell of the page %s compiles", (name) => {
    const text = readFileSync(join(checkout, "src", `${name}.md`), "utf8");
    const { cells } = parsePage(text);
    expect(cells.filter(({ kind }) => kind === "js")).toHaveLength(text.match(/^```js/gm).length);
    for (const { kind, source } of cells)
      for (const code of kind === "js" ? [source] : renderMarkdown(source).expressions) compile(code);
  });

  test("only a ${…} outside code is an expression", () => {
    const { html, expressions } = renderMarkdown("`${a}` \\${b} ${ {c: `}`}.c } *${(d)}*");
    expect(expressions).toEqual([" {c: `}`}.c", "(d)"]);
    expect(html).toContain("<code>${a}</code> ${b}");
  });

  test("a figure brings the cells that it needs, and no others", () => {
    const sources = [
      "const a = b + 1;",
      "const c = 3;",
      'import { b } from "x";',
      "display(a)",
      "display(c)",
    ];
    expect(withDependencies(sources, 3)).toEqual([sources[0], sources[2], sources[3]]);
    expect(() => compile("FileAttachment(name)")).toThrow("in quotes");
  });
});

const editors = (page) => page.locator(".cm-content");

async function replaceCell(editor, source) {
  await editor.focus();
  await editor.press("ControlOrMeta+a");
  await editor.page().keyboard.insertText(source);
  await editor.press("Shift+Enter");
}

test("a figure opens in the notebook, is changed, survives a reload, and builds in a study", async () => {
  const { page, problems, settled } = await visit("rhythm", "vi-age.html");
  const dots = await page.locator("figure.figure").first().locator("circle").count();
  await page.getByRole("button", { name: "Open in notebook" }).first().click();
  await page.locator(".notebook figure.figure").waitFor();
  expect(page.url()).toMatch(/notebook\.html$/);

  const source = await page.evaluate(
    () => JSON.parse(Object.values(localStorage).find((d) => d[0] === "{")).cells.at(-1).source,
  );
  await replaceCell(
    editors(page).last(),
    `${source}\ndisplay(html\`<p id="mine">\${tex\`\\alpha\`} of \${subjects.numRows()}</p>\`);`,
  );
  await page.locator("#mine").waitFor();
  await page.reload();
  await page.locator("#mine .katex").waitFor();
  await settled();
  expect(await problems()).toEqual([]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download", exact: true }).click(),
  ]);
  const text = readFileSync(await download.path(), "utf8");
  const [files, site] = [rhythmCohort(), folderWith()];
  const examples = readFileSync(join(checkout, "src/components/notebook/examples.md"));
  const pages = { [`pages/${download.suggestedFilename()}`]: text, "pages/examples.md": examples };
  await succeed(["build", folderWith({ ...files, ...pages }), "--out", site]);
  const built = await visit(site, "my-copy-of-vi-by-age.html");
  expect(await built.problems()).toEqual([]);
  expect(await built.page.locator("#mine").innerText()).toMatch(/of 24$/);
  expect(await built.page.locator("figure.figure").first().locator("circle").count()).toBe(dots);
  expect(await (await visit(site, "examples.html")).problems()).toEqual([]);
});

test("cells follow each other, complete columns and functions, and show an error in its place", async () => {
  const { page } = await visit("rhythm", "notebook.html");
  await page.getByRole("button", { name: "Add code" }).first().click();
  const cell = page.locator(".notebook-cell").nth(1);
  for (const [typed, offered] of [
    ['subjects.array("vi_be', "vi_best"],
    ["stats.mannW", "mannWhitney"],
    ["fisherE", "fisherExact"],
  ]) {
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(typed);
    await page.getByRole("option", { name: offered }).first().waitFor();
  }
  const shows = async (source, text) => {
    await replaceCell(editors(page).nth(1), source);
    await cell.locator(".notebook-output").getByText(text).waitFor();
  };
  await shows("const = 1;", "SyntaxError");
  await shows("nowhere + 1", "nowhere is not defined");
  await shows('import { tTset } from "repolar/stats";', "has no export “tTset”");
  await shows('FileAttachment("downloads/maps.csv").csv().then((rows) => rows.length)', String(24 * 3 * 8));
  await shows("`across: ${x}`", "across: qrs_ms");
  await page.getByLabel("Across").selectOption({ label: "RR interval (ms)" });
  await cell.getByText("across: rr_ms").waitFor();
  expect(await page.locator(".notebook-error").count()).toBe(0);
});

test("an opened file waits for the reader, through a reload too", async () => {
  const { page } = await visit("rhythm", "notebook.html");
  const file =
    '# Theirs\n\n<img src="data:," onerror="window.ran = 1">\n\n```js\nwindow.ran = 1;\ndisplay("done");\n```\n';
  await page
    .locator("[type=file]")
    .setInputFiles({ name: "theirs.md", mimeType: "text/markdown", buffer: Buffer.from(file) });
  await page.getByText("came from a file").waitFor();
  await page.reload();
  await page.getByText("came from a file").waitFor();
  await page.waitForTimeout(200);
  expect(await page.evaluate("window.ran")).toBeUndefined();
  expect(await page.getByLabel("Notebook").locator("option").allInnerTexts()).toEqual([
    "My notebook",
    "Theirs",
  ]);
  await page.getByRole("button", { name: "Run the notebook" }).click();
  await page.locator(".notebook-output").getByText("done").waitFor();
});

test("a cell that never ends is not run again when the reader comes back", async () => {
  const { page } = await visit("rhythm", "notebook.html");
  const hung = page.waitForEvent("console", (message) => message.text() === "looping");
  await replaceCell(editors(page).nth(1), 'console.log("looping"); while (true);');
  await hung;
  const again = await page.context().newPage();
  await page.close();
  await again.goto(page.url());
  await again.getByText("did not close normally").waitFor();
  expect(await editors(again).nth(1).innerText()).toContain("while (true)");
});
