// Step 1 of docs/record.md: the manifest, its signature and the files that it lists.

import { isSigned, sha256 } from "../crypto.js";
import { Field } from "../fields.js";
import { decodeText, parseJson, shown } from "../json.js";
import { fail } from "../problem.js";
import { unzip } from "./zip.js";

const LARGEST_MANIFEST = 100_000;

export function readJson(bytes, name) {
  return new Field(parseJson(decodeText(bytes, name), name), name);
}

export function mustBeVersion1(file) {
  const version = file.get("version").value;
  if (version !== 1) fail(`${file.source} is in version ${shown(version)}, and this page reads only version 1`);
}

/** The manifest, and a Map of the files that it lists. */
export async function openContainer(bytes) {
  const files = await unzip(bytes, "manifest.json");
  const takeOut = (name) => {
    const content = files.get(name) ?? fail(`the zip has no ${name}, so it is not a record`);
    files.delete(name);
    return content;
  };
  const written = takeOut("manifest.json");
  if (written.length > LARGEST_MANIFEST) fail("manifest.json is larger than the limit of 100 kB");
  const manifest = readJson(written, "manifest.json");
  mustBeVersion1(manifest);
  if (!(await isSigned(written, takeOut("manifest.sig"), manifest.get("key").hex(32)))) {
    fail("manifest.json does not match its signature");
  }
  const listed = manifest.get("files");
  mustHoldExactly(files, Object.keys(listed.object()), "the manifest");
  for (const [name, content] of files) {
    if ((await sha256(content)) !== listed.value[name]) fail(`${name} does not match its hash in the manifest`);
  }
  return { manifest, files };
}

export function mustHoldExactly(files, names, authority) {
  for (const name of names) if (!files.has(name)) fail(`${name} is missing, and ${authority} calls for it`);
  for (const name of files.keys()) {
    if (!names.includes(name)) fail(`the zip holds ${name}, and ${authority} does not call for it`);
  }
}
