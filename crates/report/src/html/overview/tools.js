// What the other scripts share: the data, lists, elements, colours and paging.

/** @type {Data} */
const data = JSON.parse(find(document, "#data", HTMLScriptElement).text);

/** Whether the page shows the scores themselves in place of points out of 100. */
const arePointsScores = data.pointsRule === "sum" || !data.hasPoints;

/**
 * Groups `items` by their key, in order of first appearance.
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
 * For `sort`: the smaller value comes first.
 * @template {number | bigint | string} Value
 * @param {Value} one
 * @param {Value} other
 * @returns {number}
 */
function ascending(one, other) {
  return Number(one > other) - Number(one < other);
}

/**
 * A key that the solvers of one sweep share.
 * @param {number} solver
 * @returns {string}
 */
function sweepOf(solver) {
  return `${data.solvers[solver].run}/${data.solvers[solver].family}`;
}

/**
 * A new element. Strings among its children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** Most colour-blind readers can tell these colours apart, in the light and the dark theme. */
const PALETTE = ["#e69f00", "#2f7fe0", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8d6bd6"];

/**
 * @param {number} solver
 * @returns {string}
 */
function colourOf(solver) {
  const goldenAngle = 137.5;
  return PALETTE[solver] ?? `hsl(${solver * goldenAngle} 55% 50%)`;
}

/**
 * A dot in a solver's colour.
 * @param {number} solver
 * @returns {HTMLElement}
 */
function swatch(solver) {
  const dot = make("i", "swatch");
  dot.style.background = colourOf(solver);
  return dot;
}

/**
 * Shows a list one page at a time, so that a long list does not slow the browser down.
 * @template Item
 * @param {string} selector The pager's element.
 * @param {number} size
 * @param {(page: Item[]) => void} draw
 * @returns {(items: Item[]) => void} Shows the first page of a new list.
 */
function pager(selector, size, draw) {
  const previous = find(document, `${selector} .previous`, HTMLButtonElement);
  const next = find(document, `${selector} .next`, HTMLButtonElement);
  /** @type {(items: Item[], first: number) => void} */
  const show = (items, first) => {
    const end = Math.min(first + size, items.length);
    const status = items.length ? `${first + 1} to ${end} of ${items.length}` : "Nothing matches.";
    find(document, `${selector} span`, HTMLElement).textContent = status;
    previous.hidden = next.hidden = items.length <= size;
    previous.disabled = first === 0;
    next.disabled = end === items.length;
    previous.onclick = () => show(items, first - size);
    next.onclick = () => show(items, end);
    draw(items.slice(first, end));
  };
  return (items) => show(items, 0);
}
