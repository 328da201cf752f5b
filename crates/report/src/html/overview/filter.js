// A condition on tests, such as `N>=100`, as `--filter` reads it. This script and filter.rs are
// both tested against tests/data/filters.json, so that they agree.

/** @type {Record<string, (actual: number, wanted: number) => boolean>} */
const ORDERS = {
  ">=": (actual, wanted) => actual >= wanted,
  "<=": (actual, wanted) => actual <= wanted,
  ">": (actual, wanted) => actual > wanted,
  "<": (actual, wanted) => actual < wanted,
};

/** A word that contains one of these characters is a condition. */
const SIGN_LETTERS = /[<>=!~]/;

/**
 * Parses a finite number. Forms such as `1e9` and `100_000` are allowed.
 * @param {string} text
 * @returns {number | null}
 */
function numberIn(text) {
  const digits = text.replaceAll("_", "");
  const isDecimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits);
  return isDecimal && Number.isFinite(Number(digits)) ? Number(digits) : null;
}

/**
 * Ignores case, and treats `_` and `-` as equal. An exact match has priority.
 * @param {string} name
 * @param {Pick<Attribute, "name">[]} attributes
 * @returns {number}
 */
function attributeIndex(name, attributes) {
  const loose = (/** @type {string} */ text) => text.replaceAll("_", "-").toLowerCase();
  const names = attributes.map((attribute) => attribute.name);
  const index = names.includes(name) ? names.indexOf(name) : names.map(loose).indexOf(loose(name));
  if (index >= 0) return index;
  throw new SyntaxError(`The tests have no attribute "${name}". They have: ${names.join(", ")}.`);
}

/**
 * @param {Reading} reading
 * @param {string} sign
 * @param {string} value
 * @returns {boolean}
 */
function meets([actual, text], sign, value) {
  if (sign === "~") return text.toLowerCase().includes(value.toLowerCase());
  const wanted = numberIn(value);
  if (actual !== null && wanted !== null)
    return ORDERS[sign]?.(actual, wanted) ?? actual === wanted;
  return !(sign in ORDERS) && text.toLowerCase() === value.toLowerCase();
}

/**
 * A test that lacks the attribute passes only `!=`.
 * @param {string} text `ATTRIBUTE SIGN VALUE`. After `=`, `!=` and `~`, VALUE can be a list.
 * @param {Pick<Attribute, "name" | "isNumeric">[]} attributes
 * @returns {(readings: (Reading | null)[]) => boolean}
 * @throws {SyntaxError} Its message is a sentence for the user.
 */
function parseCondition(text, attributes) {
  const [, name = "", sign = "", list = ""] = /^([^<>=!~]*)([<>!=]=|[=<>~])(.*)$/s.exec(text) ?? [];
  const values = list.split(",").map((value) => value.trim());
  if (!name.trim() || values.includes("")) {
    throw new SyntaxError("Write an attribute, an operator (>= <= != = < > ~) and a value.");
  }
  if (sign in ORDERS && values.length > 1) throw new SyntaxError(`${sign} takes one number.`);
  const index = attributeIndex(name.trim(), attributes);
  const needsNumbers = sign in ORDERS || (attributes[index].isNumeric && sign !== "~");
  const word = values.find((value) => needsNumbers && numberIn(value) === null);
  if (word) throw new SyntaxError(`"${word}" is not a number.`);
  return (readings) => {
    const reading = readings[index];
    return values.some((value) => reading && meets(reading, sign, value)) !== (sign === "!=");
  };
}
