/**
 * @typedef {object} Move
 * @property {number} from
 * @property {number} to
 * @property {number} load
 */

/** @typedef {Move & {index: number, departs: number, arrives: number}} Step */

/**
 * The start of a sequence of steps with the same load and no pause.
 * @typedef {{step: number, cell: number, time: number, load: number}} Milestone
 */

/**
 * A journey's steps. A maze can take a hundred million steps, so only milestones are stored. Each
 * step is computed from the last milestone before it.
 */
class Track {
  static MOST_STEPS_BETWEEN_MILESTONES = 512;

  /**
   * @param {World} world
   * @param {string} letters
   */
  constructor(world, letters) {
    this.heights = world.heights;
    this.letters = letters;
    /** What each step character adds to a cell's index, by character code. */
    this.shifts = new Int16Array(128);
    for (const [letter, shift] of Object.entries({ U: -world.size, D: world.size, L: -1, R: 1 })) {
      this.shifts[letter.charCodeAt(0)] = shift;
    }
    /** @type {Milestone[]} */
    this.milestones = [];
    /** How many steps have been added so far, and where they end. */
    this.length = 0;
    this.lastCell = world.home;
    /** The heaviest load on the edges below and to the right of each cell; -1 if unused. */
    this.heaviestLoads = new Int32Array(2 * world.heights.length).fill(-1);
    this.size = world.size;
  }

  /**
   * Adds steps until there are `length`, starting at `time`, and returns the time of arrival.
   * @param {number} length
   * @param {number} time
   * @param {number} load
   */
  extend(length, time, load) {
    let cell = this.lastCell;
    for (let step = this.length; step < length; step++) {
      if (step === this.length || step % Track.MOST_STEPS_BETWEEN_MILESTONES === 0) {
        this.milestones.push({ step, cell, time, load });
      }
      const to = this.cellAfter(step, cell);
      const edge = 2 * Math.min(cell, to) + (Math.abs(to - cell) === 1 ? 1 : 0);
      if (load > this.heaviestLoads[edge]) this.heaviestLoads[edge] = load;
      time += this.duration(cell, to, load);
      cell = to;
    }
    [this.length, this.lastCell] = [length, cell];
    return time;
  }

  /**
   * The steps from `first` up to, but not including, `last`.
   * @param {number} first
   * @param {number} last
   * @returns {Generator<Step>}
   */
  *steps(first, last) {
    if (first >= last) return;
    let next = countEarly(this.milestones, ({ step }) => step <= first) - 1;
    let { step: index, cell, time, load } = this.milestones[next];
    for (; index < last; index++) {
      if (this.milestones[next]?.step === index) ({ time, load } = this.milestones[next++]);
      const to = this.cellAfter(index, cell);
      const arrives = time + this.duration(cell, to, load);
      if (index >= first) yield { index, from: cell, to, load, departs: time, arrives };
      [cell, time] = [to, arrives];
    }
  }

  /**
   * The step that is in progress at `time`. The walker must be walking then.
   * @param {number} time
   */
  stepAt(time) {
    const milestone = this.milestones[countEarly(this.milestones, (one) => one.time <= time) - 1];
    for (const step of this.steps(milestone.step, this.length)) {
      if (time < step.arrives) return step;
    }
    throw new Error(`no step is in progress at time ${time}`);
  }

  /**
   * Each edge that is walked, once, at its heaviest load.
   * @returns {Move[]}
   */
  outline() {
    const moves = Array.from(this.heaviestLoads, (load, edge) => {
      const from = edge >> 1;
      return { from, to: from + (edge % 2 ? 1 : this.size), load };
    });
    return moves.filter(({ load }) => load >= 0);
  }

  /**
   * @param {number} step
   * @param {number} from
   */
  cellAfter(step, from) {
    return from + this.shifts[this.letters.charCodeAt(step)];
  }

  /**
   * @param {number} from
   * @param {number} to
   * @param {number} load
   */
  duration(from, to, load) {
    const effort = Math.abs(this.heights[to] - this.heights[from]) + load;
    return effort * effort + 1;
  }
}
