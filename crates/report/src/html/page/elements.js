// Finding and making elements, the colours of strategies, and paging.

/**
 * The element under `parent` that matches `selector`. Throws unless it is an instance of `kind`.
 * @template {Element} Kind
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
function find(parent, selector, kind) {
  const element = parent.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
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
 * @returns {(items: Item[], index?: number) => void} Shows a new list, at the page that has the
 *   item with this index. Without an index, it stays on its page.
 */
function pager(selector, size, draw) {
  const previous = find(document, `${selector} .previous`, HTMLButtonElement);
  const next = find(document, `${selector} .next`, HTMLButtonElement);
  let shown = 0;
  /** @type {(items: Item[], index?: number) => void} */
  const show = (items, index = shown) => {
    const first = Math.floor(Math.max(Math.min(index, items.length - 1), 0) / size) * size;
    shown = first;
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
  return show;
}
