// A key that the reader trusts: a PEM file, or text with the key or its fingerprint in hex.

import { fromHex, sha256, toHex } from "../crypto.js";
import { decodeText } from "../json.js";
import { fail } from "../problem.js";

export const LARGEST_KEY = 10_000;
const PEM = /-----BEGIN PUBLIC KEY-----([A-Za-z0-9+/\s]+)=?\s*-----END PUBLIC KEY-----/;
const ED25519_PREFIX = "302a300506032b6570032100";

export function fingerprintOf(key) {
  return sha256(fromHex(key));
}

function keyIn(text) {
  const base64 = PEM.exec(text)?.[1].replace(/\s/g, "");
  if (base64?.length !== 59) return text.replace(/[\s:]/g, "").toLowerCase();
  const written = toHex(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  return written.startsWith(ED25519_PREFIX) ? written.slice(ED25519_PREFIX.length) : "";
}

export async function checkKey(bytes, record) {
  const given = keyIn(decodeText(bytes, "it"));
  if (!/^[0-9a-f]{64}$/.test(given))
    fail("it holds neither a public key nor a fingerprint, and is not a record or a receipt");
  if (given !== record.key && given !== (await fingerprintOf(record.key)))
    fail("the record is signed by another key than the one given");
}
