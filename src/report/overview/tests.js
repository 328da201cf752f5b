// The table of tests by strategy: filtering, sorting and drawing.

/** @typedef {"score" | "points" | "gap" | "cpu"} Measure */

/**
 * @typedef {object} GridColumn
 * @property {(Node | string)[]} heading
 * @property {string} className
 * @property {(test: Test, index: number) => number | undefined} key What it sorts by.
 * @property {(test: Test) => HTMLElement} draw
 */

const PROPERTIES = /** @type {const} */ (["group", "n", "p", "k"]);

/** @type {Record<string, (actual: number, wanted: number) => boolean>} */
const SIGNS = {
  ">=": (actual, wanted) => actual >= wanted,
  "<=": (actual, wanted) => actual <= wanted,
  "!=": (actual, wanted) => actual !== wanted,
  "=": (actual, wanted) => actual === wanted,
  ">": (actual, wanted) => actual > wanted,
  "<": (actual, wanted) => actual < wanted,
};

/** @type {Record<string, (test: Test) => boolean>} */
const WHICH = {
  all: () => true,
  differ: ({ cells }) => cells.some((cell) => cell.score[1] !== cells[0].score[1]),
  failed: ({ cells }) => cells.some((cell) => cell.failed),
  open: ({ proof }) => proof !== "optimal",
};

const filterField = find(document, "#filter", HTMLInputElement);
const whichField = find(document, "#which", HTMLSelectElement);
const measureField = find(document, "#measure", HTMLSelectElement);
const order = { column: 0, direction: 1 };

/** @type {(cell: Cell) => Figure | null} */
const measured = (cell) => cell[/** @type {Measure} */ (measureField.value)];

/**
 * A word such as `n>=100` is a condition; any other is looked for in names, options and verdicts.
 * @param {string} word In lower case.
 * @returns {(test: Test) => boolean}
 */
function condition(word) {
  const [, property, sign, number] = /^(group|n|p|k|crowding)([<>!]=|[=<>])(.+)$/.exec(word) ?? [];
  if (property) {
    const key = /** @type {keyof Shape} */ (property);
    return ({ shape }) => shape !== null && SIGNS[sign](shape[key], Number(number));
  }
  // Digits alone would match most seeds and horizons, when a test's number is what is meant.
  const isNumber = /^\d+$/.test(word);
  return ({ name, options, cells }) => {
    const verdicts = cells.filter((cell) => cell.score[0] < 0).map((cell) => cell.score[1]);
    const texts = isNumber ? [name] : [name, ...options, ...verdicts];
    return texts.some((text) => text.toLowerCase().includes(word));
  };
}

/**
 * @param {Test} test
 * @param {number} strategy
 * @returns {HTMLElement}
 */
function resultCell(test, strategy) {
  const cell = test.cells[strategy];
  const showsVerdict = cell.score[0] < 0 && measureField.value !== "cpu";
  const text = (showsVerdict ? cell.score : measured(cell))?.[1] ?? "-";
  const element = make("td", "number result", make("button", "", text));
  for (const mark of /** @type {const} */ (["best", "optimal", "failed"])) {
    element.classList.toggle(mark, cell[mark]);
  }
  if (cell.points) element.style.background = heat(cell.points[0]);
  element.onclick = () => {
    document.querySelector("#grid .chosen")?.classList.remove("chosen");
    element.classList.add("chosen");
    showDetail(test, strategy);
    keepAboveDetail(element);
  };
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
  const shapes = PROPERTIES.map((property) => {
    const value = (/** @type {Test} */ test) => test.shape?.[property];
    const heading = property === "group" ? property : property.toUpperCase();
    return plainColumn(heading, "number muted", value, value);
  });
  /** @type {GridColumn[]} */
  const results = data.strategies.map(({ name }, strategy) => ({
    heading: [
      swatch(strategy),
      ...name.split(/(?<=[:,/])/).flatMap((part) => [part, make("wbr", "")]),
    ],
    className: "number",
    key: (test) => measured(test.cells[strategy])?.[0],
    draw: (test) => resultCell(test, strategy),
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
  return [names, ...shapes, ...results, ...(data.tests.some((test) => test.bound) ? bounds : [])];
}

const columns = gridColumns();

const headings = columns.map(({ heading, className }, column) => {
  const element = make("th", className, make("button", "", ...heading));
  element.onclick = () => {
    order.direction = order.column === column ? -order.direction : 1;
    order.column = column;
    drawGrid();
  };
  return element;
});

const showTests = pager("#test-pages", 100, (/** @type {Test[]} */ tests) => {
  const rows = tests.map((test) => make("tr", "", ...columns.map(({ draw }) => draw(test))));
  find(document, "#grid tbody", HTMLElement).replaceChildren(...rows);
});

function drawGrid() {
  const typed = filterField.value.toLowerCase().replace(/\s*([<>!]?=+|[<>])\s*/g, "$1");
  const words = typed.replaceAll("==", "=").split(/\s+/).filter(Boolean);
  const conditions = [WHICH[whichField.value], ...words.map(condition)];
  const keyed = data.tests
    .map((test, index) => ({ test, key: columns[order.column].key(test, index) ?? -1 }))
    .filter(({ test }) => conditions.every((holds) => holds(test)));
  showTests(keyed.sort((a, b) => (a.key - b.key) * order.direction).map(({ test }) => test));
  const direction = order.direction > 0 ? "ascending" : "descending";
  headings.forEach(
    (heading, column) => (heading.ariaSort = column === order.column ? direction : null),
  );
}

/** @type {(points: number) => HTMLElement} */
function keyEntry(points) {
  const entry = make("span", "", `${points}`);
  entry.style.background = heat(points);
  return entry;
}

find(document, "#key", HTMLElement).append(
  make("span", "muted", "points"),
  ...[0, 90, 99.9, 99.999, 100].map(keyEntry),
);
find(document, "#grid thead", HTMLElement).append(make("tr", "", ...headings));
for (const field of [filterField, whichField, measureField]) field.oninput = drawGrid;
drawGrid();
