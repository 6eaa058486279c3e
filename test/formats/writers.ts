/** Small writers of synthetic files, for faults that no stored fixture has. They share no code with the readers. */
import { strToU8, zipSync } from "fflate";

export const twelve = "I II III aVR aVL aVF V1 V2 V3 V4 V5 V6".split(" ");

/** A synthetic lead in whole µV at 500 Hz: a beat every 800 ms, with a little noise that differs between leads. */
export function wave(lead, count = 2000) {
  const bump = (i, centre, width) => Math.exp(-(((((2 * i) % 800) - centre) / width) ** 2));
  let seed = lead + 1;
  const noise = () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5) * 8;
  const [qrs, t] = [900 * Math.sin(lead + 0.4) + 300, 250 * Math.cos(0.7 * lead) + 60];
  return Array.from(
    { length: count },
    (_, i) => Math.round(qrs * bump(i, 250, 18) + t * bump(i, 510, 50) + noise()) + 0,
  );
}

export const inMv = (microvolts) => microvolts.map((value) => value / 1000);
export const transpose = (rows) => rows[0].map((_, i) => rows.map((row) => row[i]));
export const lines = (rows, delimiter = ",") => rows.map((row) => `${row.join(delimiter)}\n`).join("");
const bytesOf = (typed) => Buffer.from(typed.buffer);
const words = (...values) => bytesOf(Uint32Array.from(values));
const shorts = (values) => bytesOf(Int16Array.from(values));

/** EDF or BDF with one data record of `seconds`. A signal is a label, or an object that overrides header fields. */
export function edf(signals, { isBdf = false, seconds = undefined } = {}) {
  const top = isBdf ? 2 ** 23 : 2 ** 15;
  const all = signals.map((signal, lead) => ({
    unit: "uV",
    range: [-top, top - 1],
    filter: "",
    values: wave(lead),
    ...(typeof signal === "string" ? { label: signal } : signal),
  }));
  const pad = (size, ...values) => values.map((value) => String(value).padEnd(size)).join("");
  const each = (size, field) => pad(size, ...all.map(field));
  const header = [
    pad(8, isBdf ? "\xffBIOSEMI" : "0") +
      pad(80, "X", "X") +
      pad(8, "01.01.20", "00.00.00", 256 * (all.length + 1)),
    pad(44, "") + pad(8, 1, seconds ?? all[0].values.length / 500) + pad(4, all.length),
    each(16, ({ label }) => label) + each(80, () => "") + each(8, ({ unit }) => unit),
    each(8, ({ range }) => range[0]) +
      each(8, ({ range }) => range[1]) +
      each(8, () => -top) +
      each(8, () => top - 1),
    each(80, ({ filter }) => filter) + each(8, ({ values }) => values.length) + each(32, () => ""),
  ];
  const values = all.flatMap((signal) => signal.values);
  const samples = isBdf ? bytesOf(Int32Array.from(values)).filter((_, at) => at % 4 < 3) : shorts(values);
  return Buffer.concat([Buffer.from(header.join(""), "latin1"), samples]);
}

/** A WFDB record named `name`, with a gain field for each signal. */
export function wfdb(
  name,
  labels,
  { leads = labels.map((_, lead) => wave(lead)), gains = [], folder = "" } = {},
) {
  const signals = labels.map(
    (label, at) => `${folder}${name}.dat 16 ${gains[at] ?? 1000} 16 0 0 0 0 ${label}\n`,
  );
  return {
    [`${name}.hea`]: `${folder}${name} ${labels.length} 500 ${leads[0].length}\n${signals.join("")}`,
    [`${name}.dat`]: shorts(transpose(leads).flat()),
  };
}

/** A MAT-file. Lists of rows are matrices, lists of text are cells, objects are structs, and a symbol is a string array. */
export function mat(variables) {
  const element = (type, body) =>
    Buffer.concat([words(type, body.length), body, Buffer.alloc(-body.length & 7)]);
  function array(name, value) {
    const start = (kind, ...shape) => [
      element(6, words(kind, 0)),
      ...(shape.length ? [element(5, words(...shape))] : []),
      element(1, Buffer.from(name)),
    ];
    const whole = (...parts) => element(14, Buffer.concat(parts.flat()));
    if (typeof value === "symbol") return whole(start(17), element(1, Buffer.from("MCOS")));
    if (typeof value === "string") return whole(start(4, 1, value.length), element(16, Buffer.from(value)));
    if (typeof value === "number") return array(name, [[value]]);
    if (!Array.isArray(value)) {
      const names = Buffer.from(
        Object.keys(value)
          .map((key) => key.padEnd(32, "\0"))
          .join(""),
      );
      const fields = Object.values(value).map((field) => array("", field));
      return whole(start(2, 1, 1), element(5, words(32)), element(1, names), fields);
    }
    if (typeof value[0] === "string")
      return whole(
        start(1, 1, value.length),
        value.map((item) => array("", item)),
      );
    return whole(
      start(6, value.length, value[0].length),
      element(9, bytesOf(Float64Array.from(transpose(value).flat()))),
    );
  }
  const header = Buffer.from(`${"MATLAB 5.0".padEnd(124)}\0\x01IM`, "latin1");
  return Buffer.concat([header, ...Object.entries(variables).map(([name, value]) => array(name, value))]);
}

