/** Damages small valid files at random and checks that each parser reads them or refuses them properly. */
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import {
  openRecording,
  readIntegralMaps,
  readLayout,
  readTransferMatrix,
} from "../../loaders/formats/index.js";
import { readReview } from "../../loaders/review/index.js";
import { parseStudyFile } from "../../loaders/study/study-file.js";
import { readSubjectTable } from "../../loaders/study/subject-table.js";
import { readTable } from "../../loaders/text/table.js";
import { RepolarError } from "../../src/core/errors.js";

const fixtures = fileURLToPath(new URL("fixtures", import.meta.url));
const numbers = [
  "0",
  "-1",
  "1",
  "8",
  "212",
  "310",
  "65536",
  "4294967295",
  "99999999",
  "1e999",
  "1e-320",
  "NaN",
];
const tokens = [...'"\n\r\t ,;#<>/&()x:+~.\0', "../", "<a>", "</", "\xff\xfe", "__proto__"];
const words = [0, 1, 8, 14, 15, 0x7f, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];

function generator(seed) {
  return (limit) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

function mutate(original, below) {
  const pick = (list) => list[below(list.length)];
  let text = Buffer.from(original).toString("latin1");
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(text.length);
    const splice = (start, length, insert) => text.slice(0, start) + insert + text.slice(start + length);
    const overwrite = (start, insert) => splice(start, insert.length, insert);
    const number = /\d+/.exec(text.slice(at)) ?? { index: 0, 0: "" };
    text = pick([
      () => overwrite(at, String.fromCharCode(text.charCodeAt(at) ^ (1 << below(8)))),
      () => overwrite(at, String.fromCharCode(below(256))),
      () =>
        overwrite(
          at & ~1,
          Buffer.from(Uint32Array.of(pick(words)).buffer).toString("latin1", 0, pick([2, 4])),
        ),
      () => overwrite(at + number.index, pick(numbers)),
      () => splice(at + number.index, number[0].length, pick(numbers)),
      () => splice(at, below(2), pick(tokens)),
      () => splice(at, 1 + below(40), ""),
      () => splice(at, 0, text.slice(at, at + 1 + below(40)).repeat(1 + below(8))),
      () => (below(4) ? overwrite(at, "\0") : text.slice(0, at)),
    ])();
  }
  return Buffer.from(text, "latin1");
}

/** Damage to the zipped bytes would seldom reach the XML inside. */
function mutateWorkbook(original, below) {
  if (!below(4)) return mutate(original, below);
  const parts = unzipSync(original, { filter: ({ name }) => /^xl\/(?!theme)/.test(name) });
  const name = Object.keys(parts)[below(Object.keys(parts).length)];
  return zipSync({ ...parts, [name]: mutate(parts[name], below) }, { level: 0 });
}

function recording(options = {}, opened = undefined) {
  return (path) => {
    const file = openRecording(opened ? join(path, "..", opened) : path, options);
    const count = Math.min(file.sampleCount, 1000);
    const { leads } = file.read(0, count);
    file.read(file.sampleCount - 1, file.sampleCount);
    const isSound = ({ samplesMv }) =>
      samplesMv.length === count && !samplesMv.some((x) => Math.abs(x) === Infinity);
    if (!leads.length || !leads.every(isSound) || !Number.isFinite(file.rateHz + file.startMs)) {
      throw new Error("an unsound recording was returned");
    }
  };
}

const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i + 1)}\n`).join("");
const packed = [8, 24, 212, 310, 311].map(
  (format) => `packed 2 250 12\n${`record.dat ${format}x2:1+3 200\n`.repeat(2)}`,
);

const bare = { unit: "uV", rateHz: 500 };

const studyText = `format: 1
title: "A study"
subjects:
  sex: { male: 1, female: [2, F] }
  where: &young
    age: { min: 18, max: 99 }
controls: { where: *young }
analysis:
  group_by: site
  age_groups: [[18, 19], [20, 25]]
