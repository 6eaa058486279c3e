import { importCompiled } from "../compiled.js";

await importCompiled("job-thread");
