/** Draws a journey's steps, in a colour and a width that grow with the load. */
class Route {
  static LOADED_BANDS = 8;

  /**
   * @param {Journey} journey
   * @param {number} heaviest The load that gets the last colour, on a logarithmic scale.
   */
  constructor(journey, heaviest) {
    this.journey = journey;
    this.heaviest = heaviest;
    const loaded = ramp("light-load", "heavy-load", Route.LOADED_BANDS);
    this.colours = [colour("empty"), ...loaded.map((channels) => `rgb(${channels})`)];
    /** A step for each edge that is walked: the one with the most cakes. */
    this.outline = this.heaviestSteps();
  }

  /** Millions of steps come down to at most two for each cell. */
  heaviestSteps() {
    const { cells, loads, steps, world } = this.journey;
    const heaviest = new Int32Array(2 * world.size ** 2).fill(-1);
    for (let step = 0; step < steps; step++) {
      const isAcross = Math.abs(cells[step] - cells[step + 1]) === 1;
      const edge = 2 * Math.min(cells[step], cells[step + 1]) + Number(isAcross);
      if (heaviest[edge] < 0 || loads[step] > loads[heaviest[edge]]) heaviest[edge] = step;
    }
    return heaviest.filter((step) => step >= 0);
  }

  /**
   * 0 for no cakes, and from 1 up for a load.
   * @param {number} load
   */
  band(load) {
    if (load <= 1) return load;
    return 1 + Math.round(((Route.LOADED_BANDS - 1) * Math.log(load)) / Math.log(this.heaviest));
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Camera} camera
   * @param {Iterable<number>} steps
   * @param {{width: number, opacity?: number, casing?: boolean}} look
   */
  draw(pen, camera, steps, { width, opacity = 1, casing = false }) {
    const { cells, loads } = this.journey;
    const paths = this.colours.map(() => new Path2D());
    /** The cell at which each path now ends. Joined lines draw much faster than loose ones. */
    const ends = this.colours.map(() => -1);
    for (const step of steps) {
      const [from, to, band] = [cells[step], cells[step + 1], this.band(loads[step])];
      if (!camera.sees(from)) continue;
      if (ends[band] !== from) paths[band].moveTo(camera.x(from), camera.y(from));
      paths[band].lineTo(camera.x(to), camera.y(to));
      ends[band] = to;
    }
    pen.globalAlpha = opacity;
    for (const isCasing of casing ? [true, false] : [false]) {
      // The widest first, so that a way walked both loaded and empty shows both.
      for (let band = paths.length - 1; band >= 0; band--) {
        pen.strokeStyle = isCasing ? "#fff" : this.colours[band];
        pen.lineWidth = width * (band === 0 ? 1 : 1.4 + band / 8) + (isCasing ? 2 : 0);
        pen.stroke(paths[band]);
      }
    }
    pen.globalAlpha = 1;
  }
}

/**
 * The numbers from `first` up to, but without, `last`.
 * @param {number} first
 * @param {number} last
 */
function* range(first, last) {
  for (let number = first; number < last; number++) yield number;
}
