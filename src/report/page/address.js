// Keeps the time, the view, the level, the borders, the spot and the selection in the address, so that a link opens on the same picture.

import { PARTS_NAMES } from "./draw-parts.js";
import { clamp } from "./format.js";

/** @import { Player } from "./player.js" */

/** Browsers refuse to change the address many times a second. */
const ADDRESS_DELAY = 350;

export function readAddress() {
  return new URLSearchParams(location.hash.slice(1));
}

/** @param {Record<string, string | null>} values null removes a key */
export function writeAddress(values) {
  const address = readAddress();
  for (const [key, value] of Object.entries(values)) {
    if (value === null) address.delete(key);
    else address.set(key, value);
  }
  // In a notebook's frame, an address that is only a fragment would count from the notebook's own, and be refused.
  const [page] = location.href.split("#");
  history.replaceState(null, "", `${page}#${String(address).replaceAll("%2C", ",")}`);
}

/** @param {Player} player */
function restore(player) {
  const address = readAddress();
  const [time, from, to] = ["t", "from", "to"].map((key) => parseFloat(address.get(key) ?? ""));
  const [spot, spotSide = 0] = address.get("spot")?.split(",").map(Number) ?? [];
  player.spot = null;
  player.showSpot(spotSide, spot - 1);
  const [start, end] = [from, to].map((at, place) =>
    clamp(Number.isFinite(at) ? at : player.span[place], ...player.span),
  );
  player.set({
    stretch: (Number.isFinite(from) || Number.isFinite(to)) && start <= end ? [start, end] : null,
    choice: null,
    hidden: PARTS_NAMES.filter((name) => address.get("hide")?.split(",").includes(name)),
  });
  if (Number.isFinite(time)) player.set({ time, playing: false });
  const side = address.get("side") === "1" ? player.stages.length - 1 : 0;
  for (const kind of /** @type {const} */ (["node", "robot"])) {
    const choice = { side, kind, name: address.get(kind) ?? "" };
    if (player.stages[side].find(choice, kind) >= 0) player.reveal(choice, address.has("follow"));
  }
  player.set({ view: player.heats.find((view) => view === address.get("view")) ?? "robots" });
  const level = address.get("level");
  if (level !== null && player.levels.includes(level)) player.set({ level });
}

/** @param {Player} player */
function remember({ time, view, stretch, level, spot, choice, following, hidden }) {
  const rounded = (/** @type {number} */ at) => String(Math.round(at * 1000) / 1000);
  writeAddress({
    t: rounded(time),
    view: view === "robots" ? null : view,
    from: stretch && rounded(stretch[0]),
    to: stretch && rounded(stretch[1]),
    level,
    spot: spot && `${spot.index + 1}${spot.side ? ",1" : ""}`,
    robot: choice?.kind === "robot" ? choice.name : null,
    node: choice?.kind === "node" ? choice.name : null,
    side: choice?.side ? "1" : null,
    follow: following ? "1" : null,
    hide: hidden.join() || null,
  });
}

/** @param {Player} player */
export function bindAddress(player) {
  const { signal } = player.life;
  restore(player);
  addEventListener("hashchange", () => restore(player), { signal });
  let timer = 0;
  player.listeners.push(() => {
    timer ||= window.setTimeout(() => {
      timer = 0;
      if (!signal.aborted) remember(player);
    }, ADDRESS_DELAY);
  });
}
