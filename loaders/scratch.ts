import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeTree } from "./files.js";

/** A private temporary folder that goes when the process ends. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "repolar-")));
  process.on("exit", () => {
    // Windows cannot remove a process's working folder.
    if (process.cwd().startsWith(folder)) process.chdir(tmpdir());
    removeTree(folder);
  });
  return folder;
}
