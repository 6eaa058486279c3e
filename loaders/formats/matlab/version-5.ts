import { constants, inflateSync } from "node:zlib";
import { describeBytes, limits } from "../../text/limits.js";
import { fail } from "../context.js";
import type { ReadContext } from "../types.js";
import { countOf, numbersIn, textOf, type MatFields, type MatValue } from "./values.js";

interface Element {
  type: number;
  data: Buffer;
}

const [matrixType, compressedType, utf8Type] = [14, 15, 16];
const [cellClass, structClass, charClass, firstNumericClass, lastNumericClass] = [1, 2, 4, 6, 15];
/** Strings, tables and other objects. They have a name but no shape. */
const opaqueClass = 17;
const complexFlag = 0x800;

/** Walks the tagged elements of a MAT-file, checking every length against the bytes that hold it. */
class Version5Parser {
  private arrayCount = 0;
  private expandedBytes = 0;

  constructor(
    private readonly context: ReadContext,
    private readonly littleEndian: boolean,
  ) {}

  private refuse(cause: string): never {
    fail(this.context, { cause, mend: "Save the signal again, on its own, with save(..., '-v7')." });
  }

  private word(bytes: Buffer, at: number): number {
    if (at + 4 > bytes.length) this.refuse("the MATLAB file is damaged or cut short");
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private *elements(bytes: Buffer): Generator<Element, undefined> {
    for (let at = 0; at + 8 <= bytes.length;) {
      const tag = this.word(bytes, at);
      // Up to four bytes are packed into the tag itself.
      const isSmall = tag >>> 16 > 0;
      const [type, length, start] = isSmall
        ? [tag & 0xffff, tag >>> 16, at + 4]
        : [tag, this.word(bytes, at + 4), at + 8];
      const held = isSmall ? 4 : bytes.length - start;
      if (length > held)
        this.refuse(`a part of the MATLAB file claims ${length} bytes, but only ${held} are there`);
      if (!type) return;
      yield { type, data: bytes.subarray(start, start + length) };
      at = isSmall ? at + 8 : start + (type === compressedType ? length : Math.ceil(length / 8) * 8);
    }
  }

  private inflate(data: Buffer, options: Parameters<typeof inflateSync>[1]): Buffer {
    try {
      return inflateSync(data, options);
    } catch {
      return this.refuse("a compressed variable is damaged, or larger than it claims");
    }
  }

  /** The expanded size stands in the first bytes, so it is checked before the rest is expanded. */
  private expand(data: Buffer): Element | undefined {
    const size =
      8 + this.word(this.inflate(data.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH }), 4);
    if ((this.expandedBytes += size) > limits.expandedBytes) {
      this.refuse(`the variables expand to more than the limit of ${describeBytes(limits.expandedBytes)}`);
    }
    return this.elements(this.inflate(data, { maxOutputLength: size + 8 })).next().value;
  }

  private array({ type, data }: Element, depth: number): [name: string, value: MatValue] {
    if (depth > limits.nesting)
      this.refuse(`structs or cells are nested deeper than the limit of ${limits.nesting}`);
    if (++this.arrayCount > limits.elements)
      this.refuse(`there are more than the limit of ${limits.elements} arrays`);
    if (type !== matrixType || !data.length) return ["", { kind: "other" }];
    const parts = this.elements(data);
    const next = (): Element => parts.next().value ?? this.refuse("a MATLAB array is cut short");
    const flags = this.word(next().data, 0);
    const arrayClass = flags & 0xff;
    if (arrayClass === opaqueClass)
      return [next().data.toString("latin1", 0, 64), { kind: "other", isObject: true }];
    if (arrayClass > lastNumericClass) return ["", { kind: "other" }];
    const shape = next().data;
    if (shape.length < 8 || shape.length > 128) this.refuse("a MATLAB array has a damaged shape");
    const dimensions = Array.from({ length: shape.length >> 2 }, (_, i) => this.word(shape, 4 * i));
    const count = countOf(dimensions);
    const name = next().data.toString("latin1", 0, 64);
    const child = (): MatValue => this.array(next(), depth + 1)[1];

    if (arrayClass === cellClass) {
      const items: MatValue[] = [];
      while (items.length < count) items.push(child());
      return [name, { kind: "cell", items }];
    }
    if (arrayClass === structClass) {
      const nameLength = this.word(next().data, 0);
      const names = next().data;
      const items: MatFields[] = [];
      while (nameLength && names.length >= nameLength && items.length < count) {
        const fields: MatFields = new Map();
        for (let at = 0; at + nameLength <= names.length; at += nameLength) {
          fields.set(names.toString("latin1", at, at + Math.min(nameLength, 64)).split("\0")[0], child());
        }
        items.push(fields);
      }
      return [name, { kind: "struct", items }];
    }
    const isNumeric = arrayClass >= firstNumericClass && !(flags & complexFlag);
    if (!count || (!isNumeric && arrayClass !== charClass)) return [name, { kind: "other" }];
    const content = next();
    if (arrayClass === charClass && content.type === utf8Type) {
      const text = content.data.toString("utf8", 0, 2 ** 18);
      return [
        name,
        count > 2 * text.length ? { kind: "other" } : textOf(dimensions, (i) => text.charCodeAt(i)),
      ];
    }
    const numbers = numbersIn(content.data, content.type, this.littleEndian);
    if (numbers?.count !== count) {
      if (!isNumeric) return [name, { kind: "other" }];
      this.refuse(`a matrix claims ${dimensions.join(" x ")} values, but holds ${numbers?.count ?? 0}`);
    }
    return [
      name,
      isNumeric ? { kind: "matrix", dimensions, at: numbers.at } : textOf(dimensions, numbers.at),
    ];
  }

  variables(bytes: Buffer): MatFields {
    const variables: MatFields = new Map();
    for (const stored of this.elements(bytes)) {
      const element = stored.type === compressedType ? this.expand(stored.data) : stored;
      const [name, value] = this.array(element ?? stored, 0);
      // The unnamed variable holds MATLAB's own data on objects.
      if (name) variables.set(name, value);
    }
    return variables;
  }
}

/** The variables of a level 5 MAT-file, which MATLAB writes with -v6 and -v7. */
export function parseVersion5(context: ReadContext, bytes: Buffer): MatFields {
  const mark = bytes.toString("latin1", 124, 128);
  if (!/^..(?:IM|MI)$/s.test(mark)) fail(context, { cause: "the MATLAB header is damaged or cut short" });
  return new Version5Parser(context, mark.endsWith("IM")).variables(bytes.subarray(128));
}
