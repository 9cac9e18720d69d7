// Builds the page from the data that it carries.

import { mountPlayer } from "./controls.js";
import { readRun, readStudy } from "./data.js";
import { fill, html, quiet } from "./dom.js";
import { heading, plots, settingsCard, tiles } from "./figures.js";
import { accessPointCard, controllerCard } from "./loads.js";
import { Player } from "./player.js";
import { Replay } from "./replay.js";
import { showStudy } from "./study.js";
import { faultCard, flowCard, liftCard, orderCard, typeCard } from "./tables.js";

/** @param {Element} main @param {RunData} run */
function showRun(main, { figures, scene }) {
  const player = scene && new Player([new Replay(figures, scene)]);
  const element = html("section", { class: "card player" });
  /** @param {number} time */
  const seek = (time) => {
    if (!player || time < player.span[0] || time > player.span[1]) return;
    player.set({ time, view: "robots" });
    element.scrollIntoView({ block: "nearest" });
  };
  fill(main, [
    heading(figures),
    tiles(figures),
    player ? element : quiet("The floor or the fleet is too large to replay in a page."),
    settingsCard(figures.settings, "that differ from the defaults"),
    orderCard(figures.summary),
    flowCard(figures.summary),
    typeCard(figures.summary),
    liftCard(figures.summary),
    controllerCard(figures),
    accessPointCard(figures.summary),
    faultCard(figures),
    plots(figures, seek),
    html("footer", { class: "quiet" }, `giveway ${figures.summary.version} · digest ${figures.summary.digest}`),
  ]);
  if (player) mountPlayer(element, player);
}

/** @param {Element} main */
async function showPage(main) {
  const [study, runs] = [document.querySelector("script.study"), [...document.querySelectorAll("script.run")]];
  try {
    if (study) await showStudy(main, await readStudy(study), runs);
    else showRun(main, await readRun(runs[0]));
  } catch (error) {
    fill(main, [html("p", { class: "trouble" }, `This page is damaged, or this browser is too old for it: ${error}`)]);
    throw error;
  }
}

await showPage(document.querySelector("main") ?? document.body);
