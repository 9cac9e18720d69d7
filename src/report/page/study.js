// The page of a comparison or a sweep: findings, who wins, curves, tables, and two runs on one slider.

import { readAddress, writeAddress } from "./address.js";
import { mountPlayer } from "./controls.js";
import { readRun } from "./data.js";
import { card, fill, html, quiet } from "./dom.js";
import { outcomeBadge, settingsCard } from "./figures.js";
import { count } from "./format.js";
import { Player } from "./player.js";
import { plotCard } from "./plot.js";
import { Replay } from "./replay.js";
import { tableCard } from "./tables.js";

/** @param {StudyChart} chart */
function chartCard({ title, x_label: xLabel, y_label: yLabel, categories, curves, marks }) {
  // JSON holds null for what is no finite number.
  const series = curves.map(({ label, points }) => ({
    label,
    points: points
      .filter((point) => Number.isFinite(point.x) && Number.isFinite(point.y))
      .map((point) => ({ ...point, interval: point.interval?.every(Number.isFinite) ? point.interval : null }))
      .sort((a, b) => a.x - b.x),
  }));
  return plotCard({
    title,
    xLabel,
    yLabel,
    kind: "means",
    series,
    marks,
    categories: categories.length > 0 ? categories : undefined,
  });
}

/** The drawing is that of winners.svg, in which every name is escaped. @param {string} source */
function mapCard(source) {
  const drawing = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  return html("section", { class: "card winner-map", tabindex: 0, "aria-label": "Who wins" }, drawing);
}

/** Plays the chosen runs in `element`, and again whenever the reader chooses others. @param {HTMLElement} element @param {string[]} labels @param {Element[]} sources @param {number[]} chosen */
async function playSides(element, labels, sources, chosen) {
  const runs = await Promise.all(chosen.map((run) => readRun(sources[run])));
  const replays = runs.flatMap(({ figures, scene }) => (scene ? [new Replay(figures, scene)] : []));
  element.hidden = replays.length < runs.length;
  if (element.hidden) return;
  const player = new Player(
    replays,
    chosen.map((run) => labels[run]),
  );
  const captions = chosen.map((run, side) => {
    const select = html(
      "select",
      { "aria-label": `Run on side ${side + 1}` },
      labels.map((label) => html("option", {}, label)),
    );
    select.selectedIndex = run;
    select.addEventListener("change", () => {
      const next = chosen.with(side, select.selectedIndex);
      player.life.abort();
      writeAddress({ runs: next.join(), spot: null });
      void playSides(element, labels, sources, next);
    });
    const { figures } = runs[side];
    const name = labels.length > chosen.length ? select : html("h2", {}, labels[run]);
    return html(
      "div",
      { class: "caption" },
      name,
      outcomeBadge(figures),
      quiet(`${count(figures.summary.tasks_done, "task")} done · seed ${figures.seed}`),
    );
  });
  element.classList.toggle("pair", chosen.length > 1);
  mountPlayer(element, player, captions);
}

/** @param {Element} main @param {Study} study @param {Element[]} sources the runs that the page carries */
export async function showStudy(main, study, sources) {
  const player = html("section", { class: "card player", hidden: "" });
  const findings = study.findings.map((finding) => html("li", {}, finding));
  fill(main, [
    html("header", {}, html("h1", {}, study.title), quiet(study.subtitle)),
    findings.length > 0 && card("Findings", html("ul", { class: "findings" }, findings)),
    study.map && mapCard(study.map),
    settingsCard(study.settings, "of all runs that differ from the defaults"),
    player,
    html("div", { class: "cards" }, study.charts.map(chartCard)),
    ...study.tables.map((source) => tableCard(source, source.remark)),
  ]);
  if (sources.length === 0) return;
  const asked = readAddress().get("runs")?.split(",").map(Number) ?? [];
  const chosen = [0, 1].slice(0, sources.length).map((side) => (sources[asked[side]] ? asked[side] : side));
  const labels = sources.map((_, run) => study.sides[run].label);
  await playSides(player, labels, sources, chosen);
}
