import { fail, requireLength } from "../context.js";
import { limits } from "../../text/limits.js";
import type { ReadContext } from "../types.js";
import { numbersIn, textOf, type MatFields } from "./values.js";

/** Version 5's data type for each of version 4's precisions. */
const types = [9, 7, 5, 3, 4, 2];

/** The variables of a little-endian version 4 file, as WFDB's wfdb2mat and the PhysioNet Challenges write it. */
export function parseVersion4(context: ReadContext, bytes: Buffer): MatFields {
  const variables: MatFields = new Map();
  for (let at = 0, count = 0; at + 20 <= bytes.length; count++) {
    const [code, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((i) =>
      bytes.readUInt32LE(at + i),
    );
    const start = at + 20 + nameLength;
    const numbers = numbersIn(bytes.subarray(start), types[Math.floor(code / 10)], true);
    if (!numbers || !nameLength || nameLength > 64 || count > limits.elements) {
      fail(context, { place: `byte ${at}`, cause: "the MATLAB file is damaged", mend: "Save it again." });
    }
    const name = bytes.toString("latin1", at + 20, start - 1);
    at = start + rows * columns * numbers.width * (imaginary ? 2 : 1);
    requireLength(context.file, at);
    if (code % 10 === 1) variables.set(name, textOf([rows, columns], numbers.at));
    if (code % 10 === 0 && !imaginary)
      variables.set(name, { kind: "matrix", dimensions: [rows, columns], at: numbers.at });
  }
  return variables;
}
