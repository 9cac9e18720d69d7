// Usage: node mermaid.js DIAGRAM
// Reads a sequence diagram with Mermaid's own parser, and prints its actors and arrows as JSON.

import { readFileSync } from "node:fs";
import { JSDOM } from "jsdom";

// Mermaid looks for a window as it is imported.
const { window } = new JSDOM("");
Object.assign(globalThis, { window, document: window.document });
const { default: mermaid } = await import("mermaid");

/**
 * @typedef {object} Parsed
 * @property {() => Map<string, {description: string}>} getActors
 * @property {() => {type: number, message: string}[]} getMessages
 * @property {{NOTE: number}} LINETYPE
 */

/**
 * A label as it is drawn. Until then Mermaid keeps each entity in a code of its own.
 * @param {string} label
 * @returns {string}
 */
const drawn = (label) => label.replace(/ﬂ°°(\d+)¶ß/g, (_, code) => String.fromCodePoint(Number(code)));

const text = readFileSync(process.argv[2], "utf8");
await mermaid.parse(text);
const diagram = /** @type {Parsed} */ ((await mermaid.mermaidAPI.getDiagramFromText(text)).db);
const arrows = diagram.getMessages().filter(({ type }) => type !== diagram.LINETYPE.NOTE);
console.log(
  JSON.stringify({
    actors: [...diagram.getActors().values()].map(({ description }) => drawn(description)),
    arrows: arrows.map(({ message }) => drawn(message)),
    fits: text.length <= (mermaid.mermaidAPI.getConfig().maxTextSize ?? 0),
  }),
);
