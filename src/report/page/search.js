// The search box, which finds a robot, a node, a named location, a lift, a door or a block by any part of its name.

import { fill, html } from "./dom.js";
import { bindKeys } from "./input.js";

/** @import { Player } from "./player.js" */

const SUGGESTIONS = 12;

/** @typedef {{name: string, plain: string, choice: () => Choice}} Findable */

/** Case, and how accents and spaces are encoded, make no difference. @param {string} name */
function plainName(name) {
  return name.normalize("NFKC").toLowerCase();
}

/** All that has a name, in the order in which it is offered. Waypoints come last, as nobody named them. @param {Player} player @returns {Findable[]} */
function findables(player) {
  return player.stages.flatMap((stage, side) => {
    const { names, floor } = stage.replay;
    /** @param {string} name @param {Choice["kind"]} kind @param {() => string} target */
    const entry = (name, kind, target = () => name) => ({
      name,
      plain: plainName(name),
      choice: () => ({ side, kind, name: target() }),
    });
    /** @param {boolean} waypoints */
    const nodes = (waypoints) =>
      floor.plan.names
        .filter((_, place) => (floor.kinds[floor.cells + place] === "w") === waypoints)
        .map((name) => entry(name, "node"));
    return [
      ...names.map((name) => entry(name, "robot")),
      ...nodes(false),
      ...floor.plan.aliases.map(([name, node]) => entry(name, "node", () => floor.name(node))),
      ...floor.plant.fixtures.map((fixture) => entry(fixture.name, "node", () => stage.nodeOfFixture(fixture))),
      ...nodes(true),
    ];
  });
}

/** Those whose name is the text, then those that differ only in case, then those that contain it. @param {Findable[]} all @param {string} text */
function matching(all, text) {
  const plain = plainName(text);
  const found = all.filter((entry) => entry.plain.includes(plain));
  const rank = (/** @type {Findable} */ entry) => (entry.name === text ? 0 : entry.plain === plain ? 1 : 2);
  return found.sort((a, b) => rank(a) - rank(b));
}

/** @param {Player} player */
export function searchForm(player) {
  const label = "Find a robot or a node";
  const input = html("input", { type: "search", placeholder: label, "aria-label": label, list: "names" });
  const suggestions = html("datalist", { id: "names" });
  const form = html("form", { role: "search" }, input, suggestions);
  /** @type {Findable[] | undefined} Listed on first use, as a large floor has many. */
  let all;
  const matches = () => matching((all ??= findables(player)), input.value.trim());
  input.addEventListener("input", (event) => {
    input.setCustomValidity("");
    const isSuggestion = !(event instanceof InputEvent) || event.inputType === "insertReplacementText";
    if (isSuggestion) return form.requestSubmit();
    const names = [...new Set(matches().map(({ name }) => name))].slice(0, SUGGESTIONS);
    fill(
      suggestions,
      names.map((value) => html("option", { value })),
    );
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const name = input.value.trim();
    if (!name) return;
    // A grid's cells are not listed: their names are their columns and rows.
    const [best] = matches();
    const side = best?.name === name ? -1 : player.stages.findIndex(({ replay }) => replay.floor.named(name) >= 0);
    /** @type {Choice | undefined} */
    const choice = side < 0 ? best?.choice() : { side, kind: "node", name };
    input.setCustomValidity(choice ? "" : "No robot or node has this in its name.");
    if (!input.reportValidity() || !choice) return;
    player.reveal(choice, true);
    player.stages[choice.side].element.focus({ preventScroll: true });
  });
  bindKeys(player, input);
  return form;
}
