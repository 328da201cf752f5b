/**
 * What the viewer has chosen to see.
 * @typedef {{zoom: number, wholeRoute: boolean}} Choices
 */

/** The map of one pane. The static parts are drawn once for each view, and copied every frame. */
class MapView {
  /** The trail goes back over this many parties. */
  static TRAIL_PARTIES = 3;
  /** The trail has at most this many steps, so that a frame costs the same in any schedule. */
  static TRAIL_STEPS = 2000;
  /** More marks than this are drawn as plain squares, which is faster. */
  static MOST_ROUND_MARKS = 1000;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Route} route
   */
  constructor(canvas, route) {
    this.canvas = canvas;
    this.route = route;
    this.journey = route.journey;
    this.world = route.journey.world;
    this.camera = new Camera(this.world.size);
    this.backdrop = document.createElement("canvas");
    this.backdropShows = "";
    canvas.addEventListener("mousemove", ({ offsetX, offsetY }) => {
      canvas.title = this.world.describe(this.camera.cellAt(offsetX, offsetY));
    });
  }

  /** The radius of a mark: most of a cell, but never too small to see. */
  get radius() {
    return clamp(0.3 * this.camera.scale, 3.5, 13);
  }

  /**
   * @param {number} time
   * @param {Moment} moment
   * @param {Choices} choices
   */
  draw(time, moment, { zoom, wholeRoute }) {
    const pixels = this.canvas.clientWidth;
    // In a view of a few cells, following the start of a step would let the walker leave the view.
    const isPastHalfway = time - moment.since > (moment.until - moment.since) / 2;
    this.camera.follow(isPastHalfway ? moment.to : moment.from, zoom, pixels);
    const wanted = `${this.camera.view} ${wholeRoute}`;
    if (this.backdropShows !== wanted) this.drawBackdrop(pixels, wholeRoute);
    this.backdropShows = wanted;

    const pen = blankCanvas(this.canvas, pixels, pixels);
    const [across, down] = [this.backdrop.width, this.backdrop.height];
    pen.drawImage(this.backdrop, 0, 0, across / devicePixelRatio, down / devicePixelRatio);
    const next = this.journey.staysOver(time);
    this.drawTrail(pen, moment, next);
    this.drawDots(pen, this.world.partiesAt(time), 0.9 * this.radius, 1);
    this.drawLandmarks(pen);
    if (next < this.journey.stays.length) this.drawTarget(pen, this.journey.stays[next]);
    if (!this.journey.valid) this.drawFault(pen);
    this.drawWalker(pen, time, moment);
  }

  /**
   * @param {number} pixels
   * @param {boolean} wholeRoute
   */
  drawBackdrop(pixels, wholeRoute) {
    const pen = blankCanvas(this.backdrop, pixels, pixels);
    const { left, top, span, scale } = this.camera;
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.world.relief, left, top, span, span, 0, 0, pixels, pixels);
    if (wholeRoute) {
      const look = { width: clamp(0.1 * scale, 0.6, 2), opacity: 0.5 };
      this.route.draw(pen, this.camera, this.route.outline, look);
    }
    // Where nearly every cell is a venue, their marks would only hide the heights.
    if (scale >= 10 || this.world.venues.size <= MapView.MOST_ROUND_MARKS) {
      this.drawDots(pen, [...this.world.venues.keys()], 0.55 * this.radius, 0.35);
    }
  }

  /**
   * Draws the route so far, fading with age, and more faintly the route to the next party.
   * @param {CanvasRenderingContext2D} pen
   * @param {Moment} moment
   * @param {number} next
   */
  drawTrail(pen, { step }, next) {
    const { stays, track } = this.journey;
    const width = clamp(0.08 * this.camera.scale, 1.8, 4);
    const goal = Math.min(stays[next]?.step ?? track.length, step + MapView.TRAIL_STEPS);
    this.route.draw(pen, this.camera, track.steps(step, goal), {
      width: 0.6 * width,
      opacity: 0.6,
    });
    /** @type {(age: number) => number} */
    const stepAgo = (age) =>
      age === 0 ? step : Math.max(stays[next - age]?.step ?? 0, step - MapView.TRAIL_STEPS);
    for (let age = MapView.TRAIL_PARTIES; age > 0; age--) {
      const look = { width, opacity: 1.2 - 0.2 * age, casing: true };
      this.route.draw(pen, this.camera, track.steps(stepAgo(age), stepAgo(age - 1)), look);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {number[]} cells
   * @param {number} radius
   * @param {number} opacity
   */
  drawDots(pen, cells, radius, opacity) {
    const { camera } = this;
    const seen = cells.filter((cell) => camera.sees(cell));
    const isThrong = seen.length > MapView.MOST_ROUND_MARKS;
    pen.globalAlpha = isThrong ? 0.5 * opacity : opacity;
    pen.fillStyle = colour("party");
    const side = 0.5 * camera.scale;
    for (const cell of seen) {
      if (isThrong) pen.fillRect(camera.x(cell) - side / 2, camera.y(cell) - side / 2, side, side);
      else pen.fill(circle(camera.x(cell), camera.y(cell), radius));
    }
    pen.globalAlpha = 1;
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawLandmarks(pen) {
    const { camera, world } = this;
    const half = 0.8 * this.radius;
    const shops = new Path2D();
    for (const shop of world.shops) {
      shops.rect(camera.x(shop) - half, camera.y(shop) - half, 2 * half, 2 * half);
    }
    stamp(pen, shops, colour("shop"));
    const [x, y, reach] = [camera.x(world.home), camera.y(world.home), Math.max(this.radius, 6.5)];
    const house = `M${x} ${y - reach} l${reach} ${reach} v${reach} h${-2 * reach} v${-reach} z`;
    stamp(pen, new Path2D(house), colour("home"));
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Stop} stay
   */
  drawTarget(pen, { cell }) {
    const ring = circle(this.camera.x(cell), this.camera.y(cell), this.radius + 7);
    trace(pen, ring, colour("party"));
  }

  /** @param {CanvasRenderingContext2D} pen */
  drawFault(pen) {
    const [cell, arm] = [this.journey.track.lastCell, this.radius + 5];
    const [x, y, side] = [this.camera.x(cell) - arm, this.camera.y(cell) - arm, 2 * arm];
    const cross = new Path2D(`M${x} ${y} l${side} ${side} m0 ${-side} l${-side} ${side}`);
    trace(pen, cross, colour("fault"));
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {number} time
   * @param {Moment} moment
   */
  drawWalker(pen, time, { from, to, since, until }) {
    const { camera } = this;
    const progress = (time - since) / (until - since);
    const x = camera.x(from) + progress * (camera.x(to) - camera.x(from));
    const y = camera.y(from) + progress * (camera.y(to) - camera.y(from));
    stamp(pen, circle(x, y, Math.max(0.6 * this.radius, 5)), colour("walker"));
  }
}

/**
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
function circle(x, y, radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

/**
 * Fills a shape, with a white outline that makes it visible on any background.
 * @param {CanvasRenderingContext2D} pen
 * @param {Path2D} shape
 * @param {string} fill
 */
function stamp(pen, shape, fill) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 2.5, fillStyle: fill });
  pen.stroke(shape);
  pen.fill(shape);
}

/**
 * Draws a line, with a white outline.
 * @param {CanvasRenderingContext2D} pen
 * @param {Path2D} line
 * @param {string} ink
 */
function trace(pen, line, ink) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 5 }).stroke(line);
  Object.assign(pen, { strokeStyle: ink, lineWidth: 2.5 }).stroke(line);
}
