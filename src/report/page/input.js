// The mouse, fingers and the keyboard.

/** @import { Player } from "./player.js" */

export const ZOOM_STEP = 1.5;
const PAN_PIXELS = 80;
/** A pointer that moves less than this many pixels clicks rather than drags. */
const CLICK_SLACK = 4;

export const KEYS = [
  ["Space", "Play or pause"],
  ["← →", "Step"],
  ["[ ]", "Slower, faster"],
  ["+ − 0", "Zoom in, out, fit"],
  ["W A S D", "Pan"],
  ["/", "Search"],
  ["F", "Follow the robot"],
  ["L", "Next level"],
  ["Esc", "Clear the selection"],
];

/** @param {Player} player @param {number} side */
export function bindPointer(player, side) {
  const stage = player.stages[side];
  const { element, camera } = stage;
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event */
  const pixel = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixel(event));
    travelled = pointers.size > 1 ? Infinity : 0;
  });
  element.addEventListener("pointermove", (event) => {
    const [before, [x, y]] = [pointers.get(event.pointerId), pixel(event)];
    if (!before) return;
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - before[0], y - before[1]);
    if (travelled < CLICK_SLACK) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const [now, then] = [[x, y], before].map(([a, b]) => Math.hypot(a - other[0], b - other[1]) || 1);
      camera.zoomBy(now / then, other[0], other[1]);
    } else {
      camera.pan(before[0] - x, before[1] - y);
    }
    player.set({ following: false });
  });
  element.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || travelled >= CLICK_SLACK) return;
    const [x, y] = pixel(event);
    const hit = stage.hit(x, y, player.view === "robots");
    player.set({ choice: hit && { side, ...hit }, following: false });
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  element.addEventListener(
    "wheel",
    (event) => {
      // With nothing left to zoom out of, the wheel scrolls the page.
      if (event.deltaY >= 0 && camera.zoom === 1 && !event.ctrlKey) return;
      event.preventDefault();
      const [x, y] = pixel(event);
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
      camera.zoomBy(ZOOM_STEP ** (-pixels / 150), x, y);
      player.set();
    },
    { passive: false },
  );
}

/** @param {Player} player @param {HTMLInputElement} search */
export function bindKeys(player, search) {
  /** @param {number} right @param {number} down */
  const pan = (right, down) => () => {
    player.following = false;
    player.moveCameras((camera) => camera.pan(right * PAN_PIXELS, down * PAN_PIXELS));
  };
  /** @param {number} factor */
  const zoom = (factor) => () => player.moveCameras((camera) => camera.zoomBy(factor));
  const actions = new Map(
    Object.entries({
      " ": () => player.toggle(),
      arrowleft: () => player.step(-1),
      arrowright: () => player.step(1),
      "[": () => player.changeSpeed(-1),
      "]": () => player.changeSpeed(1),
      "+": zoom(ZOOM_STEP),
      "=": zoom(ZOOM_STEP),
      "-": zoom(1 / ZOOM_STEP),
      0: () => player.fit(),
      w: pan(0, -1),
      a: pan(-1, 0),
      s: pan(0, 1),
      d: pan(1, 0),
      "/": () => search.select(),
      f: () => player.toggleFollowing(),
      l: () =>
        player.showLevel(player.levels[player.levels.indexOf(player.level ?? "") + 1] ?? player.levels[0] ?? null),
      escape: () => player.set({ choice: null }),
    }),
  );
  /** @param {KeyboardEvent} event */
  const press = (event) => {
    const action = actions.get(event.key.toLowerCase());
    const keepsKey =
      event.key === " "
        ? "button, summary, select, [type=search]"
        : event.key.startsWith("Arrow")
          ? "select, [type=search], .stretch input"
          : "select, [type=search]";
    const isTaken = event.target instanceof Element && event.target.matches(keepsKey);
    // AltGr, which some keyboards need for brackets, shows as Control and Alt together.
    if (!action || isTaken || event.metaKey || event.ctrlKey !== event.altKey) return;
    event.preventDefault();
    action();
  };
  addEventListener("keydown", press, { signal: player.life.signal });
}
