// The style sheet's colours, for drawing on a canvas.

/** @type {Map<string, string>} */
const knownColours = new Map();

/** @param {string} name a custom property of theme.css, without its dashes */
export function colour(name) {
  const value = knownColours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  knownColours.set(name, value);
  return value;
}

/** Calls back when the reader goes from light to dark, or back. @param {() => void} redraw @param {AbortSignal} signal */
export function onThemeChange(redraw, signal) {
  const refresh = () => {
    knownColours.clear();
    redraw();
  };
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refresh, { signal });
}

/** Colours from little to much, whose lightness changes one way only. @param {number} steps */
export function heatColours(steps) {
  const stops = [0, 1, 2, 3, 4].map((stop) => colour(`heat-${stop}`).match(/\w\w/g) ?? []);
  return Array.from({ length: steps }, (_, step) => {
    const place = (step / (steps - 1)) * (stops.length - 1);
    const [low, high] = [Math.floor(place), Math.ceil(place)].map((stop) =>
      stops[stop].map((hex) => parseInt(hex, 16)),
    );
    return `rgb(${low.map((value, channel) => Math.round(value + (high[channel] - value) * (place % 1))).join(" ")})`;
  });
}
