// The browser's own SHA-256, HMAC and Ed25519.

import { fail } from "./problem.js";

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const OLD_BROWSER =
  "this browser cannot check Ed25519 signatures here. Save this page and open it from disk, " +
  "in Chrome or Edge 137, Firefox 129, Safari 17 or later";
const encoder = new TextEncoder();

const subtle = () => crypto.subtle ?? fail(OLD_BROWSER);
const asBytes = (data) => (typeof data === "string" ? encoder.encode(data) : data);

export function toHex(bytes) {
  let text = "";
  for (const byte of new Uint8Array(bytes)) text += HEX[byte];
  return text;
}

export function fromHex(text) {
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export async function sha256(data) {
  return toHex(await subtle().digest("SHA-256", asBytes(data)));
}

/** Gives a function from a message to its HMAC-SHA256 in hex. */
export async function hmacWith(secret) {
  // Browsers refuse an empty key. HMAC pads its key with zeros, so one zero byte is the same key.
  const key = await subtle().importKey("raw", asBytes(secret || "\0"), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  return async (message) => toHex(await subtle().sign("HMAC", key, asBytes(message)));
}

export async function isSigned(data, signature, keyHex) {
  try {
    const key = await subtle().importKey("raw", fromHex(keyHex), "Ed25519", false, ["verify"]);
    return await subtle().verify("Ed25519", key, signature, asBytes(data));
  } catch (error) {
    return error.name === "DataError" ? false : fail(OLD_BROWSER);
  }
}
