/** The part of the map that a canvas shows. When zoomed in, it scrolls to follow the walker. */
class Camera {
  /** The share of the view, on each side, that the walker may not enter. */
  static MARGIN = 0.12;

  /** @param {number} size Cells along a side of the map. */
  constructor(size) {
    this.size = size;
    this.span = size;
    this.left = this.top = 0;
    /** Pixels along a side of a cell. */
    this.scale = 1;
  }

  /**
   * @param {number} cell The cell to keep in view.
   * @param {number} zoom
   * @param {number} pixels The length of a side of the canvas.
   */
  follow(cell, zoom, pixels) {
    const span = Math.ceil(this.size / zoom);
    /** @type {(edge: number, place: number) => number} */
    const moved = (edge, place) => {
      const share = (place + 0.5 - edge) / span;
      const stays = span === this.span && share > Camera.MARGIN && share < 1 - Camera.MARGIN;
      return stays ? edge : clamp(place - Math.floor(span / 2), 0, this.size - span);
    };
    this.left = moved(this.left, cell % this.size);
    this.top = moved(this.top, Math.floor(cell / this.size));
    this.span = span;
    this.scale = pixels / span;
  }

  /** A key that is equal for equal views. */
  get view() {
    return [this.left, this.top, this.span, this.scale, devicePixelRatio].join();
  }

  /** @param {number} cell */
  x(cell) {
    return ((cell % this.size) - this.left + 0.5) * this.scale;
  }

  /** @param {number} cell */
  y(cell) {
    return (Math.floor(cell / this.size) - this.top + 0.5) * this.scale;
  }

  /**
   * Whether a cell is in view, or just outside the view.
   * @param {number} cell
   */
  sees(cell) {
    const [column, row] = [(cell % this.size) - this.left, Math.floor(cell / this.size) - this.top];
    return Math.min(column, row) >= -1 && Math.max(column, row) <= this.span;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  cellAt(x, y) {
    const [column, row] = [x, y].map((at) => clamp(Math.floor(at / this.scale), 0, this.span - 1));
    return (this.top + row) * this.size + this.left + column;
  }
}
