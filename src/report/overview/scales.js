// Axes, and the colours of points. Strategies may differ in the eighth digit or in the first,
// so both go by the logarithm of the points lost.

const FULL_POINTS = 100;

/**
 * The least and the greatest of `values`.
 * @param {number[]} values
 * @returns {[number, number]}
 */
function extent(values) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return values.length ? [least, values.reduce((a, b) => Math.max(a, b))] : [1, 1];
}

/**
 * From zero to a round number that covers `values`.
 * @param {number[]} values
 * @returns {Scale}
 */
function linearScale(values) {
  const greatest = Math.max(extent(values)[1], 1);
  const unit = 10 ** Math.floor(Math.log10(Math.max(greatest / 5, 1)));
  const step = unit * ([1, 2, 5].find((times) => greatest <= 5 * times * unit) ?? 10);
  const steps = Math.ceil(greatest / step);
  return {
    place: (value) => value / (steps * step),
    ticks: Array.from({ length: steps + 1 }, (_, index) => [index * step, `${index * step}`]),
  };
}

/**
 * Whole powers of ten around `values`, which must be positive.
 * @param {number[]} values
 * @returns {Scale}
 */
function logScale(values) {
  const [least, greatest] = extent(values).map(Math.log10);
  const low = Math.floor(least);
  const span = Math.max(Math.ceil(greatest) - low, 1);
  const digits = span === 1 ? [1, 2, 5] : [1];
  const ticks = Array.from({ length: span * digits.length + 1 }, (_, index) =>
    Number(`${digits[index % digits.length]}e${low + Math.floor(index / digits.length)}`),
  );
  return {
    place: (value) => (Math.log10(value) - low) / span,
    ticks: ticks.map((value) => [value, value >= 1000 ? `${value / 1000}k` : `${value}`]),
  };
}

/**
 * Each step up is one more nine. Exactly 100 has the top line to itself.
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
 * Green for full points; from faint yellow to strong red as the loss grows. Translucent, so that
 * it suits light and dark.
 * @param {number} points
 * @returns {string}
 */
function heat(points) {
  if (points >= FULL_POINTS) return "hsl(155 65% 42% / 22%)";
  const decades = 7;
  const share = Math.max(1 + Math.log10(1 - points / FULL_POINTS) / decades, 0);
  return `hsl(${55 - 52 * share ** 2} 90% 54% / ${12 + 34 * share}%)`;
}
