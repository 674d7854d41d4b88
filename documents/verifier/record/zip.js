// Reads a zip of stored or deflated files, and never inflates more than it declares.

import { shown } from "../json.js";
import { fail } from "../problem.js";

export const LARGEST_ZIP = 100_000_000;
const LARGEST_UNPACKED = 250_000_000;
const MOST_FILES = 250;
const [LOCAL_HEADER, DIRECTORY_ENTRY, DIRECTORY_END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED = 0x41;
const LITTER = /^(|\._.*|\.DS_Store|Thumbs\.db|desktop\.ini)$/; // What Windows and macOS add to a zip.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

const damaged = () => fail("the zip is damaged or cut short. Download it again");

export function looksLikeZip(bytes) {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

/** A Map from each file's name to its bytes. The files must all stand beside the one named `anchor`. */
export async function unzip(bytes, anchor) {
  if (!bytes.length) fail("the file is empty");
  if (!looksLikeZip(bytes)) fail("this is not a zip file");
  const members = directory(bytes);
  if (members.reduce((total, each) => total + each.size, 0) > LARGEST_UNPACKED) {
    fail("the zip unpacks to more than the limit of 250 MB");
  }
  const files = new Map();
  const home = members.find(({ name }) => name === anchor) ?? fail(whyNoRecord(members, anchor));
  for (const { path, folder, name, method, packed, size, crc } of members.filter(({ name }) => !LITTER.test(name))) {
    if (folder !== home.folder) fail(`the zip holds ${shown(path)} in a folder apart from ${anchor}`);
    if (files.has(name)) fail(`the zip holds ${shown(name)} twice`);
    if (method !== STORED && method !== DEFLATED) fail(`${shown(name)} is neither stored nor deflated`);
    const content = method === STORED ? packed : await inflate(packed, size);
    if (content.length !== size || crc32(content) !== crc) damaged();
    files.set(name, content);
  }
  return files;
}

function whyNoRecord(members, anchor) {
  const inner = members.find(({ name }) => /\.zip$/i.test(name) && !LITTER.test(name));
  return inner
    ? `it holds another zip, ${shown(inner.name)}. Unpack it, and give what is inside`
    : `it is not a record or an extract: it has no ${anchor}`;
}

function directory(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at) => (at + 2 <= bytes.length ? view.getUint16(at, true) : damaged());
  const long = (at) => short(at) + short(at + 2) * 0x10000;
  const text = (at, length) => new TextDecoder().decode(bytes.subarray(at, at + length));

  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 0xffff);
  while (end >= earliest && long(end) !== DIRECTORY_END) end--;
  if (end < earliest || long(end + 16) + long(end + 12) !== end) damaged();

  const members = [];
  for (let at = long(end + 16); at < end; at += 46 + short(at + 28) + short(at + 30) + short(at + 32)) {
    if (members.length === MOST_FILES) fail(`the zip holds more than the limit of ${MOST_FILES} files`);
    const path = text(at + 46, short(at + 28));
    const local = long(at + 42);
    if (long(at) !== DIRECTORY_ENTRY || long(local) !== LOCAL_HEADER || text(local + 30, short(local + 26)) !== path)
      damaged();
    if (short(at + 8) & ENCRYPTED) fail("the zip is encrypted. Give it as it was downloaded");
    const start = local + 30 + short(local + 26) + short(local + 28);
    const packed = bytes.subarray(start, start + long(at + 20));
    const steps = path.split(/[/\\]/);
    const [name, folder] = [steps.pop(), steps.join("/")];
    members.push({ path, folder, name, packed, method: short(at + 10), crc: long(at + 16), size: long(at + 24) });
  }
  return members;
}

async function inflate(packed, size) {
  // A browser inflates each piece whole, so small pieces bound what a lying size can cost.
  const PIECE = 16_384;
  let sent = 0;
  const pieces = new ReadableStream({
    pull: (stream) => (sent < packed.length ? stream.enqueue(packed.subarray(sent, (sent += PIECE))) : stream.close()),
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const content = new Uint8Array(size);
  for (let filled = 0; ;) {
    const { done, value } = await reader.read().catch(damaged);
    if (done) return content.subarray(0, filled);
    if (filled + value.length > size) await reader.cancel().then(damaged, damaged);
    content.set(value, filled);
    filled += value.length;
  }
}

function crc32(bytes) {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
