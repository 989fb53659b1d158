// Numbers and times as people read them.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const fine = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const count = (number) => whole.format(number);

export const rate = (number) => (number < 100 ? fine : whole).format(number);

export const compact = (number) => short.format(number);

export const plural = (number, word) => `${count(number)} ${word}${number === 1 ? "" : "s"}`;

/** Rounds down near the whole, so that 99.99% never reads as everything. */
export function percent(part) {
  const digits = part > 0.99 && part < 1 ? 10 : 1;
  return `${(digits > 1 ? Math.floor : Math.round)(part * 100 * digits) / digits}%`;
}

export function bytes(number) {
  const step = Math.min(4, Math.floor(Math.log2(Math.max(1, number)) / 10));
  return `${rate(number / 1024 ** step)} ${["B", "KiB", "MiB", "GiB", "TiB"][step]}`;
}

export function duration(seconds) {
  if (seconds < 120) return `${count(seconds)} s`;
  return seconds < 7200 ? `${count(seconds / 60)} min` : `${count(seconds / 3600)} h`;
}

/** A past time, with its date unless that is plain, and how long before now it was. */
export function moment(millis, nowMillis) {
  const seconds = Math.max(0, nowMillis - millis) / 1000;
  const date = seconds > 12 * 3600 ? `${new Date(millis).toLocaleDateString()} ` : "";
  return `${date}${clock(millis)} (${duration(seconds)})`;
}

export const clock = (millis) => new Date(millis).toLocaleTimeString([], { hourCycle: "h23" });
