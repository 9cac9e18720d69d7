// Which part of the floor a stage shows.

import { clamp } from "./format.js";

const PADDING = 20;
/** Pixels between neighbouring nodes: the most when the whole floor is shown, when closing in, and at all. */
const [FITTED_SPACING, CLOSE_SPACING, WIDEST_SPACING] = [72, 34, 240];

export class Camera {
  /** @param {import("./floor.js").Floor} floor */
  constructor(floor) {
    this.floor = floor;
    this.width = 1;
    this.height = 1;
    /** The point in the middle, in metres. */
    this.x = 0;
    this.y = 0;
    /** 1 shows the whole floor. */
    this.zoom = 1;
    this.fit();
  }

  /** Pixels a metre. */
  get scale() {
    return this.scaleFor(this.floor.bounds) * this.zoom;
  }

  /** @param {Box} box */
  scaleFor([left, top, right, bottom]) {
    const [width, height] = [this.width, this.height].map((pixels) => Math.max(pixels - 2 * PADDING, 1));
    return Math.min(width / (right - left), height / (bottom - top), FITTED_SPACING / this.floor.spacing);
  }

  /**
   * What drawing needs from the camera as it is now: metres to pixels, sizes, and what is in view.
   * @param {number} level the one in view
   */
  lens(level) {
    const { scale, width, height } = this;
    const [left, top] = [width / 2 - this.x * scale, height / 2 - this.y * scale];
    const unit = this.floor.unit(scale);
    const margin = unit * 2;
    return {
      level,
      scale,
      unit,
      /** The radius of the longest robot, in pixels. */
      radius: Math.max(unit * 0.43, 1),
      x: (/** @type {number} */ metres) => left + metres * scale,
      y: (/** @type {number} */ metres) => top + metres * scale,
      shows: (/** @type {number} */ x, /** @type {number} */ y) =>
        x > -margin && y > -margin && x < width + margin && y < height + margin,
    };
  }

  fit() {
    const [left, top, right, bottom] = this.floor.bounds;
    this.zoom = 1;
    this.moveTo((left + right) / 2, (top + bottom) / 2);
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    const [left, top, right, bottom] = this.floor.bounds;
    [this.x, this.y] = [clamp(x, left, right), clamp(y, top, bottom)];
  }

  /** Closes in on a box, unless the whole floor is already shown large enough. @param {Box} box */
  show(box, spacing = CLOSE_SPACING) {
    const wanted = Math.min(this.scaleFor(box), spacing / this.floor.spacing);
    this.zoom = wanted / this.scaleFor(this.floor.bounds);
    if (this.zoom < 1.3) return this.fit();
    // Near an edge, the box goes off centre, so that the stage is not half empty.
    const [x, y] = [this.width, this.height].map((pixels, axis) => {
      const [low, high] = [this.floor.bounds[axis], this.floor.bounds[axis + 2]];
      const half = Math.min((pixels / 2 - 2 * PADDING) / this.scale, (high - low) / 2);
      return clamp((box[axis] + box[axis + 2]) / 2, low + half, high - half);
    });
    this.moveTo(x, y);
  }

  /** @param {number} right pixels @param {number} down */
  pan(right, down) {
    this.moveTo(this.x + right / this.scale, this.y + down / this.scale);
  }

  /** Zooms about a pixel, which stays where it is. @param {number} factor */
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const before = this.scale;
    this.zoom = clamp(this.zoom * factor, 1, (WIDEST_SPACING / this.floor.spacing / before) * this.zoom);
    const grown = this.scale / before - 1;
    if (this.zoom === 1 && factor < 1) this.fit();
    else this.pan((x - this.width / 2) * grown, (y - this.height / 2) * grown);
  }
}

/** @typedef {ReturnType<Camera["lens"]>} Lens */
