/** The clock that all panes share, and the controls that move it. */
class Player {
  /** The close-up of the timeline covers about this many parties. */
  static CLOSE_UP_PARTIES = 8;
  /** The entire route is shown at first unless it has more edges than this. */
  static MOST_CLEAR_EDGES = 3000;
  /** Zooming in ends at this many cells along a side or fewer. A smaller map can zoom in once. */
  static FEWEST_CELLS = 5;

  /** @param {ReplayData} data */
  constructor(data) {
    this.world = new World(data.world);
    this.journeys = data.journeys.map((journey) => new Journey(this.world, journey));
    this.end = Math.max(...this.journeys.map((journey) => journey.end));
    const paces = this.journeys.map(({ stays }) => (stays.at(-1)?.ends ?? Infinity) / stays.length);
    this.closeSpan = Math.ceil(Player.CLOSE_UP_PARTIES * Math.min(...paces));
    this.time = 0;
    this.zoom = 1;
    /** When the last frame of playback was drawn; null while paused. @type {number | null} */
    this.playedAt = null;
    this.isFrameDue = false;

    const heaviest = Math.max(...this.journeys.map((journey) => journey.heaviest));
    const routes = this.journeys.map((journey) => new Route(journey, heaviest));
    const elements = document.querySelectorAll(".pane");
    this.panes = routes.map(
      (route, at) => new Pane(elements[at], route, (time) => this.seek(time)),
    );
    this.speed = find(document, "#speed", HTMLSelectElement);
    this.clock = find(document, "#time", HTMLInputElement);
    this.slider = find(document, "#slider", HTMLInputElement);
    this.slider.max = String(this.end);
    this.whole = find(document, "#whole", HTMLInputElement);
    this.whole.checked = routes.every((route) => route.outline.length <= Player.MOST_CLEAR_EDGES);

    const { size, parties, shops, highest } = this.world;
    show(document, "#shape", `N = ${size} · P = ${grouped(parties.length)} · K = ${shops.length}`);
    show(document, "#highest", String(highest));
    show(document, "#heaviest", grouped(heaviest));
    find(document, "#loads", HTMLElement).hidden = heaviest === 0;
  }

  /** Connects the controls and draws the first frame. */
  start() {
    /** @type {[button: string, key: string, action: () => void][]} */
    const commands = [
      ["#play", " ", () => this.playOrPause()],
      [
        "#next",
        "ArrowRight",
        () => this.seek(Math.min(...this.journeys.map((one) => one.nextJoin(this.time)))),
      ],
      [
        "#previous",
        "ArrowLeft",
        () => this.seek(Math.max(...this.journeys.map((one) => one.previousJoin(this.time)))),
      ],
      ["#zoom-in", "+", () => this.zoomBy(2)],
      ["#zoom-out", "-", () => this.zoomBy(0.5)],
    ];
    for (const [button, , action] of commands) {
      find(document, button, HTMLButtonElement).addEventListener("click", action);
    }
    bindKeys(new Map(commands.map(([, key, action]) => [key, action])));
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    this.clock.addEventListener("focus", () => this.seek(this.time));
    this.clock.addEventListener("input", () =>
      this.seek(Number(this.clock.value.replace(/[\s,_]/g, ""))),
    );
    this.clock.addEventListener("blur", () => this.redraw());
    this.whole.addEventListener("change", () => this.redraw());
    addEventListener("resize", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
    rememberControls();
    this.seek(this.slider.valueAsNumber);
  }

  /**
   * Pauses at `time`.
   * @param {number} time
   */
  seek(time) {
    if (!Number.isNaN(time)) this.time = clamp(time, 0, this.end);
    this.playedAt = null;
    this.draw();
  }

  playOrPause() {
    if (this.playedAt !== null) return this.seek(this.time);
    if (this.time >= this.end) this.time = 0;
    this.playedAt = performance.now();
    this.draw();
  }

  /** @param {number} factor */
  zoomBy(factor) {
    if (this.canZoomBy(factor)) this.zoom *= factor;
    this.draw();
  }

  /** @param {number} factor */
  canZoomBy(factor) {
    return factor < 1
      ? this.zoom > 1
      : this.zoom === 1 || this.world.size / this.zoom > Player.FEWEST_CELLS;
  }

  /**
   * Plays `seconds` of the replay. A step may take from 1 to 10^9 units, so a constant speed would
   * show almost nothing. Instead, each step, wait and party gets its own share of real time.
   * @param {number} seconds
   */
  advance(seconds) {
    const walking = 1 / Math.max(5, this.world.size / 2);
    const lasts = { walking, waiting: 0.4, partying: 0.8, finished: 1 };
    while (seconds > 0 && this.time < this.end) {
      const moments = this.journeys.map((journey) => journey.at(this.time));
      const rate = Math.min(...moments.map((one) => (one.until - one.since) / lasts[one.activity]));
      const until = Math.min(...moments.map((one) => one.until));
      const needed = (until - this.time) / rate;
      this.time = needed > seconds ? this.time + seconds * rate : until;
      seconds -= needed;
    }
  }

  /** Asks for one frame, however often it is called before that frame. */
  redraw() {
    if (this.isFrameDue) return;
    this.isFrameDue = true;
    requestAnimationFrame(() => {
      this.isFrameDue = false;
      if (this.playedAt !== null) {
        // A tab that was hidden continues from where it stopped.
        const seconds = Math.min((performance.now() - this.playedAt) / 1000, 0.1);
        this.advance(seconds * Number(this.speed.value));
        this.playedAt = this.time < this.end ? performance.now() : null;
      }
      this.draw();
    });
  }

  draw() {
    const choices = { zoom: this.zoom, wholeRoute: this.whole.checked };
    for (const pane of this.panes) pane.draw(this.time, choices, this.end, this.closeSpan);
    this.slider.value = String(this.time);
    if (document.activeElement !== this.clock) this.clock.value = grouped(this.time);
    show(document, "#play", this.playedAt === null ? "Play" : "Pause");
    find(document, "#zoom-in", HTMLButtonElement).disabled = !this.canZoomBy(2);
    find(document, "#zoom-out", HTMLButtonElement).disabled = !this.canZoomBy(0.5);
    if (this.playedAt !== null) this.redraw();
  }
}

new Player(JSON.parse(find(document, "#data", HTMLScriptElement).text)).start();
