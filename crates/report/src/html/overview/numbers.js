// Arithmetic on scores, and the text of numbers. Both give the same digits as `Score` and
// figures.rs, so that a filtered page shows exactly what `compare --filter` prints.

/** An integer score is a bigint, so that its sums are exact. @typedef {bigint | number} Score */

const FULL_POINTS = 100;
/** The largest float under 100. */
const NEARLY_FULL_POINTS = FULL_POINTS - 2 ** -46;
const DECIMALS = 6;
const ABSENT = "-";

/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(values: number[]) => number | null} */
const meanOf = (values) => (values.length ? sum(values) / values.length : null);

/** @type {(values: number[]) => number | null} */
const maxOf = (values) => (values.length ? values.reduce((a, b) => Math.max(a, b)) : null);

/** @type {(value: number) => number} */
const finite = (value) => Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));

/** @type {(value: number) => Score} */
const realScore = (value) => (Number.isSafeInteger(value) ? BigInt(value) : finite(value));

/** @type {(text: string) => Score} */
const parseScore = (text) => (/^-?\d+$/.test(text) ? BigInt(text) : Number(text));

/** A score on a scale where more is better. @type {(score: Score) => Score} */
const merit = (score) => (data.goal === "max" ? score : -score);

/**
 * @param {Score[]} scores
 * @returns {Score}
 */
function scoreSum(scores) {
  return scores.reduce((total, score) => {
    const exact = typeof total === "bigint" && typeof score === "bigint" ? total + score : null;
    const fits = exact !== null && BigInt.asIntN(128, exact) === exact;
    return fits ? exact : realScore(Number(total) + Number(score));
  }, 0n);
}

/**
 * @param {Score[]} scores
 * @returns {number | null}
 */
function scoreMean(scores) {
  if (!scores.length) return null;
  if (scores.every((score) => score === scores[0])) return Number(scores[0]);
  return Number(scoreSum(scores)) / scores.length;
}

/**
 * Rounds like Rust, where an exact half goes to the even digit. JavaScript rounds it up.
 * @param {number} value
 * @param {"toFixed" | "toExponential"} format
 * @param {number} decimals At least 1.
 * @returns {string}
 */
function roundedText(value, format, decimals) {
  const evenThenHalf = new RegExp(`^(.*\\.\\d{${decimals - 1}}[02468])50*(e.*)?$`);
  const [, kept, exponent = ""] = evenThenHalf.exec(value[format](100)) ?? [];
  return (kept ? kept + exponent : value[format](decimals)).replace("e+", "e");
}

/** @type {(value: number, digits: number) => number} */
const toSignificant = (value, digits) => Number(roundedText(value, "toExponential", digits - 1));

/**
 * @param {Score} score
 * @returns {string}
 */
function scoreText(score) {
  if (typeof score === "bigint") return `${score}`;
  const size = Math.abs(score);
  if (size < 1e-4 || size >= 1e16) return score.toExponential().replace("e+", "e");
  return Number.isInteger(score) ? `${score}.0` : `${score}`;
}

/**
 * A real sum is rounded to remove floating-point noise.
 * @param {Score} total
 * @returns {string}
 */
function sumText(total) {
  const rounded = typeof total === "number" ? toSignificant(total, 13) : NaN;
  return scoreText(Number.isFinite(rounded) && !Number.isSafeInteger(rounded) ? rounded : total);
}

/**
 * Six significant digits, or an integer if the mean has more digits than that.
 * @param {number} mean
 * @returns {string}
 */
function meanText(mean) {
  const size = Math.abs(mean);
  return scoreText(
    realScore(size < 1e6 ? toSignificant(mean, 6) : Math.sign(mean) * Math.round(size)),
  );
}

/**
 * Only exactly 100 points are shown as 100.
 * @param {Score} points
 * @param {number} decimals
 * @returns {string}
 */
function pointsText(points, decimals) {
  if (arePointsScores) return sumText(points);
  const most = points < FULL_POINTS ? FULL_POINTS - 0.1 ** decimals : FULL_POINTS;
  return roundedText(Math.min(Number(points), most), "toFixed", decimals);
}

/**
 * The fewest decimals at which unequal `points` look different.
 * @param {Score[]} points
 * @returns {number}
 */
function decimalsFor(points) {
  const mostDecimals = 12;
  const distinct = [...new Set(points)];
  for (let decimals = DECIMALS; decimals <= mostDecimals; decimals++) {
    const texts = new Set(distinct.map((one) => pointsText(one, decimals)));
    if (texts.size === distinct.length) return decimals;
  }
  return DECIMALS;
}

/**
 * A gap or a difference. It is shown as 0 only if it is exactly 0.
 * @param {number} value
 * @returns {string}
 */
function smallText(value) {
  if (value === 0) return "0";
  const isExtreme = Math.abs(value) < 1e-6 || Math.abs(value) >= 1e15;
  return isExtreme
    ? roundedText(value, "toExponential", 1)
    : roundedText(value, "toFixed", DECIMALS);
}

/** @type {(value: number) => string} */
const signedText = (value) => (value > 0 ? "+" : "") + smallText(value);

/** @type {(milliseconds: number) => string} */
const secondsText = (milliseconds) => roundedText(milliseconds / 1000, "toFixed", 3);

/** @type {(kilobytes: number) => string} */
const megabytesText = (kilobytes) => roundedText(kilobytes / 1024, "toFixed", 1);

/** @type {<Value>(value: Value | null, text: (value: Value) => string) => string} */
const orAbsent = (value, text) => (value === null ? ABSENT : text(value));

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
