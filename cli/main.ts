import { constants } from "node:os";
import { describeFailure } from "./failure.js";
import { program } from "./program.js";

// Exiting, rather than dying of the signal, lets temporary folders be cleared away.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
  process.once(signal, () => process.exit(128 + constants.signals[signal]));

try {
  await program.parseAsync();
} catch (error) {
  console.error(describeFailure(error));
  process.exit(1);
}
