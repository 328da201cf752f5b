/** A strip of time. Each column of pixels shows the shares of walking, waiting and partying. */
class Timeline {
  static BAR_HEIGHT = 28;
  /** In the order of `Journey.spent`. */
  static ACTIVITIES = ["walking", "hauling", "waiting", "partying"];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Journey} journey
   * @param {(time: number) => void} seek
   */
  constructor(canvas, journey, seek) {
    this.canvas = canvas;
    this.journey = journey;
    this.from = 0;
    this.to = 1;
    this.bar = document.createElement("canvas");
    this.barShows = "";
    canvas.addEventListener("click", ({ offsetX }) => {
      seek(Math.round(this.from + ((this.to - this.from) * offsetX) / canvas.clientWidth));
    });
  }

  /**
   * @param {number} time
   * @param {number} from
   * @param {number} to
   * @param {string} caption
   */
  draw(time, from, to, caption) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    [this.from, this.to] = [from, to];
    const wanted = [from, to, width].join();
    if (this.barShows !== wanted) this.drawBar(Math.max(width, 1));
    this.barShows = wanted;

    const pen = blankCanvas(this.canvas, width, height);
    pen.fillStyle = colour("page");
    pen.fillRect(0, 2, width, Timeline.BAR_HEIGHT);
    pen.drawImage(this.bar, 0, 2);
    /** @type {(moment: number, name: string, thickness: number) => void} */
    const mark = (moment, name, thickness) => {
      if (moment < from || moment > to) return;
      const x = ((width - thickness) * (moment - from)) / (to - from);
      pen.fillStyle = colour(name);
      pen.fillRect(x, 0, thickness, Timeline.BAR_HEIGHT + 4);
    };
    if (!this.journey.valid) mark(this.journey.end, "fault", 6);
    mark(time, "ink", 2);

    Object.assign(pen, { font: "11px system-ui, sans-serif", fillStyle: colour("muted") });
    Object.assign(pen, { textAlign: "left" }).fillText(grouped(from), 0, height - 3);
    Object.assign(pen, { textAlign: "center" }).fillText(caption, width / 2, height - 3);
    Object.assign(pen, { textAlign: "right" }).fillText(grouped(to), width, height - 3);
  }

  /**
   * Needs one binary search for each column, however many steps the column covers.
   * @param {number} width
   */
  drawBar(width) {
    [this.bar.width, this.bar.height] = [width, Timeline.BAR_HEIGHT];
    const pen = penFor(this.bar);
    const slice = (this.to - this.from) / width;
    const spent = Array.from({ length: width + 1 }, (_, x) =>
      this.journey.spent(this.from + x * slice),
    );
    const tops = new Float64Array(width);
    Timeline.ACTIVITIES.forEach((name, activity) => {
      pen.fillStyle = colour(name);
      for (let x = 0; x < width; x++) {
        const share = (spent[x + 1][activity] - spent[x][activity]) / slice;
        if (share > 1e-3) pen.fillRect(x, tops[x], 1, share * Timeline.BAR_HEIGHT);
        tops[x] += share * Timeline.BAR_HEIGHT;
      }
    });
  }
}
