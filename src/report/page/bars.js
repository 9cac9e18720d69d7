// A chart of labelled, level bars.

import { card, html } from "./dom.js";

const BARS_SHOWN = 9;

/** @typedef {{label: string, value: number, text: string, paint?: string}} Bar */

/**
 * Bars beyond the first few fold away.
 * @param {string} title @param {string} unit @param {Bar[]} bars @param {number} [full] the value that fills a row
 */
export function barCard(title, unit, bars, full = Math.max(...bars.map((bar) => bar.value))) {
  if (bars.length === 0) return null;
  const rows = bars.map(({ label, value, text, paint }) => {
    const bar = html("div");
    Object.assign(bar.style, { width: `${(100 * value) / (full || 1)}%`, background: `var(--${paint ?? "s0"})` });
    return html(
      "li",
      {},
      html("span", { title: label }, label),
      html("div", { class: "track" }, value > 0 && bar),
      html("b", {}, text),
    );
  });
  const rest = rows.splice(rows.length > BARS_SHOWN + 1 ? BARS_SHOWN : rows.length);
  const more = html("details", {}, html("summary", {}, `${rest.length} more`), html("ul", { class: "bars" }, rest));
  const element = card(
    title,
    html("p", { class: "unit" }, unit),
    html("ul", { class: "bars" }, rows),
    rest.length > 0 && more,
  );
  element.style.setProperty("--value", `${Math.max(...bars.map((bar) => bar.text.length)) + 1}ch`);
  return element;
}
