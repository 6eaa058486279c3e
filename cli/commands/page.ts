import type { Command } from "commander";
import { builtInPages } from "../../loaders/package-paths.js";

async function page(study: string, name: string): Promise<void> {
  const { copyPage } = await import("../../loaders/init/copy-page.js");
  console.error(`Wrote ${copyPage(study, name)}. It replaces the built-in page; delete it to get that back.`);
}

export function addPageCommand(program: Command): void {
  program
    .command("page")
    .description("copy a built-in page into a study, to edit it")
    .argument("<study>", "a study file, or a folder that holds one")
    .argument("<name>", builtInPages().join(", ").replaceAll(".md", ""))
    .action(page);
}
