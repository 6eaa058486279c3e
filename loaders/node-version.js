/** Keep this in step with `engines` in package.json. zlib's `crc32` is missing from Node 21 and from 22 before 22.2. */
export function nodeVersionFault(version = process.versions.node) {
  const [major, minor] = version.split(".").map(Number);
  if ((major === 20 && minor >= 19) || (major === 22 && minor >= 2) || major > 22) return undefined;
  return `repolar does not run on Node ${version}. Install Node 22.2 or later, or a Node 20 from 20.19 on.`;
}
