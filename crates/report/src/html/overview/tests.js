// The table of tests by solver: sorting and drawing.

/** @typedef {"score" | "points" | "gap" | "cpu"} Measure */
/** @typedef {number | bigint} SortKey */

/**
 * @typedef {object} GridColumn
 * @property {(Node | string)[]} heading
 * @property {string} className
 * @property {(test: Test, index: number) => SortKey | undefined} key What it sorts by.
 * @property {(test: Test) => HTMLElement} draw
 */

const TESTS_PER_PAGE = 100;

const measureField = find(document, "#measure", HTMLSelectElement);
const order = { column: 0, direction: 1 };
/** The tests that the table lists, in the order of the run. */
let listedTests = data.tests;
/** The same tests in the order of the table. */
let sortedTests = data.tests;

/**
 * The value that a cell shows. The menu holds either a measure's name or a metric's index.
 * @param {Result} result
 * @returns {Reading | null}
 */
function measured(result) {
  const { value } = measureField;
  return /^\d+$/.test(value)
    ? result.metrics[Number(value)]
    : result[/** @type {Measure} */ (value)];
}

/**
 * The sort key of a result. A result without a value sorts with the worst scores.
 * @param {Result} result
 * @returns {SortKey}
 */
function resultKey(result) {
  const [value, text] = measured(result) ?? [null, ""];
  const isScore =
    measureField.value === "score" || (measureField.value === "points" && arePointsScores);
  if (value === null) return isScore && data.goal === "min" ? Infinity : -Infinity;
  // Only the text has all the digits of a long score.
  return isScore && /^-?\d{16,}$/.test(text) ? BigInt(text) : value;
}

/**
 * @param {Test} test
 * @param {number} solver
 * @returns {HTMLElement}
 */
function resultCell(test, solver) {
  const result = test.results[solver];
  const showsVerdict =
    result.score[0] === null && ["score", "points", "gap"].includes(measureField.value);
  const text = (showsVerdict ? result.score : measured(result))?.[1] ?? "-";
  const button = make("button", "", text);
  const element = make("td", "number result", button);
  for (const mark of /** @type {const} */ (["best", "optimal", "failed"])) {
    element.classList.toggle(mark, result[mark]);
  }
  element.style.background = shade(result);
  element.onclick = () =>
    data.served ? openViewer(test, solver) : showDetail(test, solver, button);
  if (detail?.test === test && detail.solver === solver) markDetailed({ ...detail, button });
  return element;
}

/**
 * @param {string} heading
 * @param {string} className
 * @param {GridColumn["key"]} key
 * @param {(test: Test) => string | number | undefined} text
 * @returns {GridColumn}
 */
function plainColumn(heading, className, key, text) {
  const draw = (/** @type {Test} */ test) => make("td", className, `${text(test) ?? "-"}`);
  return { heading: [heading], className, key, draw };
}

/** @returns {GridColumn[]} */
function gridColumns() {
  const attributes = data.attributes.flatMap(({ name, prominence }, index) => {
    const key = (/** @type {Test} */ test) => test.readings[index]?.[0] ?? undefined;
    const text = (/** @type {Test} */ test) => test.readings[index]?.[1];
    return prominence === "nowhere" ? [] : [plainColumn(name, "number muted attribute", key, text)];
  });
  /** @type {GridColumn[]} */
  const results = data.solvers.map(({ name }, solver) => ({
    heading: [
      swatch(solver),
      ...name.split(/(?<=[:,/])/).flatMap((part) => [part, make("wbr", "")]),
    ],
    className: "number",
    key: (test) => resultKey(test.results[solver]),
    draw: (test) => resultCell(test, solver),
  }));
  /** @type {GridColumn[]} */
  const bounds = [
    plainColumn(
      "bound",
      "number",
      (test) => test.bound?.[0],
      (test) => test.bound?.[1],
    ),
    {
      heading: ["proved"],
      className: "",
      key: ({ proof }) => Number(proof === "optimal"),
      draw: ({ proof }) => make("td", proof === "EXCEEDED" ? "alarm" : "", proof),
    },
  ];
  const names = plainColumn(
    "test",
    "name",
    (_, index) => index,
    (test) => test.name,
  );
  return [
    names,
    ...attributes,
    ...results,
    ...(data.tests.some((test) => test.bound) ? bounds : []),
  ];
}

const columns = gridColumns();

const headings = columns.map(({ heading, className }, column) => {
  const element = make("th", className, make("button", "", ...heading));
  element.onclick = () => {
    order.direction = order.column === column ? -order.direction : 1;
    order.column = column;
    drawGrid(0);
  };
  return element;
});

const pageTests = pager("#test-pages", TESTS_PER_PAGE, (/** @type {Test[]} */ tests) => {
  const rows = tests.map((test) => make("tr", "", ...columns.map(({ draw }) => draw(test))));
  find(document, "#grid tbody", HTMLElement).replaceChildren(...rows);
  if (detail && !detail.button.isConnected) closeDetail();
});

/** @param {number} [index] The place of a test to show. By default, the table stays on its page. */
function drawGrid(index) {
  const keyed = listedTests.map((test, index) => ({
    test,
    key: columns[order.column].key(test, index) ?? -Infinity,
  }));
  keyed.sort((a, b) => ascending(a.key, b.key) * order.direction);
  sortedTests = keyed.map(({ test }) => test);
  pageTests(sortedTests, index);
  const direction = order.direction > 0 ? "ascending" : "descending";
  headings.forEach(
    (heading, column) => (heading.ariaSort = column === order.column ? direction : null),
  );
}

/**
 * @param {Test[]} tests
 * @param {number} [index] As for `drawGrid`.
 */
function showTests(tests, index) {
  listedTests = tests;
  drawGrid(index);
}

/** @type {(points: number) => HTMLElement} */
function keyEntry(points) {
  const entry = make("span", "", `${points}`);
  entry.style.background = heat(points);
  return entry;
}

document
  .querySelector("#key")
  ?.append(make("span", "muted", "points"), ...[0, 90, 99.9, 99.999, 100].map(keyEntry));
find(document, "#grid thead", HTMLElement).append(make("tr", "", ...headings));
data.metrics.forEach(({ name }, index) => measureField.add(new Option(`show ${name}`, `${index}`)));
measureField.oninput = () => drawGrid(0);
