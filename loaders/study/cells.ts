/** What the cells of a subject table mean. */
import type { Sex } from "../../src/core/cohort/subject.js";
import { describeFault, RepolarError } from "../../src/core/errors.js";
import { nameKey } from "../text/cells.js";
import { isMissing, type Table } from "../text/table.js";
import { columnRoles, type ColumnRole, type StudyKeys } from "./schema.js";
import { suggestName } from "./suggest.js";

export type Row = Table["rows"][number];
type Scalar = string | number | boolean;

/** Archives hide high ages, writing ">89" or 300. Such an age is known only to be at least some number. */
export interface Age {
  years?: number;
  atLeast?: number;
}

const sexWords: Record<Sex, string[]> = {
  male: ["m", "male", "man", "men", "boy", "muž", "muz", "männlich", "mann", "homme", "masculino", "♂"],
  female: [
    "f",
    "female",
    "woman",
    "women",
    "girl",
    "w",
    "ž",
    "z",
    "žena",
    "zena",
    "weiblich",
    "frau",
    "femme",
    "femenino",
    "♀",
  ],
};
const neitherSex = ["u", "unknown", "other", "x", "d", "diverse", "intersex", "unspecified", "not reported"];
/** Names such as "Age (years)" and "QRS onset [ms]", less their punctuation, say what the plain ones would. */
export const otherSpellings: Partial<Record<ColumnRole, RegExp>> = {
  age: /^(age|v[eě]k)(in)?(years?|yrs?|y|roky)?$/,
  sex: /^(sex|gender|pohlav(ie|í))(mf|fm)?$/,
  rr_ms: /^rr(interval)?ms$/,
  qrs_onset_ms: /^qrsonsetms$/,
  qrs_offset_ms: /^qrsoffsetms$/,
  t_offset_ms: /^toffsetms$/,
};
/** Names that leave the unit or the meaning open. */
const resemblances: Partial<Record<ColumnRole, RegExp>> = {
  age: /^(patient|subject)?age(?!nt|ncy|group)|^alter$/,
  sex: /^(patient|subject)?(sex|gender)|^geschlecht$/,
  rr_ms: /^(mean)?rr(interval)?(s|sec|msec)?$/,
  qrs_onset_ms: /^qrs(on|onset|start)(ms|s)?$/,
  qrs_offset_ms: /^qrs(off|offset|end)(ms|s)?$/,
  t_offset_ms: /^t(wave)?(off|offset|end)(ms|s)?$/,
};

const hiddenAge = 300;
const oldestAge = 125;

/** Column names match whatever their letter case, and whether words are parted by spaces or underscores. */
export function columnKey(name: string): string {
  return name
    .normalize("NFC")
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, "_");
}

export class SubjectCells {
  readonly roles: Partial<Record<ColumnRole, number>> = {};

  constructor(
    readonly table: Table,
    readonly file: string,
    private readonly keys: StudyKeys["subjects"],
  ) {
    for (const role of columnRoles) {
      const name = keys.columns?.[role];
      this.roles[role] =
        name === undefined ? this.find(role) : this.require(String(name), `subjects.columns.${role}`);
    }
    for (const [role, pattern] of Object.entries(otherSpellings) as [ColumnRole, RegExp][]) {
      const column = table.columns.findIndex((name) => pattern.test(nameKey(name)));
      if (column >= 0) this.roles[role] ??= column;
    }
  }

  /** Warnings of columns that look meant for a role that no column has, whose values would go unused unseen. */
  overlookedColumns(): string[] {
    const taken = Object.values(this.roles);
    return (Object.entries(resemblances) as [ColumnRole, RegExp][]).flatMap(([role, pattern]) => {
      const name = this.table.columns.find(
        (column, index) => !taken.includes(index) && pattern.test(nameKey(column)),
      );
      if (name === undefined || this.roles[role] !== undefined) return [];
      const cause = `the column "${name}" is not read as ${role}`;
      const mend = `If it should be, set subjects: {columns: {${role}: "${name}"}} in the study file.`;
      return describeFault({ file: this.file, place: "header", cause, mend });
    });
  }

