// One scatter plot of points, as SVG.

const PLOT = { width: 300, height: 210, left: 70, right: 16, top: 14, bottom: 24 };
/** The width of the band that stands for 100 points. */
const LANES_WIDTH = 20;
/** The mean width of a character of a label in a wide font. */
const CHARACTER_WIDTH = 6.5;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.textContent = text;
  return element;
}

/** @type {(scale: Scale, value: number) => number} */
const across = (scale, value) =>
  PLOT.left + scale.place(value) * (PLOT.width - PLOT.left - PLOT.right);

/** @type {(scale: Scale, value: number) => number} */
const down = (scale, value) =>
  PLOT.top + (1 - scale.place(value)) * (PLOT.height - PLOT.top - PLOT.bottom);

/**
 * @param {Scale} xScale
 * @param {Scale} yScale
 * @returns {SVGElement[]}
 */
function axes(xScale, yScale) {
  const floor = PLOT.height - PLOT.bottom;
  const upright = xScale.ticks.flatMap(([value, label]) => {
    const x = across(xScale, value);
    const line = shape("path", { class: "rule", d: `M${x} ${PLOT.top}V${floor}` });
    return [line, shape("text", { x, y: floor + 17, "text-anchor": "middle" }, label)];
  });
  const level = yScale.ticks.flatMap(([value, label]) => {
    const y = down(yScale, value);
    const line = shape("path", {
      class: "rule",
      d: `M${PLOT.left} ${y}H${PLOT.width - PLOT.right}`,
    });
    return [line, shape("text", { x: PLOT.left - 8, y: y + 3.5, "text-anchor": "end" }, label)];
  });
  const band = `M${PLOT.left} ${PLOT.top}H${PLOT.width - PLOT.right}`;
  const lanes = shape("path", { d: band, stroke: heat(FULL_POINTS), "stroke-width": LANES_WIDTH });
  return [...(arePointsScores ? [] : [lanes]), ...upright, ...level];
}

/** @type {(spot: Spot) => string} */
const at = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/**
 * A vertical offset. Solvers often tie at 100 points, so each solver gets its own lane there.
 * @param {Dot} dot
 * @returns {number}
 */
function lane({ points, solver }) {
  const count = data.solvers.length;
  const width = Math.min(6, LANES_WIDTH / count);
  return arePointsScores || points < FULL_POINTS ? 0 : ((count - 1) / 2 - solver) * width;
}

/**
 * A line through the settings of each sweep, and each solver's name where it fits.
 * @param {Spot[]} spots One for each solver.
 * @returns {SVGElement[]}
 */
function annotations(spots) {
  const sweeps = grouped(spots, ({ dot }) => sweepOf(dot.solver));
  const lines = [...sweeps.values()].map((sweep) => {
    const corners = sweep.sort((a, b) => a.x - b.x).map(at);
    return shape("path", { class: "sweep", d: `M${corners.join("L")}` });
  });
  /** @type {(spot: Spot) => boolean} */
  const isAlone = (spot) =>
    spots.every((other) => other === spot || Math.abs(other.y - spot.y) > 12);
  const names = spots.filter(isAlone).flatMap(({ dot, x, y }) => {
    const { name } = data.solvers[dot.solver];
    const isOnRight = x > (PLOT.left + PLOT.width) / 2;
    if (name.length * CHARACTER_WIDTH > (isOnRight ? x : PLOT.width - x) - 10) return [];
    const place = { x: x + (isOnRight ? -10 : 10), y: y + 3.5 };
    const look = { class: "name", "text-anchor": isOnRight ? "end" : "start" };
    return [shape("text", { ...place, ...look }, name)];
  });
  return [...lines, ...names];
}

/**
 * Replaces the plot in a figure. Each solver's dots are one path, so that many dots draw fast.
 * @param {HTMLElement} figure
 * @param {Dot[]} dots
 * @param {{x: Scale, y: Scale, size: number, isOverall?: boolean}} look
 */
function drawPlot(figure, dots, { x: xScale, y: yScale, size, isOverall = false }) {
  const caption = find(figure, "figcaption", HTMLElement).textContent;
  const label = `${data.hasPoints ? "Points" : "Scores"} ${caption}`;
  const viewBox = `0 0 ${PLOT.width} ${PLOT.height}`;
  const svg = shape("svg", { viewBox, role: "img", "aria-label": label });
  const placed = dots.map((dot) => ({
    dot,
    x: across(xScale, dot.x),
    y: down(yScale, dot.points) + (isOverall ? 0 : lane(dot)),
  }));
  svg.append(...axes(xScale, yScale), ...(isOverall ? annotations(placed) : []));
  for (const [solver, spots] of grouped(placed, ({ dot }) => dot.solver)) {
    const d = [...new Set(spots.map((spot) => `M${at(spot)}h0`))].join("");
    const pen = { stroke: colourOf(solver), "stroke-width": size };
    svg.append(shape("path", { class: "dots", d, ...pen }));
  }
  explainOnHover(svg, placed);
  figure.querySelector("svg")?.remove();
  figure.append(svg);
}

/**
 * @param {SVGElement} svg
 * @param {Spot[]} placed
 */
function explainOnHover(svg, placed) {
  const tooltip = find(document, "#tooltip", HTMLElement);
  svg.onpointerleave = () => (tooltip.hidden = true);
  svg.onpointermove = (event) => {
    const box = svg.getBoundingClientRect();
    const x = ((event.clientX - box.left) * PLOT.width) / box.width;
    const y = ((event.clientY - box.top) * PLOT.height) / box.height;
    let reach = 14;
    /** @type {Dot | undefined} */
    let nearest;
    for (const spot of placed) {
      const distance = Math.hypot(spot.x - x, spot.y - y);
      if (distance < reach) [reach, nearest] = [distance, spot.dot];
    }
    tooltip.hidden = !nearest;
    if (!nearest) return;
    tooltip.replaceChildren(swatch(nearest.solver), nearest.describe());
    const room = document.documentElement.clientWidth - tooltip.offsetWidth - 8;
    tooltip.style.left = `${Math.max(Math.min(event.clientX + 12, room), 0)}px`;
    tooltip.style.top = `${event.clientY + 14}px`;
  };
}
