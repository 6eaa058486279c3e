import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives the test run one scratch folder, in which sites are built once and shared between test files. */
export default function setup({ provide }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "repolar-test-")));
  provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
