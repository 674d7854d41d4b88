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
  if (base64?.length !== 59) {
    const quoted = text.match(/\b[0-9a-f]{64}\b/gi); // It may have been copied with its sentence.
    return (quoted?.length === 1 ? quoted[0] : text.replace(/[\s:]/g, "")).toLowerCase();
  }
  const written = toHex(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  return written.startsWith(ED25519_PREFIX) ? written.slice(ED25519_PREFIX.length) : "";
}

/** A picture or a PDF is simply no key: its encoding is beside the point. */
function textOf(bytes) {
  try {
    return decodeText(bytes, "it");
  } catch {
    return "";
  }
}

export async function checkKey(bytes, record) {
  const text = textOf(bytes);
  if (text.includes("PRIVATE KEY-----")) fail("it is a private key, which must stay secret. Give the public key");
  const given = keyIn(text);
  if (!/^[0-9a-f]{64}$/.test(given))
    fail("it holds neither a public key nor a fingerprint, and is not a record or a receipt");
  const fingerprint = await fingerprintOf(record.key);
  if (given === record.key || given === fingerprint) return;
  if (given === record.commitment) fail("it is the fingerprint of the lottery's seed. Give that of the signing key");
  fail(`the record is signed by another key than the one given, with the fingerprint ${fingerprint}`);
}
