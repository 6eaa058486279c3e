import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { csvParse } from "d3-dsv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openRecording, recordsIn } from "../../loaders/formats/index.js";
import { analyse } from "../support/analyse.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { edited, expectClose, fixture, fixtureLeadMv, fixturePath, readAll, written } from "./support.js";

const bare = { unit: "uV", rateHz: 500, leadNames: ["I", "II", "V1"] };
const withPerson = [
  "philips.xml",
  "cardiosoft.xml",
  "plain.scp",
  "huffman.scp",
  "subtracted.scp",
  "tables.scp",
];
const described = [...withPerson, "attributes.h5", "version-7-3.mat", "flac.hea"];
const recordPath = (name, record) => `${fixturePath(name)}#${record}`;

function expectFixture(file) {
  expect([file.rateHz, file.leadNames, file.warnings]).toEqual([500, ["I", "II", "V1"], []]);
  Object.values(file.leads).forEach((samples, lead) => expectClose(samples, fixtureLeadMv(lead)));
}

function npy(descr, shape, values, order = "False") {
  const header = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${shape}), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0v\0${header}\n`, "latin1"), Buffer.from(values.buffer)]);
}

describe("the packed formats", () => {
  test.each([...described, "matrix.npy", "fortran.npy", "half.h5"])(
    "%s is recognised by content, also inside gzip, and a piece is that part of the whole",
    (name) => {
      const options = described.includes(name) ? {} : bare;
      for (const pack of [(bytes) => bytes, gzipSync]) {
        const file = readAll(
          written({ unnamed: pack(fixture(name)), "flac.dat": fixture("flac.dat") }),
          options,
        );
        expectFixture(file);
        expectClose(file.read(17, 50).leads[1].samplesMv, fixtureLeadMv(1).slice(17, 50));
        expect(JSON.stringify({ ...file, files: [], leads: [] })).not.toMatch(/Surname|1961/);
      }
    },
  );

  test.each(withPerson)("%s gives age and sex", (name) => {
    expect(openRecording(fixturePath(name))).toMatchObject({ age: 59, sex: "female" });
  });

  test.each([
    ["PK\x03\x04".padEnd(30, "\0") + "ecg.npy", "NumPy .npz"],
    ["x".padEnd(257, "\0") + "ustar", "tar archive"],
    ["\x80\x04\x95", "pickle"],
    ["<sapphire >", "Sapphire"],
  ])("what is not read is refused by name", (start, name) => {
    expect(() => readAll(written({ a: Buffer.from(start, "latin1") }))).toThrow(name);
  });
});

describe("gzip", () => {
  test.each(["plus.bdf", "holter.ecg", "muse.xml", "explicit.dcm", "compressed.mat", "signal.csv"])(
    "round %s changes nothing",
    (name) => {
      const path = written({ [`${name}.gz`]: gzipSync(fixture(name)) });
      expect(readAll(path)).toMatchObject({ leads: readAll(fixturePath(name)).leads, files: [path] });
    },
  );

  test("a WFDB record whose files were each packed opens by any of its names", () => {
    const files = ["record.hea", "record.dat"].map((name) => [`${name}.gz`, gzipSync(fixture(name))]);
    const folder = dirname(written(Object.fromEntries(files)));
    for (const name of ["record", "record.hea.gz", "record.dat.gz"])
      expectFixture(readAll(join(folder, name)));
  });

  test("a bomb, a cut file and a file packed twice are refused", () => {
    const piece = gzipSync(Buffer.alloc(2 ** 24));
    const bomb = Buffer.concat(Array(33).fill(piece));
    expect(() => readAll(written({ a: bomb }))).toThrow("expands past the limit of 512 MiB");
    const packed = gzipSync(fixture("signal.csv"));
    expect(() => readAll(written({ a: packed.subarray(0, 200) }))).toThrow("cut short");
    expect(() => readAll(written({ a: gzipSync(packed) }))).toThrow("inside another");
  });
});

describe("Philips XML", () => {
  const philips = (from, to) => readAll(written({ a: edited("philips.xml", from, to) }));
  const strip = [0, 1, 2].flatMap((lead) => fixtureLeadMv(lead).map((mv) => Math.round(2000 * mv)));

  test.each([
    ["Plain", strip.join(" ")],
    ["Base64", Buffer.from(Int16Array.from(strip).buffer).toString("base64")],
  ])("%s samples without compression, and without a calibration pulse, are read whole", (encoding, text) => {
    const pattern = /"Base64" compression="XLI"([^]*)"160"([^>]*>)[^<]*/;
    expectFixture(philips(pattern, `"${encoding}"$1"120"$2${text}`));
  });

  test("the age that the recorder assumes is not the patient's", () => {
    expect(philips(/<dateofbirth>.*h>/, "").age).toBeUndefined();
  });

  test.each([
    ['"160"', '"200"', "3 leads of 100 samples, but does not hold them"],
    ['"160"', '"100"', "3 leads of 50 samples, but does not hold them"],
    ['"160"', '"1e12"', "more than the limit"],
    ["I II V1", "I II aVF", "cannot be restored"],
    ["XLI", "Huffman", "with or without XLI"],
  ])("%s -> %s is refused with the cause", (from, to, message) => {
    expect(() => philips(from, to)).toThrow(message);
  });
});

describe("CardioSoft XML", () => {
  const cardioSoft = (from, to) => readAll(written({ a: edited("cardiosoft.xml", from, to) }));

  test("without a strip, the valid samples of the median beat are read", () => {
    const valid = "<FirstValid>5</FirstValid><LastValid>49</LastValid>";
    const median = `<RestingECGMeasurements><MedianSamples>${valid}$1</MedianSamples></RestingECGMeasurements>`;
    const file = cardioSoft(/<StripData>([^]*)<\/StripData>/, median);
    expectClose(file.leads.II, fixtureLeadMv(1).slice(5, 50));
    expect([file.startMs, file.warnings.join()]).toEqual([10, expect.stringContaining("median beat")]);
  });

  test.each([
    ["-400,", "", "lead I: it declares 60 samples but holds 59"],
    ["-326,", ",", "lead I: sample 2 is not a whole number"],
    [/<Resolution.*n>/, "", "no unit is stated"],
    [/<StripData>([^]*)<\/StripData>/, "<StripData><Strip>$1</Strip></StripData>", "exercise test"],
  ])("%s -> %s is refused with the cause", (from, to, message) => {
    expect(() => cardioSoft(from, to)).toThrow(message);
  });
});

describe("SCP-ECG", () => {
  function changed(section, at, value) {
    const bytes = fixture("plain.scp");
    bytes[bytes.readUInt32LE(28 + 10 * section) + 15 + at] = value;
    return written({ a: bytes });
  }

  test("a changed sample is warned of, and what cannot be restored is refused", () => {
    expect(readAll(changed(6, 20, 0)).warnings.join()).toContain("section 6: it does not match its checksum");
    expect(() => readAll(changed(6, 5, 1))).toThrow("bimodal compression");
    expect(() => readAll(written({ a: fixture("plain.scp").fill(12, 82, 83) }))).toThrow("SCP-ECG version 3");
    expect(() => readAll(changed(3, 11, 31))).toThrow("one group after another");
    expect(() => readAll(changed(3, 9, 127))).toThrow("section 6: it is missing, damaged or cut short");
  });
});

describe("HDF5 and NumPy", () => {
  test("a record of a stack is named by its id or index, and loses its padding but not its clock", () => {
    const paths = [
      ["exams.hdf5", 214626],
      ["exams.hdf5", "index=1"],
      ["stack.npy", "index=1"],
    ];
    for (const [name, record] of paths) {
      const file = readAll(recordPath(name, record), bare);
      expectFixture(file);
      expect(file).toMatchObject({ startMs: 20, files: [fixturePath(name)] });
    }
    expect(readAll(recordPath("exams.hdf5", 590673), bare).leads.I[0]).toBe(0.2);
    expect(recordsIn(fixturePath("exams.hdf5"))).toEqual(["590673", "214626", "0"]);
  });

  test.each([
    ["exams.hdf5", "it holds 3 records. Name one by adding # and its id"],
    ["exams.hdf5#1", "no such record among its 3"],
    ["exams.hdf5#0", "has no samples"],
    ["stack.npy#1", "#index=0 for the first"],
    ["stack.npy#index=2", "no such record"],
    ["matrix.npy#index=0", "one record only"],
    ["plus.edf#1", "only HDF5 and NumPy"],
    ["elsewhere.h5", "one of stored (60 x 3), virtual (2000 x 3)"],
    ["elsewhere.h5#link", 'no real matrix "link"'],
    ["elsewhere.h5#stored", "keeps its data in other files"],
    ["elsewhere.h5#virtual", "is virtual"],
    ["unread.h5#lzf", "uses LZF"],
    ["unread.h5#huge", "more values than the file can hold"],
  ])("%s is refused with the cause", (name, message) => {
    const [file, record] = name.split("#");
    expect(() => readAll(record ? recordPath(file, record) : fixturePath(file), bare)).toThrow(message);
  });

  test("a dataset is chosen by its path, and a unit beside a scale factor is not believed", () => {
    expectFixture(readAll(fixturePath("attributes.h5"), { variable: "/rest/ecg" }));
    expect(() => readAll(recordPath("unread.h5", "scaled"), { rateHz: 500 })).toThrow("no unit is stated");
  });

  test("a heap of texts that would hang the library is refused", () => {
    const bytes = fixture("attributes.h5");
    bytes.fill(0, bytes.indexOf("GCOL") + 16, bytes.indexOf("GCOL") + 32);
    expect(() => readAll(written({ a: bytes }))).toThrow("the HDF5 file is damaged");
  });

  test("MATLAB v7.3 gives the marks of an array of structs", () => {
    expect(readAll(fixturePath("version-7-3.mat")).marks).toEqual({
      qrsOnsetMs: 20,
      qrsOffsetMs: 40,
      tOffsetMs: 100,
    });
  });

  test("a long array is read in pieces, whichever way it lies", () => {
    const count = 400_000;
    const byTime = Int32Array.from({ length: 3 * count }, (_, i) => 1000 * (i % 3) + (((i / 3) | 0) % 997));
    const byLead = byTime.map((_, i) => byTime[3 * (i % count) + ((i / count) | 0)]);
    const layouts = [
      [[count, 3], byTime],
      [[3, count], byLead],
      [[count, 3], byLead, "True"],
      [[1, 3, count], byLead],
    ];
    for (const layout of layouts) {
      const file = openRecording(written({ a: npy("<i4", ...layout) }), { ...bare, unit: "mV" });
      const property = fc.property(fc.integer({ min: 0, max: count - 9 }), (from) => {
        const expected = Array.from({ length: 9 }, (_, i) => 2000 + ((from + i) % 997));
        expectClose(file.read(from, from + 9).leads[2].samplesMv, expected);
      });
      fc.assert(property, { seed: 1, numRuns: 3, examples: [[349_520], [count - 9]] });
    }
  });

  test("objects are never unpickled, and a shape is held against the file's length", () => {
    expect(() => readAll(written({ a: npy("|O", [60], new Uint8Array(480)) }), bare)).toThrow(
      "holds objects",
    );
    expect(() => readAll(written({ a: npy("<f8", [1e9, 12], new Uint8Array(8)) }), bare)).toThrow(
      "header implies",
    );
  });
});

describe("WFDB's FLAC formats", () => {
  const record = (name, format, signals, length, bytes = fixture(name)) =>
    written({
      "a.hea": `a ${signals} 500 ${length}\n${`a.dat ${format} 1/mV\n`.repeat(signals)}`,
      "a.dat": bytes,
    });

  test.each([8, 16, 24])("the ends of the range of %i bits are exact, and the lowest is missing", (bits) => {
    const signed = (value) => (value << (32 - bits)) >> (32 - bits);
    const edges = [NaN, ...[2 ** (bits - 1) - 1, 0, -1, 255, -256, 256, 0, 0, -1, -1].map(signed)];
    const expected = (k) => Array.from({ length: 60 }, (_, i) => edges[(i * k + Math.floor(i / 11)) % 11]);
    const { leads } = readAll(record(`flac-${bits}.dat`, 500 + bits, 2, 60));
    Object.values(leads).forEach((samples, lead) => expectClose(samples, expected(lead + 1), 0));
  });

  test("a piece of a long stream is found, also after an offset in samples", () => {
    const file = openRecording(record("flac-long.dat", "508+7", 1, 49_993));
    const property = fc.property(fc.integer({ min: 0, max: 48_000 }), (from) => {
      const expected = Array.from({ length: 1993 }, (_, i) => ((from + i + 7) ** 2 % 251) - 125);
      expectClose(file.read(from, from + 1993).leads[0].samplesMv, expected);
    });
    fc.assert(property, { seed: 1, numRuns: 10, examples: [[0], [48_000]] });
  });

  test("signals with several samples a frame keep their order", () => {
    const { leads, rateHz } = readAll(record("flac.dat", "516x4", 3, 15));
    expect(rateHz).toBe(2000);
    expectClose(
      leads[2],
      fixtureLeadMv(1).map((mv) => 2000 * mv + 10),
      1e-9,
    );
  });

  test("a damaged block is refused, and never read as silence", () => {
    const bytes = fixture("flac-long.dat");
    bytes[25_000] ^= 4;
    expect(() => readAll(record("", 508, 1, 50_000, bytes))).toThrow(
      /sample 24000: the FLAC stream is damaged/,
    );
    expect(() => readAll(record("flac.dat", 516, 2, 60))).toThrow("3 signals of 16 bits, not 2");
    expect(() => readAll(record("flac.dat", 516, 3, 61))).toThrow("implies 61 frames");
  });
});

describeWithShared("public files of the packed formats", () => {
  const casePath = (name) => sharedPath(`cases/${name}`);
  const biobank = "archives/uk-biobank/9000000_20205_2_0.xml";
  const range = (samples) => [Math.min(...samples), Math.max(...samples)].map((mv) => +mv.toFixed(4));

  test.each([
    ["version-1.03.xml", 5264, 50, "male"],
    ["version-1.04.xml", 5300, 60, "male"],
    ["version-1.04.01.xml", 5300, 69, undefined],
  ])(
    "Philips %s is sierra-ecg-tools' signal, less the zeros and the pulse",
    (name, sampleCount, age, sex) => {
      const file = readAll(casePath(`philips/${name}`));
      const expected = csvParse(readFileSync(casePath("philips/expected.csv"), "utf8")).filter(
        (row) => row.file === name,
      );
      expect([file.sampleCount, file.age, file.sex, file.highPassHz]).toEqual([sampleCount, age, sex, 0.05]);
      expect(file.leadNames).toEqual(expected.map(({ lead }) => lead));
      for (const { lead, min_units, max_units, sum_units } of expected) {
        // The pulse is 100 samples of 200 units.
        const units = [...file.leads[lead].map((mv) => Math.round(200 * mv)), 0, ...Array(100).fill(200)];
        const found = [...range(units), units.reduce((sum, value) => sum + value)];
        expect(found).toEqual([min_units, max_units, sum_units].map(Number));
      }
    },
  );

  test("HL7's example as SCP-ECG equals its DICOM twin", () => {
    const [scp, dicom] = ["scp", "dcm"].map((ending) => readAll(casePath(`scp/Example.${ending}`)));
    expect(scp).toMatchObject({ rateHz: 500, sex: "male", age: 49, warnings: [] });
    expect(scp.leadNames.toSorted()).toEqual(dicom.leadNames.toSorted());
    for (const lead of scp.leadNames) expectClose(scp.leads[lead], [...dicom.leads[lead]]);
    expect(scp.highPassHz).toBeUndefined();
  });

  test.each([biobank, "archives/sph/records/A00001.h5", "archives/numpy/a.npy"])(
    "%s has its lead I",
    (name) => {
      const file = readAll(casePath(name), name === biobank ? {} : { unit: "mV", rateHz: 500 });
      expect([file.leadNames.length, file.sampleCount, file.rateHz]).toEqual([12, 5000, 500]);
      expect(range(file.leads[file.leadNames[0]])).toEqual([-0.16, 0.87]);
    },
  );

  test("the high-pass filter that a header states raises the flag", async () => {
    const text = (name, encoding) => readFileSync(casePath(name), encoding);
    const [old, recent] = [
      text("philips/version-1.03.xml", "utf8"),
      text("philips/version-1.04.xml", "utf16le"),
    ];
    const scp = text("scp/Example.scp");
    scp[scp.indexOf("\x1b\x02\0\0\0", 0, "latin1") + 3] = 50;
    const filtered = {
      recent: recent.replace('hipass="0.05"', 'hipass="0.5"'),
      old: old.replace("0.05-150", "0.5-150"),
      scp,
      ge: text(biobank, "utf8").replace(
        "<Strip",
        "<FilterSetting><HighPass>0,5</HighPass></FilterSetting>$&",
      ),
    };
    // This one's report is displayed through 0.15 Hz, which its samples have not passed.
    expect(openRecording(written({ recent })).highPassHz).toBe(0.05);
    const report = old.replace(">0.05</highpass", ">0.5</highpass");
    expect(openRecording(written({ report })).highPassHz).toBe(0.5);
    const files = { ...filtered, unfiltered: text("philips/version-1.04.01.xml") };
    const table = ["id,recording", ...Object.keys(files).map((id) => `${id},${id}`)].join("\n");
    const { rows } = await analyse(dirname(written({ "subjects.csv": table, ...files })));
    const flagged = rows.filter(({ flags }) => flags?.includes("high-pass"));
    expect(flagged.map(({ id }) => id)).toEqual(Object.keys(filtered));
    expect(rows.flatMap(({ reason }) => reason || [])).toEqual([]);
  });
});
