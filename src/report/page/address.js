// Keeps the time, the view, the level and the selection in the address, so that a link opens at the same spot.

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
  history.replaceState(null, "", `#${String(address).replaceAll("%2C", ",")}`);
}

/** @param {Player} player */
function restore(player) {
  const address = readAddress();
  const [time, view] = [parseFloat(address.get("t") ?? ""), address.get("view")];
  player.set({ view: view === "traffic" || view === "waiting" ? view : "robots", choice: null });
  if (Number.isFinite(time)) player.set({ time, playing: false });
  const side = address.get("side") === "1" ? player.stages.length - 1 : 0;
  for (const kind of /** @type {const} */ (["node", "robot"])) {
    const choice = { side, kind, name: address.get(kind) ?? "" };
    if (player.stages[side].find(choice, kind) >= 0) player.reveal(choice, address.has("follow"));
  }
  const level = address.get("level");
  if (level !== null && player.levels.includes(level)) player.set({ level });
}

/** @param {Player} player */
function remember({ time, view, level, choice, following }) {
  writeAddress({
    t: String(Math.round(time * 1000) / 1000),
    view: view === "robots" ? null : view,
    level,
    robot: choice?.kind === "robot" ? choice.name : null,
    node: choice?.kind === "node" ? choice.name : null,
    side: choice?.side ? "1" : null,
    follow: following ? "1" : null,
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
