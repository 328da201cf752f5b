/**
 * Running totals, as they stand after a stop.
 * @typedef {object} Totals
 * @property {number} carried
 * @property {number} score
 * @property {number} attended
 * @property {number} waited
 * @property {number} partied
 */

/**
 * A party, or a purchase, which takes no time.
 * @typedef {object} Stop
 * @property {number | null} party Its index in the input; null for a purchase.
 * @property {number} step How many steps come before it.
 * @property {number} arrives
 * @property {number} begins
 * @property {number} ends
 * @property {number} cakes Bought or given.
 * @property {number} gain
 * @property {Totals} after
 */

/**
 * How things stand at one time.
 * @typedef {object} Moment
 * @property {"walking" | "waiting" | "partying" | "finished"} activity
 * @property {number} since When this step, wait or party began.
 * @property {number} until When it ends.
 * @property {number} step How many steps are complete.
 * @property {number} progress The share of the next step that is done.
 * @property {number} stops How many stops have been reached.
 * @property {Totals} totals
 */

/** @type {Totals} */
const NOTHING_YET = { carried: 0, score: 0, attended: 0, waited: 0, partied: 0 };

/** One schedule laid out in time, so that any moment of it is two binary searches away. */
class Journey {
  /**
   * @param {World} world
   * @param {JourneyData} data
   */
  constructor(world, data) {
    this.world = world;
    this.valid = data.valid;
    this.steps = data.steps.length;
    /** Where the walker is after each number of steps, */
    this.cells = new Uint16Array(this.steps + 1).fill(world.home, 0, 1);
    /** when he gets there, */
    this.arrivals = new Float64Array(this.steps + 1);
    /** and how many cakes he takes on from there. */
    this.loads = new Uint32Array(this.steps);
    this.heaviest = 0;
    /** @type {Stop[]} */
    this.stops = [];
    for (const [step, party, begins, cakes, gain] of data.stops) {
      const arrives = this.walk(data.steps, step);
      const ends = party === null ? begins : world.parties[party][1] + world.parties[party][2];
      const before = this.totalsAfter(this.stops.length);
      const after = {
        carried: before.carried + (party === null ? cakes : -cakes),
        score: before.score + gain,
        attended: before.attended + (party === null ? 0 : 1),
        waited: before.waited + begins - arrives,
        partied: before.partied + ends - begins,
      };
      this.stops.push({ party, step, arrives, begins, ends, cakes, gain, after });
    }
    this.end = this.walk(data.steps, this.steps);
    this.totals = this.totalsAfter(this.stops.length);
    this.stays = this.stops.filter((stop) => stop.party !== null);
  }

  /**
   * Lays out the steps from the latest stop until `count` are done, and returns the time then.
   * @param {string} letters
   * @param {number} count
   */
  walk(letters, count) {
    const { heights, size } = this.world;
    const { carried } = this.totalsAfter(this.stops.length);
    let { step, ends: time } = this.stops.at(-1) ?? { step: 0, ends: 0 };
    if (step < count) this.heaviest = Math.max(this.heaviest, carried);
    for (; step < count; step++) {
      const [from, letter] = [this.cells[step], letters[step]];
      const to = from + (letter === "U" ? -size : letter === "D" ? size : letter === "L" ? -1 : 1);
      time += (Math.abs(heights[to] - heights[from]) + carried) ** 2 + 1;
      this.cells[step + 1] = to;
      this.arrivals[step + 1] = time;
      this.loads[step] = carried;
    }
    return time;
  }

  /** @param {number} stops */
  totalsAfter(stops) {
    return stops === 0 ? NOTHING_YET : this.stops[stops - 1].after;
  }

  /**
   * @param {number} time
   * @returns {Moment}
   */
  at(time) {
    const step = countEarly(this.arrivals, (arrival) => arrival <= time) - 1;
    const stops = countEarly(this.stops, (stop) => stop.arrives <= time);
    const stop = stops > 0 ? this.stops[stops - 1] : null;
    const totals = this.totalsAfter(stops);
    const still = { step, progress: 0, stops, totals };
    if (time >= this.end)
      return { ...still, activity: "finished", since: this.end, until: Infinity };
    if (!stop || time >= stop.ends) {
      const [since, until] = [
        Math.max(this.arrivals[step], stop?.ends ?? 0),
        this.arrivals[step + 1],
      ];
      return {
        ...still,
        activity: "walking",
        since,
        until,
        progress: (time - since) / (until - since),
      };
    }
    if (time < stop.begins) {
      const before = this.totalsAfter(stops - 1);
      const totals = { ...before, waited: before.waited + time - stop.arrives };
      return { ...still, activity: "waiting", since: stop.arrives, until: stop.begins, totals };
    }
    const score = totals.score - (stop.ends - Math.floor(time)) * (stop.cakes + 1);
    const sofar = { ...totals, score, partied: totals.partied - (stop.ends - time) };
    return { ...still, activity: "partying", since: stop.begins, until: stop.ends, totals: sofar };
  }

  /**
   * The time spent walking, waiting and partying up to `time`.
   * @param {number} time
   */
  spent(time) {
    const { waited, partied } = this.at(time).totals;
    return [Math.min(time, this.end) - waited - partied, waited, partied];
  }

  /**
   * How many parties are over by `time`, which is also the index in `stays` of the next one.
   * @param {number} time
   */
  staysOver(time) {
    return countEarly(this.stays, (stay) => stay.ends <= time);
  }

  /**
   * When a party is next joined after `time`; failing that, the journey's end.
   * @param {number} time
   */
  nextJoin(time) {
    const join = this.stays[countEarly(this.stays, (stay) => stay.begins <= time)]?.begins;
    return join ?? (time < this.end ? this.end : Infinity);
  }

  /**
   * When a party was last joined before `time`; failing that, 0.
   * @param {number} time
   */
  previousJoin(time) {
    return this.stays[countEarly(this.stays, (stay) => stay.begins < time) - 1]?.begins ?? 0;
  }
}
