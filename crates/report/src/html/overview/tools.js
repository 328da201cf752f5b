// What the other scripts share: the data, and lists.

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
