// One scatter plot of points, as SVG.

const PLOT = { width: 300, height: 210, left: 62, right: 14, top: 10, bottom: 24 };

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
  return [...upright, ...level];
}

/**
 * `items` by their key, in order of appearance.
 * @template Item, Key
 * @param {Item[]} items
 * @param {(item: Item) => Key} keyOf
 * @returns {Map<Key, Item[]>}
 */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/**
 * Replaces the plot in a figure. All dots of a strategy are one path, so tens of thousands are fine.
 * @param {string} selector
 * @param {Dot[]} dots
 * @param {{x: Scale, y: Scale, size: number, joinSweeps?: boolean}} look
 */
function drawPlot(selector, dots, { x: xScale, y: yScale, size, joinSweeps = false }) {
  const figure = one(selector, HTMLElement);
  const label = `Points ${one(`${selector} figcaption`, HTMLElement).textContent}`;
  const viewBox = `0 0 ${PLOT.width} ${PLOT.height}`;
  const svg = shape("svg", { viewBox, role: "img", "aria-label": label });
  svg.append(...axes(xScale, yScale));
  // A slight shift keeps strategies that tie from hiding each other.
  const spread = joinSweeps ? 0 : 6 / data.strategies.length;
  const placed = dots.map((dot) => ({
    dot,
    x: across(xScale, dot.x) + (dot.strategy - (data.strategies.length - 1) / 2) * spread,
    y: down(yScale, dot.points),
  }));
  /** @type {(spot: {x: number, y: number}) => string} */
  const at = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  if (joinSweeps) {
    for (const sweep of grouped(
      placed,
      ({ dot }) => data.strategies[dot.strategy].family,
    ).values()) {
      const d = `M${sweep
        .sort((a, b) => a.x - b.x)
        .map(at)
        .join("L")}`;
      svg.append(shape("path", { class: "sweep", d }));
    }
  }
  for (const [strategy, spots] of grouped(placed, ({ dot }) => dot.strategy)) {
    const d = [...new Set(spots.map((spot) => `M${at(spot)}h0`))].join("");
    svg.append(
      shape("path", { class: "dots", d, stroke: colourOf(strategy), "stroke-width": size }),
    );
  }
  explainOnHover(svg, placed);
  figure.querySelector("svg")?.remove();
  figure.append(svg);
}

/**
 * @param {SVGElement} svg
 * @param {{dot: Dot, x: number, y: number}[]} placed
 */
function explainOnHover(svg, placed) {
  const tooltip = one("#tooltip", HTMLElement);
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
    tooltip.replaceChildren(swatch(nearest.strategy), nearest.describe());
    const room = document.documentElement.clientWidth - tooltip.offsetWidth - 8;
    tooltip.style.left = `${Math.min(event.clientX + 12, room)}px`;
    tooltip.style.top = `${event.clientY + 14}px`;
  };
}
