/** The content of provenance.json. */
export interface Provenance {
  versions: { repolar: string; code_sha256: string; node: string; libraries: Record<string, string> };
  /** As the study file spells them, with the defaults and the seed filled in. */
  settings: Record<string, unknown>;
  /** "all recordings" is the hash of the recordings' hashes, one to a line. */
  inputs: { role: string; sha256: string }[];
  recordings?: { id: string; extension: string; sha256: string }[];
}
