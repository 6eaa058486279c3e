import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles, writeNested } from "../../loaders/files.js";
import { draftSite } from "../../loaders/site/output-folder.js";
import { folderWith } from "../support/cli.js";

function publish(out, names) {
  const draft = draftSite(out);
  for (const name of names) writeNested(join(draft.folder, name), "");
  draft.publish();
}

test("a site loses its old subjects even if git has changed the line ends of its list of files", () => {
  const out = folderWith();
  publish(out, ["data/subjects/0.bin", "index.html"]);
  const list = join(out, ".repolar-site");
  writeFileSync(list, readFileSync(list, "utf8").replaceAll("\n", "\r\n"));
  publish(out, ["index.html"]);
  expect(listFiles(out)).toEqual([".repolar-site", "index.html"]);
});

test("a folder that only the Finder has written to counts as empty", () => {
  const out = folderWith({ ".DS_Store": "" });
  publish(out, ["index.html"]);
  expect(listFiles(out)).toContain("index.html");
});
