// Numbers and words, as the page shows them.

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const HUNDREDTHS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

/** Whole from 100 on, and to three digits below. @param {number} value */
export function figure(value) {
  return (Math.abs(value) >= 100 ? WHOLE : THREE_DIGITS).format(value);
}

/** @param {number} time */
export function seconds(time) {
  return `${HUNDREDTHS.format(time)}\u00a0s`;
}

/** @param {Span} span */
export function stretch([from, to]) {
  return `${HUNDREDTHS.format(from)} to ${seconds(to)}`;
}

/** As on a clock. A later day than the first is named. @param {number} time seconds since the first midnight */
export function timeOfDay(time, withSeconds = true) {
  const whole = Math.floor(time + 0.0005);
  const parts = [(whole / 3600) % 24, (whole / 60) % 60, whole % 60].slice(0, withSeconds ? 3 : 2);
  const day = whole >= 86_400 ? `day ${Math.floor(whole / 86_400) + 1}, ` : "";
  return day + parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

/** @param {Outage} fault */
export function faultText({ kind, text, until }) {
  const endless = kind === "takeover" ? "and has not found all its robots by the end of the run" : "for good";
  return `${text}, ${until === null ? endless : `until ${seconds(until)}`}.`;
}

/** @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.0005) return "<0.1\u00a0%";
  return `${(share * 100).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}\u00a0%`;
}

/** @param {number} number @param {string} noun */
export function count(number, noun) {
  return `${WHOLE.format(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} text @param {number} length */
export function shorten(text, length) {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
