import type { ReadContext, StoredRecording } from "../types.js";
import { readHeader } from "./header.js";
import { openRecord } from "./record.js";
import { openSegments } from "./segments.js";

/** Opens the record whose header `context` names. No sample is read. */
export function openWfdb(context: ReadContext, headerBytes?: Buffer): StoredRecording {
  const header = readHeader(context, headerBytes);
  return header.segments ? openSegments(context, header) : openRecord(context, header);
}
