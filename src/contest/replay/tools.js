// Small helpers that the other scripts share.

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {string} text
 */
function show(parent, selector, text) {
  const element = find(parent, selector, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
}

const DIGITS = new Intl.NumberFormat("en-US");

/**
 * Formats an integer with thousands separators.
 * @param {number} value
 */
function grouped(value) {
  return DIGITS.format(Math.floor(value));
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 */
function counted(count, one, many) {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * Counts the `items` for which `isEarly` is true, by binary search. Those items must come first.
 * @template Item
 * @param {ArrayLike<Item>} items
 * @param {(item: Item) => boolean} isEarly
 */
function countEarly(items, isEarly) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isEarly(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

const PAGE_STYLE = getComputedStyle(document.documentElement);

/**
 * The colour that the style sheet gives this name.
 * @param {string} name
 */
function colour(name) {
  return PAGE_STYLE.getPropertyValue(`--${name}`).trim();
}

/**
 * Red, green and blue for `count` even steps between two named colours of the form #rrggbb.
 * @param {string} from
 * @param {string} to
 * @param {number} count
 */
function ramp(from, to, count) {
  const [first, last] = [from, to].map((name) =>
    [1, 3, 5].map((at) => parseInt(colour(name).slice(at, at + 2), 16)),
  );
  return Array.from({ length: count }, (_, step) =>
    first.map((start, at) => Math.round(start + ((last[at] - start) * step) / (count - 1))),
  );
}

/**
 * Returns a context that draws on `canvas` in CSS pixels. The canvas gets the screen's resolution.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
function blankCanvas(canvas, width, height) {
  const [across, down] = [width, height].map((side) => Math.ceil(side * devicePixelRatio) || 1);
  if (canvas.width !== across) canvas.width = across;
  if (canvas.height !== down) canvas.height = down;
  const pen = penFor(canvas);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width + 1, height + 1);
  pen.lineCap = pen.lineJoin = "round";
  return pen;
}

/** @param {HTMLCanvasElement} canvas */
function penFor(canvas) {
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  return pen;
}
