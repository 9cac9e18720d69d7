// Makes elements. Strings only ever become text nodes, so no name can become markup.

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, children);
  return element;
}

/** Replaces an element's content. @param {Element} element @param {Child[]} children */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children.flat());
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children.flat());
}

/** @param {Child} content @param {() => void} action @param {Record<string, string>} attributes */
export function button(content, action, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, content);
  element.addEventListener("click", action);
  return element;
}

/** A button that reads as a link within a sentence. @param {string} text @param {() => void} action */
export function link(text, action) {
  return button(text, action, { class: "link" });
}

/** @param {string} text */
export function quiet(text) {
  return html("p", { class: "quiet" }, text);
}

/** A sentence from the command line, with what it has in backticks set as code. @param {string} text */
export function prose(text) {
  return text.split(/`([a-z-]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/** @param {string} title @param {(Child | Child[])[]} children */
export function card(title, ...children) {
  return html("section", { class: "card" }, html("h2", {}, title), ...children);
}

/** @param {string[]} columns @param {(Child | Child[])[][]} rows */
export function table(columns, rows) {
  const heads = columns.map((column) => html("th", { scope: "col" }, column));
  const lines = rows.map((row) => html("tr", {}, ...row.map((cell) => html("td", {}, cell))));
  return html("table", {}, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, lines));
}

/** Names and values. A row without a value is left out. @param {[string, Child[] | null][]} rows */
export function facts(rows) {
  const items = rows.flatMap(([name, value]) => (value ? [html("dt", {}, name), html("dd", {}, value)] : []));
  return html("dl", { class: "facts" }, items);
}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  return pen;
}