/** A DICOM data set in implicit syntax, without preamble. A channel is a code's meaning, or an object. */
export function dicom(groups) {
  const element = (tag, value) => {
    if (value === undefined) return Buffer.alloc(0);
    const text = String(value);
    const body = Array.isArray(value)
      ? Buffer.concat(value.map((item) => element(0xfffee000, set(item))))
      : Buffer.isBuffer(value)
        ? value
        : Buffer.from(text + " ".repeat(text.length % 2));
    return Buffer.concat([shorts([tag >>> 16, tag & 0xffff]), words(body.length), body]);
  };
  const set = (fields) =>
    Buffer.concat(Object.entries(fields).map(([tag, value]) => element(Number(tag), value)));
  const channel = ({
    meaning,
    code = "99",
    label,
    unit = "uV",
    step = 1,
    skewS,
    skew,
    offsetS,
    low,
    high,
  }) => ({
    0x003a0203: label,
    0x003a0208: [{ 0x00080100: code, 0x00080104: meaning }],
    0x003a0210: step,
    0x003a0211: [{ 0x00080100: unit }],
    0x003a0214: skewS,
    0x003a0215: skew,
    0x003a0218: offsetS,
    0x003a0220: low,
    0x003a0221: high,
  });
  const waveforms = groups.map(
    ({ channels, startMs, label, leads = channels.map((_, lead) => wave(lead)) }) => ({
      0x00181068: startMs,
      0x003a0004: "ORIGINAL",
      0x003a0005: shorts([channels.length]),
      0x003a0010: words(leads[0].length),
      0x003a001a: 500,
      0x003a0020: label,
      0x003a0200: channels.map((each) => channel(typeof each === "string" ? { meaning: each } : each)),
      0x54001006: "SS",
      0x54001010: shorts(transpose(leads).flat()),
    }),
  );
  return set({ 0x00080016: "1.2.840.10008.5.1.4.1.1.9.1.1", 0x54000100: waveforms });
}

/** An aECG file with the same groups as `dicom` takes. */
export function aecg(groups) {
  const sequence = (code, value) =>
    `<component><sequence><code code="${code}"/><value>${value}</value></sequence></component>`;
  const sets = groups.map(({ channels, startMs, leads = channels.map((_, lead) => wave(lead)) }) => {
    const head = startMs === undefined ? "" : `<head value="${startMs / 1000}" unit="s"/>`;
    const signals = channels.map((name, at) =>
      sequence(`MDC_ECG_LEAD_${name}`, `<scale value="1" unit="uV"/><digits>${leads[at].join(" ")}</digits>`),
    );
    return `<component><sequenceSet>${sequence("TIME_RELATIVE", `${head}<increment value="2" unit="ms"/>`)}${signals.join("")}</sequenceSet></component>`;
  });
  return `<AnnotatedECG><component><series><code code="RHYTHM"/>${sets.join("")}</series></component></AnnotatedECG>`;
}

/** A MUSE file with the same groups as `dicom` takes. */
export function muse(groups) {
  const tags = (fields) =>
    Object.entries(fields)
      .map(([name, value]) => (value === undefined ? "" : `<${name}>${value}</${name}>`))
      .join("");
  const waveforms = groups.map(
    ({ channels, startMs, stated, leads = channels.map((_, lead) => wave(lead)) }) => {
      const data = channels.map((LeadID, at) =>
        tags({
          LeadData: tags({
            LeadID,
            LeadSampleCountTotal: stated,
            LeadAmplitudeUnitsPerBit: 1,
            LeadAmplitudeUnits: "MICROVOLTS",
            WaveFormData: shorts(leads[at]).toString("base64"),
          }),
        }),
      );
      return tags({
        Waveform:
          tags({ WaveformType: "Rhythm", WaveformStartTime: startMs, SampleBase: 500 }) + data.join(""),
      });
    },
  );
  return tags({ RestingECG: waveforms.join("") });
}

/** A workbook. A cell is text, a number, nothing, or `{ value, format, formula }`. */
export function xlsx(sheets, calculation = "") {
  const formats = [];
  function cell(content) {
    if (content === undefined) return "<c/>";
    if (typeof content === "string") return `<c t="inlineStr"><is><t>${content}</t></is></c>`;
    const { value, format, formula } = typeof content === "number" ? { value: content } : content;
    const style = format ? formats.indexOf(format) + 1 || formats.push(format) : 0;
    return `<c s="${style}">${formula ? `<f>${formula}</f>` : ""}<v>${value ?? ""}</v></c>`;
  }
  const each = (list, text) => list.map(text).join("");
  const parts = Object.fromEntries(
    sheets.map((rows, at) => [
      `xl/${at}.xml`,
      `<sheetData>${each(rows, (row) => `<row>${each(row, cell)}</row>`)}</sheetData>`,
    ]),
  );
  const id = (format, at) => (typeof format === "number" ? format : 164 + at);
  const custom = each(formats, (format, at) =>
    typeof format === "number"
      ? ""
      : `<numFmt numFmtId="${164 + at}" formatCode="${format.replaceAll('"', "&quot;")}"/>`,
  );
  parts["xl/styles.xml"] =
    `<styleSheet><numFmts>${custom}</numFmts><cellXfs><xf/>${each(formats, (format, at) => `<xf numFmtId="${id(format, at)}"/>`)}</cellXfs></styleSheet>`;
  parts["xl/workbook.xml"] =
    `<workbook><sheets>${each(sheets, (_, at) => `<sheet name="s${at}" id="${at}"/>`)}</sheets><calcPr ${calculation}/></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] =
    `<Relationships>${each(sheets, (_, at) => `<Relationship Id="${at}" Target="${at}.xml"/>`)}</Relationships>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), {
    level: 0,
  });
}
