// Typed reading of JSON. Money is whole cents and MW whole tenths, so no sum is ever rounded.

import { isObject, shown } from "./json.js";
import { fail, grouped } from "./problem.js";

const MOST_TRANCHES = 10 ** 15;
const LARGEST_AMOUNT = 10n ** 12n;
const DECIMAL = /^(-?\d{1,200})(?:\.(\d{1,200}))?$/;
const MOMENT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/;

/** A value that knows its place, so that a fault in it can be named. */
export class Field {
  constructor(value, source, parent = null, key = null) {
    this.value = value;
    this.source = source;
    this.parent = parent;
    this.key = key;
  }

  get path() {
    if (!this.parent) return "";
    const above = this.parent.path;
    return typeof this.key === "number" ? `${above}[${this.key}]` : above ? `${above}.${this.key}` : this.key;
  }

  refuse(fault) {
    return fail(`${this.source}${this.parent ? `: ${this.path}` : ""} ${fault}`);
  }

  expect(holds, what) {
    if (!holds) this.refuse(this.value === undefined ? "is missing" : `must be ${what}, not ${shown(this.value)}`);
    return this.value;
  }

  object() {
    return this.expect(isObject(this.value), "an object");
  }

  get(key) {
    return new Field(Object.hasOwn(this.object(), key) ? this.value[key] : undefined, this.source, this, key);
  }

  /** Undefined if the key is missing or null. */
  optional(key) {
    const field = this.get(key);
    return (field.value ?? null) === null ? undefined : field;
  }

  /** Undefined if the value is null, but it may not be missing. */
  nullable() {
    return this.present() === null ? undefined : this;
  }

  members() {
    return Object.keys(this.object()).map((key) => this.get(key));
  }

  items(most = Infinity) {
    const list = this.expect(Array.isArray(this.value), "a list");
    if (list.length > most) this.refuse(`has ${grouped(list.length)} entries; the limit is ${grouped(most)}`);
    return list.map((value, index) => new Field(value, this.source, this, index));
  }

  /** Any value, so long as it is there. */
  present() {
    return this.expect(this.value !== undefined);
  }

  text() {
    return this.expect(typeof this.value === "string", "text");
  }

  flag() {
    return this.expect(typeof this.value === "boolean", "true or false");
  }

  oneOf(choices) {
    return this.expect(choices.includes(this.value), `one of ${choices.join(", ")}`);
  }

  hex(bytes) {
    return this.expect(this.text().length === 2 * bytes && /^[0-9a-f]*$/.test(this.value), `${bytes} bytes in hex`);
  }

  whole(least = 0) {
    this.expect(Number.isInteger(this.value), "a whole number");
    this.expect(this.value >= least, `${least} or more`);
    return this.expect(this.value <= MOST_TRANCHES, "within the limit of 10^15");
  }

  /** Exactly `top / bottom`, both BigInt. */
  ratio(signed = false) {
    const parts = typeof this.value === "string" && DECIMAL.exec(this.value);
    this.expect(parts, 'a decimal in quotes, such as "74.20"');
    const [, whole, places = ""] = parts;
    const top = BigInt(whole + places);
    const bottom = 10n ** BigInt(places.length);
    this.expect(signed || top >= 0n, "0 or more");
    this.expect((top < 0n ? -top : top) <= LARGEST_AMOUNT * bottom, "within the limit of 10^12");
    return { top, bottom };
  }

  units(perWhole, name) {
    const { top, bottom } = this.ratio();
    this.expect((top * perWhole) % bottom === 0n, `in whole ${name}`);
    return Number((top * perWhole) / bottom);
  }

  cents() {
    return this.units(100n, "cents");
  }

  tenths() {
    return this.units(10n, "tenths of a MW");
  }

  centsRoundedUp() {
    const { top, bottom } = this.ratio(true);
    return Number((top * 100n + (top > 0n ? bottom - 1n : 0n)) / bottom);
  }

  /** Milliseconds since 1970. Anything finer is cut off. */
  moment() {
    const [, day, time, fraction = "", zone] = MOMENT.exec(this.text()) ?? [];
    const moment = Date.parse(`${day}T${time}.${fraction.padEnd(3, "0").slice(0, 3)}${zone}`);
    // Date.parse reads February 30 as a day in March.
    this.expect(!Number.isNaN(moment) && new Date(day).toISOString().startsWith(day), "a time with its zone");
    return moment;
  }
}

function withPlaces(units, places) {
  const digits = String(units).padStart(places + 1, "0");
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export function money(cents) {
  return withPlaces(cents, 2);
}

export function megawatts(tenths) {
  return withPlaces(tenths, 1);
}

export function sum(values, amount = (value) => value) {
  let total = 0;
  for (const value of values) total += amount(value);
  return Number.isSafeInteger(total) ? total : fail("a total is over 9 × 10^15, which this page cannot add exactly");
}

/** The values by their key, in order of first appearance. */
export function groupBy(values, keyOf) {
  const groups = new Map();
  for (const value of values) {
    const key = keyOf(value);
    if (groups.has(key)) groups.get(key).push(value);
    else groups.set(key, [value]);
  }
  return groups;
}
