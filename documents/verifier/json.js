// JSON as records need it. JSON.parse would accept a repeated key, read 8.0 as 8 and round long numbers.

import { fail } from "./problem.js";

const DEEPEST = 200;
const MOST_DIGITS = 4300;
const SPACE = /[ \t\n\r]*/y;
const PLAIN_TEXT = /"[^"\\\x00-\x1f]*"/y;
const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORDS = [
  ["true", true],
  ["false", false],
  ["null", null],
];

/** A fraction, or a whole number too long for a double, kept as it was written. */
class WrittenNumber {
  constructor(text) {
    this.text = text;
  }
}

export function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof WrittenNumber);
}

/** An object in which any id is an ordinary key, even `__proto__`. */
export function objectOf(pairs = []) {
  const object = Object.create(null);
  for (const [key, value] of pairs) object[key] = value;
  return object;
}

/** `name` is what the reader calls the text, such as "seed.json". */
export function parseJson(text, name) {
  let at = 0;
  const broken = () => fail(`${name} is not JSON: it breaks at character ${at + 1}`);

  function next() {
    if (text.charCodeAt(at) <= 32) {
      SPACE.lastIndex = at;
      SPACE.test(text);
      at = SPACE.lastIndex;
    }
    return text[at];
  }

  function skip(mark) {
    const found = next() === mark;
    if (found) at++;
    return found;
  }

  function string() {
    if (next() !== '"') broken();
    const start = at;
    PLAIN_TEXT.lastIndex = at;
    if (PLAIN_TEXT.test(text)) return text.slice(start + 1, (at = PLAIN_TEXT.lastIndex) - 1);
    for (at++; at < text.length && text[at] !== '"';) at += text[at] === "\\" ? 2 : 1;
    try {
      return JSON.parse(text.slice(start, ++at));
    } catch {
      at = start;
      return broken();
    }
  }

  function value(depth) {
    if (depth > DEEPEST) fail(`${name} is nested too deeply`);
    if (next() === '"') return string();
    if (skip("{")) {
      const object = objectOf();
      if (skip("}")) return object;
      do {
        const key = string();
        if (key in object) fail(`${name} repeats the key ${shown(key)}`);
        object[key] = skip(":") ? value(depth + 1) : broken();
      } while (skip(","));
      return skip("}") ? object : broken();
    }
    if (skip("[")) {
      const list = [];
      if (skip("]")) return list;
      do list.push(value(depth + 1));
      while (skip(","));
      return skip("]") ? list : broken();
    }
    NUMBER.lastIndex = at;
    const number = NUMBER.exec(text);
    if (number) {
      const [written, fraction, exponent] = number;
      if (written.length > MOST_DIGITS) broken();
      at += written.length;
      return !fraction && !exponent && Number.isSafeInteger(+written) ? +written + 0 : new WrittenNumber(written);
    }
    const [word, meaning] = WORDS.find(([word]) => text.startsWith(word, at)) ?? broken();
    at += word.length;
    return meaning;
  }

  const whole = value(0);
  return next() === undefined ? whole : broken();
}

function byCodePoint(one, other) {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return (one.codePointAt(at) ?? -1) - (other.codePointAt(at) ?? -1);
}

export function sortedIds(ids) {
  return [...ids].sort(byCodePoint);
}

export function canonical(value) {
  if (value instanceof WrittenNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (isObject(value))
    return `{${sortedIds(Object.keys(value)).map((key) => `${canonical(key)}:${canonical(value[key])}`)}}`;
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A value as a sentence may quote it. */
export function shown(value) {
  if (value === undefined) return "absent";
  const text = canonical(value);
  return text.length > 80 ? `${text.slice(0, 80)}...` : text;
}

/** Where `found` first differs from `wanted`, by type or value, in words. Null if nowhere. */
export function difference(found, wanted) {
  const place = firstDifference(found, wanted);
  return (
    place && `${place.path.replace(/^\./, "") || "it"} is ${shown(place.found)}, but should be ${shown(place.wanted)}`
  );
}

function firstDifference(found, wanted) {
  if (found === wanted) return null;
  const lists = Array.isArray(found) && Array.isArray(wanted);
  if (!lists && !(isObject(found) && isObject(wanted))) {
    const same = found instanceof WrittenNumber && wanted instanceof WrittenNumber && found.text === wanted.text;
    return same ? null : { path: "", found, wanted };
  }
  const own = (holder, key) => (Object.hasOwn(holder, key) ? holder[key] : undefined);
  for (const key of [...Object.keys(wanted), ...Object.keys(found).filter((key) => !Object.hasOwn(wanted, key))]) {
    const place = firstDifference(own(found, key), own(wanted, key));
    if (place) return { ...place, path: (lists ? `[${key}]` : `.${key}`) + place.path };
  }
  return null;
}

export function mustEqual(found, wanted, sentence) {
  const where = difference(found, wanted);
  if (where) fail(`${sentence}: ${where}`);
}

/** Text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte order mark. */
export function decodeText(bytes, name) {
  const [a, b, c, d] = bytes;
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || a === 0;
  try {
    if ((little && c === 0 && d === 0) || (a === 0 && b === 0)) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      let text = "";
      for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, little));
      return text.replace(/^\ufeff/, "");
    }
    return new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return fail(`${name} is not text in UTF-8, UTF-16 or UTF-32`);
  }
}
