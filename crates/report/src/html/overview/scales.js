// Axes, and the colours of points. Solvers may differ in the eighth digit or in the first, so both
// axes and colours use the logarithm of the points lost.

/**
 * The minimum and the maximum of `values`.
 * @param {number[]} values
 * @returns {[number, number]}
 */
function extent(values) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return values.length ? [least, values.reduce((a, b) => Math.max(a, b))] : [1, 1];
}

/**
 * A short label for a tick.
 * @param {number} value
 * @returns {string}
 */
function tickLabel(value) {
  const size = Math.abs(value);
  const isExtreme = size >= 1e15 || (size > 0 && size < 1e-4);
  const notation = isExtreme ? "scientific" : "compact";
  return value.toLocaleString("en", { notation, maximumSignificantDigits: 6, useGrouping: false });
}

/**
 * A scale with round ends that covers `values`. It includes zero unless they lie close together.
 * @param {number[]} values
 * @returns {Scale}
 */
function linearScale(values) {
  const mostSteps = 5;
  let [least, greatest] = extent(values);
  // Dividing first keeps the distance between the largest numbers finite.
  const leastStep = () => greatest / mostSteps - least / mostSteps;
  const spread = (mostSteps * leastStep()) / Math.max(Math.abs(least), Math.abs(greatest));
  const areClose = spread > 1e-3 && spread < 1 / 3;
  if (!areClose) [least, greatest] = [Math.min(least, 0), Math.max(greatest, 0)];
  const wanted = Math.max(leastStep(), values.every(Number.isInteger) ? 1 : 1e-300);
  const unit = 10 ** Math.floor(Math.log10(wanted));
  const step = unit * ([1, 2, 5].find((times) => wanted <= times * unit) ?? 10);
  const first = Math.floor(least / step);
  const steps = Math.max(Math.ceil(greatest / step) - first, 1);
  const ticks = Array.from({ length: steps + 1 }, (_, index) => (first + index) * step);
  return {
    place: (value) => (value / step - first) / steps,
    ticks: ticks.filter(Number.isFinite).map((value) => [value, tickLabel(value)]),
  };
}

/**
 * Logarithmic if `values` are positive and span over two orders of magnitude, else linear.
 * @param {number[]} values
 * @returns {Scale}
 */
function fittingScale(values) {
  const [least, greatest] = extent(values);
  const decades = Math.log10(greatest) - Math.log10(least);
  return least > 0 && decades > 2 ? logScale(values) : linearScale(values);
}

/**
 * A scale between the powers of ten that enclose `values`, which must be positive.
 * @param {number[]} values
 * @returns {Scale}
 */
function logScale(values) {
  const [least, greatest] = extent(values).map(Math.log10);
  const low = Math.floor(least);
  const span = Math.max(Math.ceil(greatest) - low, 1);
  const mostDecades = 6;
  const digits = span === 1 ? [1, 2, 5] : [1];
  const ticks = Array.from({ length: span * digits.length + 1 }, (_, index) =>
    Number(`${digits[index % digits.length]}e${low + Math.floor(index / digits.length)}`),
  );
  return {
    place: (value) => (Math.log10(value) - low) / span,
    ticks: ticks
      .filter((value, index) => index % Math.ceil(span / mostDecades) === 0 && value < Infinity)
      .map((value) => [value, tickLabel(value)]),
  };
}

/**
 * Each step up adds a nine: 90, 99, 99.9 and so on. Only exactly 100 is on the top line.
 * @param {number[]} points
 * @returns {Scale}
 */
function magnifiedScale(points) {
  /** @type {(value: number) => number} */
  const ninesOf = (value) => -Math.log10(1 - value / FULL_POINTS);
  const mostNines = 8;
  const nines = points.filter((value) => value < FULL_POINTS).map(ninesOf);
  const needed = Math.min(Math.max(Math.ceil(extent(nines)[1]), 2), mostNines);
  const step = needed > 5 ? 2 : 1;
  const steps = Math.ceil(needed / step);
  /** @type {Figure[]} */
  const ticks = Array.from({ length: steps + 1 }, (_, index) => {
    const value = FULL_POINTS * (1 - 10 ** (-index * step));
    return [value, value.toFixed(Math.max(index * step - 2, 0))];
  });
  return {
    place: (value) =>
      value >= FULL_POINTS ? 1 : Math.min(ninesOf(value) / step, steps) / (steps + 1),
    ticks: [...ticks, [FULL_POINTS, "100"]],
  };
}

/**
 * Green for 100 points, then from faint yellow to strong red as the loss grows. The colour is
 * translucent, so that it suits both the light and the dark theme.
 * @param {number} points
 * @returns {string}
 */
function heat(points) {
  if (points >= FULL_POINTS) return "hsl(155 65% 42% / 22%)";
  const decades = 7;
  const share = Math.max(1 + Math.log10(1 - points / FULL_POINTS) / decades, 0);
  return `hsl(${55 - 52 * share ** 2} 90% 54% / ${12 + 34 * share}%)`;
}

/**
 * Scores have no common scale, so under the rule `sum` only top scores and failures get a colour.
 * @param {Result} result
 * @returns {string}
 */
function shade({ points, best, failed, cpu }) {
  if (!arePointsScores) return points ? heat(points[0]) : "";
  if (best) return heat(FULL_POINTS);
  const hasFinished = cpu !== null;
  return failed && hasFinished ? heat(0) : "";
}
