import { readFileSync, symlinkSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { openRecording } from "../../loaders/formats/index.js";
import { describeBytes, limits } from "../../loaders/text/limits.js";
import { parsers, runMutations } from "./mutation.js";
import { edited, fixture, fixturePath, readAll, written } from "./support.js";

test.each(Object.keys(parsers))(
  "damaged input to the %s parser is read or refused, never a crash",
  async (parser) => {
    const { read, refused } = await runMutations(parser, 150);
    expect(read + refused).toBe(150);
    expect(refused).toBeGreaterThan(0);
  },
);

describe("limits", () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const element = (type, body) => Buffer.concat([words(type, body.length), body]);
  const matFile = (body) => Buffer.concat([fixture("ts.mat").subarray(0, 128), body]);
  const array = (arrayClass, rows, columns, content) =>
    element(14, Buffer.concat([words(6, 8, arrayClass, 0, 5, 8, rows, columns, 0x10001, 0x61), content]));
  const nested = (depth) => (depth ? array(1, 1, 1, nested(depth - 1)) : element(14, Buffer.alloc(0)));
  const patched = (bytes, at, value) =>
    Buffer.concat([bytes.subarray(0, at), words(value), bytes.subarray(at + 4)]);
  const workbook = Buffer.from(zipSync({ "xl/a.xml": [new Uint8Array(8), { level: 0 }] }));

  test.each([
    ["WFDB samples", edited("record.hea", "500 60", "500 99999999999"), /implies 599999999994 bytes/],
    ["WFDB signals", edited("record.hea", "3 500", "999999 500"), /limit of 4096/],
    [
      "a WFDB gap",
      edited("segments.hea", /125(.*)~ 5/s, "0$1~ 99999999999"),
      /samples per lead, which is over the limit/,
    ],
    [
      "EDF records",
      edited("plus.edf", "3       0.04", "999999990.04"),
      /implies \d+ bytes, but the file has 1938/,
    ],
    ["ISHNE samples", patched(fixture("holter.ecg"), 14, 2 ** 31), /implies \d+ bytes, but the file has 882/],
    [
      "a MATLAB matrix",
      matFile(array(6, 2 ** 30, 12, element(9, Buffer.alloc(8)))),
      /claims 1073741824 x 12/,
    ],
    ["MATLAB cells", matFile(array(1, 2 ** 30, 2 ** 30, Buffer.alloc(0))), /cut short/],
    ["MATLAB nesting", matFile(nested(100)), /nested deeper/],
    ["MATLAB compression", matFile(element(15, deflateSync(words(14, 2 ** 31)))), /limit of 512 MiB/],
    [
      "understated compression",
      matFile(element(15, deflateSync(Buffer.concat([words(14, 8), Buffer.alloc(1e5)])))),
      /larger than it claims/,
    ],
    [
      "MUSE samples",
      edited("muse.xml", "Total>60", "Total>6000000000"),
      /declares 6000000000 samples but holds 60/,
    ],
    ["XML nesting", `<RestingECG>${"<a>".repeat(5000)}${"</a>".repeat(5000)}</RestingECG>`, /nested deeper/],
    [
      "workbook compression",
      patched(workbook, workbook.lastIndexOf("xl/a.xml") - 22, 2 ** 31),
      /expands to 2048 MiB/,
    ],
    ["leads of a text", `${"a,".repeat(5000)}a\n${"1,".repeat(5000)}1\n`, /limit of 4096/],
  ])("too large a claim is refused: %s", (_, content, message) => {
    const others = { "record.hea": fixture("record.hea"), "record.dat": fixture("record.dat") };
    expect(() => openRecording(written({ claim: content, ...others }))).toThrow(message);
  });

  test("a file over its limit is refused unread", () => {
    const path = written({ "s.csv": "1,2\n".repeat(2000) });
    truncateSync(path, limits.textBytes + 1);
    expect(() => openRecording(path)).toThrow(/over the limit of 256 MiB/);
  });

  test("entities that an XML file defines are not expanded", () => {
    const content = edited(
      "muse.xml",
      /SYSTEM "restecg.dtd"(.*?)<LeadID>I</s,
      '[<!ENTITY x "V6">]$1<LeadID>&x;<',
    );
    expect(readAll(written({ "m.xml": content })).leadNames[0]).toBe("&x;");
  });

  test("the manual states every limit", () => {
    const manual = readFileSync(new URL("../../docs/formats.md", import.meta.url), "utf8");
    for (const [name, value] of Object.entries(limits)) {
      expect(manual).toContain(name.endsWith("Bytes") ? describeBytes(value) : value.toLocaleString("en"));
    }
  });
});

describe("a header cannot reach outside the study's folders", () => {
  const study = (reference) =>
    written({
      "study/ecg/record.hea": edited("record.hea", /record\.dat/g, reference),
      "study/record.dat": fixture("record.dat"),
      "study-2/record.dat": fixture("record.dat"),
    });
  const open = (path) => openRecording(path, { allowedFolders: [join(path, "../..")] });

  test("but may reach within them", () => {
    expect(open(study("../record.dat")).sampleCount).toBe(60);
    expect(() => openRecording(study("../record.dat"))).toThrow(/outside/);
  });

  test.each([
    "../../study-2/record.dat",
    "..\\..\\study-2\\record.dat",
    "../../absent.dat",
    fixturePath("record.dat"),
  ])("by its path (%#)", (reference) =>
    expect(() => open(study(reference))).toThrow(/^record\.hea: it refers to a file outside[^/]*$/),
  );

  test("by a link", () => {
    const path = study("link/record.dat");
    symlinkSync(join(path, "../../../study-2"), join(dirname(path), "link"), "junction");
    expect(() => open(path)).toThrow(/outside/);
  });

  test("by a segment", () => {
    const path = written({ "a/s.hea": "s/1 3 500 60\n../record 60\n", "record.hea": fixture("record.hea") });
    expect(() => openRecording(path)).toThrow(/outside/);
  });
});

test("a header that was renamed does not give its old name away", () => {
  const header = "Surname 1 500 10\nSurname.dat 16 200 16 0 0 0 0 I\n";
  expect(() => openRecording(written({ "s1.hea": header }))).toThrow(
    /^s1\.hea \(a \.dat file that it names\): the file does not exist/,
  );
  expect(() => openRecording(written({ "s1.hea": header, "Surname.dat": "ab" }))).toThrow(
    /^s1\.hea \(a \.dat file that it names\): the header implies 20 bytes/,
  );
});

test("a file that cannot be opened is named without its folder", () => {
  const path = written({ "a.hea": "" });
  expect(() => openRecording(path)).toThrow(/^a\.hea: the file is empty/);
  expect(() => openRecording(`${path}x`, { displayName: "data/b" })).toThrow(
    /^data\/b: the file does not exist/,
  );
  expect(() => openRecording(dirname(path), { displayName: "data" })).toThrow(/^data: this is not a file/);
});
