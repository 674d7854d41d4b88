// The one kind of error that is shown to the reader as it stands.

export class Problem extends Error {}

export function fail(sentence) {
  throw new Problem(sentence);
}

export function grouped(number) {
  return number.toLocaleString("en-US");
}

export function when(moment) {
  const zone = { timeZone: "America/New_York", dateStyle: "long", timeStyle: "long" };
  return new Date(moment).toLocaleString("en-US", zone);
}

export function counted(number, one, many = `${one}s`) {
  return `${grouped(number)} ${number === 1 ? one : many}`;
}
