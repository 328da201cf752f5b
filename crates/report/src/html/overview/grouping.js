// Sorts tests into bins, as `--group-by` does in selection/grouping.rs.

/** @typedef {{label: string, tests: Test[]}} Bin */
/** @typedef {{value: number, test: Test}} NumberedTest */

/** Up to this many distinct numbers get a bin each. More are split into `DEFAULT_BINS` ranges. */
const MAX_SINGLE_VALUES = 6;
const DEFAULT_BINS = 4;

/** @type {(value: number) => string} */
const edgeText = (value) =>
  value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 21 });

/** @type {(label: string, members: {test: Test}[]) => Bin} */
const binOf = (label, members) => ({ label, tests: members.map(({ test }) => test) });

/**
 * Bins with about equally many tests. Equal numbers always share a bin.
 * @param {NumberedTest[]} sorted
 * @param {number | null} count
 * @returns {Bin[]}
 */
function binsByCount(sorted, count) {
  const values = new Set(sorted.map(({ value }) => value)).size;
  const wanted = count ?? (values <= MAX_SINGLE_VALUES ? values : DEFAULT_BINS);
  const bins = [];
  for (let rest = sorted; rest.length;) {
    /** @type {number} */
    const share = values <= wanted ? 1 : Math.ceil(rest.length / (wanted - bins.length));
    const [low, high] = [rest[0].value, rest[share - 1].value];
    const taken = rest.filter(({ value }) => value <= high);
    bins.push(binOf(low === high ? edgeText(low) : `${edgeText(low)}..${edgeText(high)}`, taken));
    rest = rest.slice(taken.length);
  }
  return bins;
}

/**
 * @param {NumberedTest[]} sorted
 * @param {number[]} edges The numbers at which the bins begin.
 * @returns {Bin[]}
 */
function binsByEdges(sorted, edges) {
  const texts = edges.map(edgeText);
  /** @type {(member: NumberedTest) => string} */
  const labelOf = ({ value }) => {
    const passed = edges.filter((edge) => edge <= value).length;
    if (passed === 0) return `<${texts[0]}`;
    return passed === edges.length
      ? `>=${texts[passed - 1]}`
      : `${texts[passed - 1]}..<${texts[passed]}`;
  };
  return [...grouped(sorted, labelOf)].map(([label, members]) => binOf(label, members));
}

/**
 * Numbers in ascending order, then words, then the tests that lack the attribute.
 * @param {Test[]} tests
 * @param {Grouping} grouping
 * @returns {Bin[]}
 */
function binsOf(tests, { attribute, rule: { edges, bins } }) {
  const index = attributeIndex(attribute, data.attributes);
  /** @type {NumberedTest[]} */
  const numbers = [];
  /** @type {{word: string, test: Test}[]} */
  const words = [];
  /** @type {Test[]} */
  const lacking = [];
  for (const test of tests) {
    const [number, word] = test.readings[index] ?? [null, null];
    if (word === null) lacking.push(test);
    else if (number === null) words.push({ word, test });
    else {
      // Rounding first keeps two bins from getting the same label.
      const isExact = edges.length > 0 || Number.isInteger(number);
      numbers.push({ value: isExact ? number : toSignificant(number, 3), test });
    }
  }
  numbers.sort((a, b) => a.value - b.value);
  words.sort((a, b) => ascending(a.word, b.word));
  return [
    ...(edges.length ? binsByEdges(numbers, edges) : binsByCount(numbers, bins)),
    ...[...grouped(words, ({ word }) => word)].map(([word, members]) => binOf(word, members)),
    ...(lacking.length ? [{ label: "none", tests: lacking }] : []),
  ];
}
