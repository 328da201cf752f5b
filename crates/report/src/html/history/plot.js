// The plot of each strategy's points, run by run.

const PLOT = { height: 260, top: 12, bottom: 232, right: 14, characterWidth: 7 };
const MAX_LINES = 7;
/** The width of a date with its margin, in pixels. */
const DATE_WIDTH = 190;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 * @returns {SVGElement}
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, `${value}`));
  element.append(...children);
  return element;
}

/**
 * Round numbers that cover `values`, in ascending order.
 * @param {number[]} values
 * @returns {number[]}
 */
function roundTicks(values) {
  const low = values.reduce((one, other) => Math.min(one, other));
  const high = values.reduce((one, other) => Math.max(one, other));
  const least = Math.max(high - low, Math.abs(high) * 1e-6, 1e-9) / 4;
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((times) => times * unit >= least) ?? 10);
  const last = Math.ceil(high / step - 1e-9);
  const first = Math.min(Math.floor(low / step), last - 1);
  return Array.from({ length: last - first + 1 }, (_, it) =>
    Number(((first + it) * step).toPrecision(12)),
  );
}

/**
 * The strategies with the most runs. Of those with equally many, the latest come first.
 * @param {PastRun[]} runs
 * @returns {string[]}
 */
function plottedStrategies(runs) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const { points } of [...runs].reverse()) {
    points.forEach(([name]) => counts.set(name, (counts.get(name) ?? 0) + 1));
  }
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

/**
 * The runs are evenly spaced, so that a busy hour is not squeezed into a dot.
 * @param {PastRun[]} runs They have the same tests, and each has points.
 */
function drawProgress(runs) {
  const [place, strategies] = [find(document, "#plot", HTMLElement), plottedStrategies(runs)];
  const names = strategies.slice(0, MAX_LINES);
  const legend = names.map((name, index) => make("span", "", swatch(index), name));
  const others =
    strategies.length > names.length ? [make("span", "muted", "Other strategies are grey.")] : [];
  find(document, "#legend", HTMLElement).replaceChildren(...legend, ...others);
  if (!runs.length) {
    place.replaceChildren(
      make("p", "muted", "A run gets points once something else has run on its tests."),
    );
    return;
  }
  const ticks = roundTicks(runs.flatMap(({ points }) => points.map(([, value]) => value)));
  const left = 16 + PLOT.characterWidth * Math.max(...ticks.map((tick) => `${tick}`.length));
  const [width, right] = [place.clientWidth, place.clientWidth - PLOT.right];
  /** @type {(index: number) => number} */
  const x = (index) => left + ((index + 0.5) / runs.length) * (right - left);
  /** @type {(value: number) => number} */
  const y = (value) =>
    PLOT.bottom -
    ((value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (PLOT.bottom - PLOT.top);
  const rules = ticks.flatMap((tick) => [
    shape("path", { class: "rule", d: `M${left} ${y(tick)}H${right}` }),
    shape("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, `${tick}`),
  ]);
  const stride = Math.ceil((runs.length * DATE_WIDTH) / (right - left));
  const dates = runs.flatMap(({ date }, index) => {
    const fits = x(index) > DATE_WIDTH / 2 - 20 && x(index) < width - DATE_WIDTH / 2 + 20;
    const label = shape("text", { x: x(index), y: PLOT.height - 6, "text-anchor": "middle" }, date);
    return index % stride === Math.floor(stride / 2) && fits ? [label] : [];
  });
  const dots = runs.flatMap((run, index) =>
    run.points.map(([name, value, text]) => ({ run, name, text, cx: x(index), cy: y(value) })),
  );
  const lines = names.map((name, index) => {
    const points = dots.filter((dot) => dot.name === name).map(({ cx, cy }) => `${cx},${cy}`);
    return shape("polyline", { points: points.join(" "), stroke: colourOf(index) });
  });
  const links = dots.map(({ run, name, text, cx, cy }) => {
    const fill = names.includes(name) ? colourOf(names.indexOf(name)) : "#999";
    const title = shape(
      "title",
      {},
      [`${run.name}, ${run.date}`, `${name}: ${text} points`, run.note ?? ""].join("\n"),
    );
    // The table has the same links, for the keyboard.
    return shape(
      "a",
      { href: reportAddress([run.name]), tabindex: -1 },
      shape("circle", { cx, cy, r: runs.length > 150 ? 2 : 4, fill }, title),
    );
  });
  const plot = shape(
    "svg",
    { width, height: PLOT.height, role: "img", "aria-label": "Points over time" },
    ...rules,
    ...dates,
    ...lines,
  );
  links.forEach((link) => plot.append(link));
  place.replaceChildren(plot);
}
