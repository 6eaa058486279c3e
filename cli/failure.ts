import { constants } from "node:os";
import { systemErrorCode } from "../loaders/files.js";
import { RepolarError, describeFault } from "../src/core/errors.js";

const denied = ["permission is denied", "Check its permissions, or choose another folder."] as const;
const freeSpace =
  "Free some space for the output and in the temporary folder, and run the command again; earlier results are untouched.";
const systemFaults: Record<string, readonly [cause: string, mend: string]> = {
  ENOSPC: ["the disk is full", freeSpace],
  EDQUOT: ["the disk quota is used up", freeSpace],
  EACCES: denied,
  EPERM: denied,
  EROFS: ["the disk is read-only", "Choose a folder that can be written to."],
  ENOENT: ["there is no such file or folder", "Check the path."],
  EEXIST: ["a file exists where a folder is needed", "Choose another path."],
  ENOTDIR: ["a part of this path is a file, not a folder", "Choose another path."],
  EISDIR: ["this is a folder, not a file", "Check the path."],
  EBUSY: ["it is in use, or is a mount point", "Close what uses it, or choose a folder inside it."],
  EADDRINUSE: ["the port is in use", "Give another with --port."],
};

/** What to tell the user of an error. Only a bug in repolar shows its stack. */
export function describeFailure(error: unknown): string {
  if (error instanceof RepolarError) return error.message;
  const code = systemErrorCode(error);
  if (code === undefined)
    return `This is a fault in repolar; please report it.\n${(error as Error)?.stack ?? error}`;
  const { path, dest, message } = error as NodeJS.ErrnoException & { dest?: string };
  // A file is written under a passing name, and Windows refuses to replace one that Excel has open.
  const isHeld = code === "EPERM" && dest !== undefined;
  const [cause, mend] = systemFaults[isHeld ? "EBUSY" : code] ?? [message];
  const file = dest && /\.tmp$/.test(path ?? "") ? dest : path;
  return describeFault({ file, cause: file ? cause : cause[0].toUpperCase() + cause.slice(1), mend });
}

/** Exiting, rather than dying of the signal, lets temporary folders be cleared away. */
export function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
}
