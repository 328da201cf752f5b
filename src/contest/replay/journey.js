/**
 * The running totals after a stop.
 * @typedef {object} Totals
 * @property {number} carried
 * @property {number} score
 * @property {number} attended
 * @property {number} hauled Time spent walking with cakes.
 * @property {number} waited
 * @property {number} partied
 */

/**
 * A party, or a purchase, which takes no time.
 * @typedef {object} Stop
 * @property {number | null} party Its index in the input; null for a purchase.
 * @property {number} step How many steps come before the stop.
 * @property {number} cell
 * @property {number} arrives
 * @property {number} begins
 * @property {number} ends
 * @property {number} cakes Bought or given.
 * @property {number} gain
 * @property {Totals} after
 */

/**
 * The walker's state at one time.
 * @typedef {object} Moment
 * @property {"walking" | "waiting" | "partying" | "finished"} activity
 * @property {number} since When this step, wait or party began.
 * @property {number} until When it ends.
 * @property {number} step How many steps are complete.
 * @property {number} from The walker's cell, or the cell that the walker is leaving.
 * @property {number} to
 * @property {number} stops How many stops have been reached.
 * @property {Totals} totals
 */

/** @type {Totals} */
const NOTHING_YET = { carried: 0, score: 0, attended: 0, hauled: 0, waited: 0, partied: 0 };

/** One schedule, indexed by time so that the state at any moment is quick to find. */
class Journey {
  /**
   * @param {World} world
   * @param {JourneyData} data
   */
  constructor(world, data) {
    this.world = world;
    this.valid = data.valid;
    this.track = new Track(world, data.steps);
    /** @type {Stop[]} */
    this.stops = [];
    for (const [step, party, begins, cakes, gain] of data.stops) {
      const arrives = this.walkTo(step);
      const cell = this.track.lastCell;
      const ends = party === null ? begins : world.parties[party][1] + world.parties[party][2];
      const before = this.totalsAfter(this.stops.length);
      const after = {
        carried: before.carried + (party === null ? cakes : -cakes),
        score: before.score + gain,
        attended: before.attended + (party === null ? 0 : 1),
        hauled: this.hauledBy(arrives, this.stops.length),
        waited: before.waited + begins - arrives,
        partied: before.partied + ends - begins,
      };
      this.stops.push({ party, step, cell, arrives, begins, ends, cakes, gain, after });
    }
    this.end = this.walkTo(data.steps.length);
    this.heaviest = this.track.heaviestLoads.reduce((a, b) => Math.max(a, b), 0);
    this.totals = this.totalsAfter(this.stops.length);
    this.stays = this.stops.filter((stop) => stop.party !== null);
  }

  /**
   * Walks on from the latest stop until `step` steps are done, and returns the arrival time.
   * @param {number} step
   */
  walkTo(step) {
    const { carried } = this.totalsAfter(this.stops.length);
    return this.track.extend(step, this.stops.at(-1)?.ends ?? 0, carried);
  }

  /** @param {number} stops */
  totalsAfter(stops) {
    return stops === 0 ? NOTHING_YET : this.stops[stops - 1].after;
  }

  /**
   * The time spent walking with cakes up to `time`, which falls on the walk after `stops` stops.
   * @param {number} time
   * @param {number} stops
   */
  hauledBy(time, stops) {
    const { carried, hauled } = this.totalsAfter(stops);
    return carried === 0 ? hauled : hauled + time - this.stops[stops - 1].ends;
  }

  /**
   * How many stops have been reached by `time`, the stop in progress if any, and the totals.
   * @param {number} time
   */
  progressAt(time) {
    const stops = countEarly(this.stops, (stop) => stop.arrives <= time);
    const stop = stops > 0 && time < this.stops[stops - 1].ends ? this.stops[stops - 1] : null;
    if (!stop) {
      const hauled = this.hauledBy(Math.min(time, this.end), stops);
      return { stops, stop, totals: { ...this.totalsAfter(stops), hauled } };
    }
    if (time < stop.begins) {
      const before = this.totalsAfter(stops - 1);
      const waited = before.waited + time - stop.arrives;
      return { stops, stop, totals: { ...before, hauled: stop.after.hauled, waited } };
    }
    const score = stop.after.score - (stop.ends - Math.floor(time)) * (stop.cakes + 1);
    const partied = stop.after.partied - (stop.ends - time);
    return { stops, stop, totals: { ...stop.after, score, partied } };
  }

  /**
   * @param {number} time
   * @returns {Moment}
   */
  at(time) {
    const { stops, stop, totals } = this.progressAt(time);
    if (!stop && time < this.end) {
      const { index: step, from, to, departs: since, arrives: until } = this.track.stepAt(time);
      return { activity: "walking", since, until, step, from, to, stops, totals };
    }
    const { step, cell } = stop ?? { step: this.track.length, cell: this.track.lastCell };
    const still = { step, from: cell, to: cell, stops, totals };
    if (!stop) return { activity: "finished", since: this.end, until: Infinity, ...still };
    return time < stop.begins
      ? { activity: "waiting", since: stop.arrives, until: stop.begins, ...still }
      : { activity: "partying", since: stop.begins, until: stop.ends, ...still };
  }

  /**
   * The time spent walking without cakes, walking with cakes, waiting and partying up to `time`.
   * @param {number} time
   */
  spent(time) {
    const { hauled, waited, partied } = this.progressAt(time).totals;
    return [Math.min(time, this.end) - hauled - waited - partied, hauled, waited, partied];
  }

  /**
   * How many parties have ended by `time`. This is also the next party's index in `stays`.
   * @param {number} time
   */
  staysOver(time) {
    return countEarly(this.stays, (stay) => stay.ends <= time);
  }

  /**
   * The first time after `time` at which a party is joined, or else the journey's end.
   * @param {number} time
   */
  nextJoin(time) {
    const join = this.stays[countEarly(this.stays, (stay) => stay.begins <= time)]?.begins;
    return join ?? (time < this.end ? this.end : Infinity);
  }

  /**
   * The last time before `time` at which a party was joined, or else 0.
   * @param {number} time
   */
  previousJoin(time) {
    return this.stays[countEarly(this.stays, (stay) => stay.begins < time) - 1]?.begins ?? 0;
  }
}
