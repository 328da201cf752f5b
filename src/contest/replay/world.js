/** The test: its map and its parties. */
class World {
  /** @param {WorldData} data */
  constructor(data) {
    this.size = data.size;
    this.heights = data.heights;
    this.home = data.home;
    this.shops = data.shops;
    this.parties = data.parties;
    this.highest = this.heights.reduce((a, b) => Math.max(a, b));
    this.longest = this.parties.reduce((most, [, , length]) => Math.max(most, length), 0);
    this.byStart = [...this.parties].sort((a, b) => a[1] - b[1]);
    /** How many parties each venue holds. @type {Map<number, number>} */
    this.venues = new Map();
    for (const [cell] of this.parties) this.venues.set(cell, (this.venues.get(cell) ?? 0) + 1);
    this.relief = this.paintRelief();
  }

  /** The heights as a picture with one pixel for each cell. */
  paintRelief() {
    const shades = ramp("low", "high", Math.max(this.highest, 1) + 1);
    const pixels = new ImageData(this.size, this.size);
    this.heights.forEach((height, cell) => pixels.data.set([...shades[height], 255], 4 * cell));
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = this.size;
    penFor(canvas).putImageData(pixels, 0, 0);
    return canvas;
  }

  /**
   * The cells in which a party is in progress.
   * @param {number} time
   */
  partiesAt(time) {
    const first = countEarly(this.byStart, ([, start]) => start + this.longest <= time);
    const last = countEarly(this.byStart, ([, start]) => start <= time);
    const begun = this.byStart.slice(first, last);
    return begun.filter(([, start, length]) => time < start + length).map(([cell]) => cell);
  }

  /**
   * A cell's row and column, counted from 1 as in the input.
   * @param {number} cell
   */
  name(cell) {
    return `(${Math.floor(cell / this.size) + 1}, ${(cell % this.size) + 1})`;
  }

  /** @param {number} cell */
  describe(cell) {
    const facts = [this.name(cell), `height ${this.heights[cell]}`];
    const parties = this.venues.get(cell);
    if (cell === this.home) facts.push("home");
    if (this.shops.includes(cell)) facts.push("shop");
    if (parties) facts.push(counted(parties, "party", "parties"));
    return facts.join(" · ");
  }
}
