/** Everything that is shown of one schedule. */
class Pane {
  /** The table lists this many stops around the latest stop. */
  static LISTED_STOPS = 11;

  /**
   * @param {Element} element
   * @param {Route} route
   * @param {(time: number) => void} seek
   */
  constructor(element, route, seek) {
    const { journey } = route;
    this.element = element;
    this.journey = journey;
    this.seek = seek;
    this.map = new MapView(find(element, ".map", HTMLCanvasElement), route);
    this.overview = new Timeline(find(element, ".overview", HTMLCanvasElement), journey, seek);
    this.closeUp = new Timeline(find(element, ".close-up", HTMLCanvasElement), journey, seek);
    this.listed = -1;
    element.querySelector(".to-fault")?.addEventListener("click", () => seek(journey.end));

    const score = grouped(journey.totals.score);
    const result = journey.valid ? `score ${score}` : `invalid; score ${score} before the error`;
    show(element, ".result", `${result} · ${counted(journey.track.length, "step", "steps")}`);
    journey.spent(journey.end).forEach((spent, activity) => {
      const share = `${((100 * spent) / (journey.end || 1)).toFixed(1)} %`;
      show(element, `.${Timeline.ACTIVITIES[activity]}-share`, share);
    });
  }

  /**
   * @param {number} time
   * @param {Choices} choices
   * @param {number} end The time at which the entire replay ends.
   * @param {number} closeSpan How much time the close-up covers.
   */
  draw(time, choices, end, closeSpan) {
    const moment = this.journey.at(time);
    const { score, carried, attended } = moment.totals;
    this.map.draw(time, moment, choices);
    this.overview.draw(time, 0, Math.max(end, 1), "entire schedule");
    this.closeUp.canvas.hidden = closeSpan >= end;
    if (closeSpan < end) {
      const from = clamp(time - closeSpan / 2, 0, end - closeSpan);
      this.closeUp.draw(time, from, from + closeSpan, "close-up");
    }
    show(this.element, ".score", grouped(score));
    show(this.element, ".cakes", grouped(carried));
    show(
      this.element,
      ".attended",
      `${grouped(attended)} of ${grouped(this.journey.stays.length)}`,
    );
    show(this.element, ".activity", this.describe(moment));
    if (this.listed !== moment.stops) this.listStops(moment.stops);
    this.listed = moment.stops;
  }

  /** @param {Moment} moment */
  describe({ activity, from, to, stops, since, until }) {
    const { valid, world } = this.journey;
    const here = world.name(from);
    if (activity === "finished") return `${valid ? "Finished" : "Stopped by the error"} at ${here}`;
    if (activity === "walking") {
      return `Walking from ${here} to ${world.name(to)}, which takes ${grouped(until - since)}`;
    }
    const { party, cakes } = this.journey.stops[stops - 1];
    const where = `party ${Number(party) + 1} in ${here} until ${grouped(until)}`;
    if (activity === "waiting") return `Waiting for ${where}`;
    return `At ${where}, after giving ${counted(cakes, "cake", "cakes")}`;
  }

  /** @param {number} reached How many stops have been reached. */
  listStops(reached) {
    const { stops } = this.journey;
    const first = clamp(
      reached - Math.ceil(Pane.LISTED_STOPS / 2),
      0,
      stops.length - Pane.LISTED_STOPS,
    );
    const body = find(this.element, "tbody", HTMLTableSectionElement);
    body.replaceChildren();
    stops.slice(first, first + Pane.LISTED_STOPS).forEach((stop, offset) => {
      const row = body.insertRow();
      const place = first + offset + 1;
      row.className = place === reached ? "latest" : place > reached ? "ahead" : "";
      row.addEventListener("mousedown", () => this.seek(stop.begins));
      const headings = this.element.querySelectorAll("th");
      this.columns(stop).forEach((textContent, column) => {
        Object.assign(row.insertCell(), { textContent, className: headings[column].className });
      });
    });
  }

  /** @param {Stop} stop */
  columns({ party, cell, arrives, begins, cakes, gain }) {
    const { world } = this.journey;
    const whenAndWhere = [grouped(begins), world.name(cell)];
    if (party === null) return [...whenAndWhere, "shop", "", `buys ${grouped(cakes)}`, ""];
    const [early, late] = [begins - arrives, begins - world.parties[party][1]];
    const arrival = early ? `${grouped(early)} early` : late ? `${grouped(late)} late` : "on time";
    return [
      ...whenAndWhere,
      `party ${party + 1}`,
      arrival,
      `gives ${grouped(cakes)}`,
      grouped(gain),
    ];
  }
}
