const mebibyte = 2 ** 20;

/** Bounds on input, well above real use. docs/formats.md lists them, and a test keeps the two alike. */
export const limits = {
  /** Tables, text signals, XML and expanded workbooks, which are decoded whole. */
  textBytes: 256 * mebibyte,
  /** MATLAB and DICOM files, which are held in memory. */
  binaryBytes: 1024 * mebibyte,
  /** A WFDB header, an annotation file or a layout. */
  headerBytes: 16 * mebibyte,
  /** What a compressed MATLAB file may expand to. */
  expandedBytes: 512 * mebibyte,
  /** Deflated DICOM does not state its size, so it has to be expanded to be measured. */
  expandedDicomBytes: 64 * mebibyte,
  channels: 4096,
  samplesPerLead: 2 ** 32,
  /** Samples of all leads together in one `read`, and in a text file. */
  valuesPerRead: 2 ** 27,
  /** Samples on one line of text, when leads lie in rows. */
  samplesPerLine: 2 ** 22,
  segments: 50_000,
  /** Depth of MATLAB structs and cells, and of XML elements. */
  nesting: 64,
  /** XML elements, MATLAB arrays. */
  elements: 1_000_000,
  tableCells: 50_000_000,
  tableColumns: 16_384,
  lowestRateHz: 20,
  highestRateHz: 100_000,
} as const;

export function describeBytes(bytes: number): string {
  return bytes < mebibyte ? `${bytes} bytes` : `${Math.round(bytes / mebibyte)} MiB`;
}