`;
const studyKeys = parseStudyFile(studyText, "study.yaml");

/** For each parser: how it is called, and its seed files, by fixture name or as [name, content]. */
export const parsers = {
  "WFDB header": [recording(), "record.hea", ...packed.map((text) => ["packed.hea", text])],
  "WFDB signal": [recording({}, "record.hea"), "record.dat"],
  "WFDB segments": [recording(), "segments.hea"],
  "WFDB annotations": [recording({ annotations: "atr" }, "record.hea"), "record.atr"],
  "EDF and BDF": [recording(), "plus.edf", "plus.bdf", "gaps.edf"],
  ISHNE: [recording(), "holter.ecg"],
  "ISHNE annotations": [recording({ annotations: "ann" }, "holter.ecg"), "holter.ann"],
  "MATLAB v4": [recording({ unit: "uV", rateHz: 500 }), "version-4.mat"],
  "MATLAB v5": [recording(), "ts.mat", "ts.mat", "compressed.mat"],
  DICOM: [recording(), "explicit.dcm", "implicit.dcm", "big-endian.dcm", "deflated.dcm"],
  aECG: [recording(), "aecg.xml"],
  MUSE: [recording(), "muse.xml"],
  CardioSoft: [recording(), "cardiosoft.xml"],
  Philips: [recording(), "philips.xml"],
  "SCP-ECG": [recording(), "plain.scp", "huffman.scp", "subtracted.scp", "tables.scp"],
  NumPy: [recording(bare), "matrix.npy", "fortran.npy"],
  "NumPy stack": [recording(bare, "stack.npy#index=1"), "stack.npy"],
  HDF5: [recording(bare), "attributes.h5", "half.h5"],
  "HDF5 stack": [recording(bare, "exams.hdf5#214626"), "exams.hdf5"],
  "MATLAB v7.3": [recording(), "version-7-3.mat"],
  "FLAC header": [recording(), "flac.hea"],
  "FLAC signal": [recording({}, "flac.hea"), "flac.dat"],
  gzip: [recording(), ["signal.gz", gzipSync(readFileSync(join(fixtures, "huffman.scp")))]],
  "signal text": [
    recording({ unit: "mV", rateHz: 500 }),
    ["columns.csv", `time_ms,I (mV),"II"\n${lines(9, (i) => `${2 * i},0.${i},-1.${i}`)}`],
    ["rows.csv", lines(3, (i) => `V${i}${";0,25;-1;3".repeat(4)}`)],
  ],
  "table text": [readTable, ["table.csv", 'Title\n\nid;age;note\n007;41,5;"a;\nb"\n008;>89;Žilina\n']],
  xlsx: [(path) => readTable(path, { expectedColumns: ["id", "age"] }), "subjects.xlsx"],
  layout: [
    readLayout,
    ["layout.csv", `lead,x_mm,y_mm,z_mm\n${lines(4, (i) => `e${i},${i}0.5,-${i},${i}00`)}`],
    ["grid.csv", `lead,row,column\n${lines(4, (i) => `e${i},${i},${i}`)}`],
    ["layout.pts", lines(4, (i) => ` ${i}0.5  -${i}  ${i}00`)],
  ],
  "integral maps": [
    readIntegralMaps,
    ["maps.csv", `id,interval,point,value_mv_ms\n${lines(3, (i) => `a,QRS,${i},1.5\na,STT,${i},-2`)}`],
  ],
  "transfer matrix": [readTransferMatrix, ["transfer.csv", `point,a\n${lines(150, (i) => `${i},1`)}`]],
  "study file": [
    (path) => parseStudyFile(readFileSync(path, "utf8"), "study.yaml"),
    ["study.yaml", studyText],
  ],
  "subject table": [
    (path) => readSubjectTable({ path, displayName: "subjects.csv" }, studyKeys, join(path, "..")),
    [
      "subjects.csv",
      `id,recording,age,sex,site,rr_ms,t_offset_ms\n${lines(2, (i) => `0${i},a/${i},2${i}.5,${i},x,800,400`)}`,
    ],
  ],
  "review file": [
    readReview,
    [
      "review.json",
      '{"format": 1, "subjects": [{"id": "17", "qrs_onset_ms": 4512, "t_offset_ms": 4921, "bad_leads": ["E7"]}, {"id": "23", "exclude": "paced"}]}',
    ],
  ],
};

/** Throws at the first input that ends in anything but a result or a RepolarError without a path. */
export async function runMutations(parser, count, seed = 1) {
  const [read, ...seeds] = parsers[parser];
  const folder = mkdtempSync(join(tmpdir(), "repolar-mutation-"));
  cpSync(fixtures, folder, { recursive: true });
  const inputs = seeds.map((each) =>
    Array.isArray(each) ? each : [each, readFileSync(join(fixtures, each))],
  );
  const below = generator(seed);
  const counts = { read: 0, refused: 0, slowestMs: 0 };
  for (let i = -inputs.length; i < count; i++) {
    // Each seed goes first as it is, since mutants of a file that is refused anyway would prove nothing.
    const [name, content] = inputs.at(i % inputs.length);
    const path = join(folder, name);
    writeFileSync(path, i < 0 ? content : (name.endsWith(".xlsx") ? mutateWorkbook : mutate)(content, below));
    const started = process.cpuUsage();
    try {
      await read(path);
      if (i >= 0) counts.read++;
    } catch (error) {
      if (i < 0 || !(error instanceof RepolarError) || error.message.includes(folder)) {
        throw new Error(`${parser}, input ${i}, kept as ${path}`, { cause: error });
      }
      counts.refused++;
    }
    const { user, system } = process.cpuUsage(started);
    if (i >= 0) counts.slowestMs = Math.max(counts.slowestMs, Math.round((user + system) / 1000));
  }
  rmSync(folder, { recursive: true });
  return counts;
}
