import { systemErrorCode } from "../loaders/files.js";
import { describeFailure, exitOnSignals } from "./failure.js";
import { program } from "./program.js";

exitOnSignals();
// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error) => {
  if (systemErrorCode(error) !== "EPIPE") throw error;
});
try {
  await program.parseAsync();
} catch (error) {
  console.error(describeFailure(error));
  process.exit(1);
}
