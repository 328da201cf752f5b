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
    this.outline = journey.track.outline();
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
   * @param {Iterable<Move>} moves
   * @param {{width: number, opacity?: number, casing?: boolean}} look
   */
  draw(pen, camera, moves, { width, opacity = 1, casing = false }) {
    const paths = this.colours.map(() => new Path2D());
    /** The cell at which each path now ends. Joined lines draw faster than separate lines. */
    const ends = this.colours.map(() => -1);
    for (const { from, to, load } of moves) {
      if (!camera.sees(from)) continue;
      const band = this.band(load);
      if (ends[band] !== from) paths[band].moveTo(camera.x(from), camera.y(from));
      paths[band].lineTo(camera.x(to), camera.y(to));
      ends[band] = to;
    }
    pen.globalAlpha = opacity;
    for (const isCasing of casing ? [true, false] : [false]) {
      // Draw the widest lines first, so that an edge walked with and without cakes shows both.
      for (let band = paths.length - 1; band >= 0; band--) {
        pen.strokeStyle = isCasing ? "#fff" : this.colours[band];
        pen.lineWidth = width * (band === 0 ? 1 : 1.4 + band / 8) + (isCasing ? 2 : 0);
        pen.stroke(paths[band]);
      }
    }
    pen.globalAlpha = 1;
  }
}
