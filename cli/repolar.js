#!/usr/bin/env node
import { nodeVersionFault } from "../loaders/node-version.js";

const fault = nodeVersionFault();
if (fault) {
  console.error(fault);
  process.exit(1);
}
// Imported late, since an old Node would fail on it before it could give the message.
const { importCompiled } = await import("../loaders/compiled.js");
await importCompiled("main");