  find(name: string): number | undefined {
    const matches = [...this.table.columns.keys()].filter(
      (index) => columnKey(this.table.columns[index]) === columnKey(name),
    );
    if (matches.length <= 1) return matches[0];
    const cause = `columns ${matches.map((index) => index + 1).join(" and ")} are both called "${name}"`;
    throw new RepolarError({ file: this.file, place: "header", cause, mend: "Rename or remove one." });
  }

  /** The column of a role or of a name that the study file's key `askedBy` refers to. */
  require(name: string, askedBy: string): number {
    const column = this.find(name) ?? this.roles[columnKey(name) as ColumnRole];
    if (column !== undefined) return column;
    const cause = `there is no column "${name}", which ${askedBy} names`;
    throw new RepolarError({
      file: this.file,
      place: "header",
      cause,
      mend: suggestName(name, this.table.columns),
    });
  }

  fail(row: Row, cause: string, mend: string): never {
    throw new RepolarError({ file: this.file, place: `row ${row.line}`, cause, mend });
  }

  /** A cell's text, or nothing if it is empty or says that the value is missing. */
  text(row: Row, column: number | undefined): string | undefined {
    const cell = column === undefined ? "" : (row.cells[column] ?? "").trim();
    return isMissing(cell) ? undefined : cell;
  }

  number(row: Row, column: number | undefined): number | undefined {
    const text = this.text(row, column);
    if (text === undefined || column === undefined) return undefined;
    const cause = `${this.table.columns[column]} is "${text}", which is not a number`;
    const unit = /ms\W?$/i.test(this.table.columns[column]) ? /\s*ms$/ : "";
    const value = this.table.number(text.replace(unit, ""), `row ${row.line}`);
    return value ?? this.fail(row, cause, "Write a plain number, or leave the cell empty.");
  }

  /** Whether a cell's text is a value of the study file: 1.0 is 1, and letter case does not count. */
  equals(text: string, values: Scalar | Scalar[]): boolean {
    return [values]
      .flat()
      .some((value) =>
        typeof value === "number"
          ? this.table.number(text) === value
          : columnKey(text) === columnKey(String(value)),
      );
  }

  age(row: Row): Age {
    const text = this.text(row, this.roles.age);
    if (text === undefined) return {};
    const bound = /^(?:(>)|>=|≥)\s*(\d+)$|^(\d+)\s*\+$/.exec(text);
    if (bound) return { atLeast: Number(bound[2] ?? bound[3]) + (bound[1] ? 1 : 0) };
    const years = this.table.number(text.replace(/\s*(y|yrs?|years?)$/i, ""), `row ${row.line}`);
    if (years === hiddenAge) return { atLeast: 90 };
    if (years !== undefined && years >= 0 && years <= oldestAge) return { years };
    return this.fail(
      row,
      `age is "${text}"`,
      "Give the age in years, or leave the cell empty if it is not known.",
    );
  }

  /** The sexes that a code or a word stands for. The study's own codes come first. */
  sexesOf(text: string): Sex[] {
    const codes = this.keys.sex;
    const sexes = ["male", "female"] as const;
    const coded = codes ? sexes.filter((sex) => this.equals(text, codes[sex])) : [];
    const word = text.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    return coded.length > 0 ? coded : sexes.filter((sex) => sexWords[sex].includes(word));
  }

  sex(row: Row): Sex | undefined {
    const raw = this.roles.sex === undefined ? "" : (row.cells[this.roles.sex] ?? "").trim();
    const sexes = this.sexesOf(raw);
    if (sexes.length === 2)
      this.fail(row, `subjects.sex gives "${raw}" to both sexes`, "Correct it in the study file.");
    if (sexes.length === 1 || isMissing(raw) || neitherSex.includes(raw.toLowerCase())) return sexes[0];
    const mend = this.keys.sex
      ? "Add that code to subjects.sex in the study file, or leave the cell empty."
      : "Say what the codes mean in study.yaml, e.g. subjects: {sex: {male: 1, female: 2}}";
    return this.fail(row, `sex is "${raw}"`, mend);
  }
}
