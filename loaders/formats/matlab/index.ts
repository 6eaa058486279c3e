import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { recordingOf } from "./recording.js";
import { parseVersion4 } from "./version-4.js";
import { parseVersion5 } from "./version-5.js";

export function openMatlab(context: ReadContext): StoredRecording {
  const bytes = readWhole(context.file, limits.binaryBytes);
  // Version 5 starts with text, and version 4 with a small number.
  const variables = bytes.subarray(0, 4).includes(0)
    ? parseVersion4(context, bytes)
    : parseVersion5(context, bytes);
  return recordingOf(context, variables);
}
