// Tables and paragraphs with the same markup as in page/blocks.html.

/** @typedef {{heading: string, className: string, cells: string[]}} Column */

/** A table of metrics or of groups has at most this many columns of figures. */
const COLUMNS_PER_TABLE = 8;

/** @type {(heading: string, cells: string[]) => Column} */
const wordColumn = (heading, cells) => ({ heading, className: "words", cells });

/** @type {(heading: string, cells: (string | number)[]) => Column} */
const numberColumn = (heading, cells) => ({
  heading,
  className: "number",
  cells: cells.map(String),
});

/** @type {(lines: {solver: number}[]) => Column} */
const nameColumn = (lines) =>
  wordColumn(
    "strategy",
    lines.map(({ solver }) => data.solvers[solver].name),
  );

/**
 * @param {Column[]} columns
 * @returns {HTMLElement}
 */
function tableBlock(columns) {
  const headings = columns.map(({ heading, className }) => {
    const [first, ...rest] = heading.split(" ");
    return make(
      "th",
      className,
      first,
      ...(rest.length ? [" ", make("span", "", rest.join(" "))] : []),
    );
  });
  const rows = columns[0].cells.map((_, row) => {
    const cells = columns.map(({ heading, className, cells }) => {
      const cell = make("td", className, cells[row]);
      cell.dataset.heading = heading;
      return cell;
    });
    return make("tr", "", ...cells);
  });
  const head = make("thead", "", make("tr", "", ...headings));
  return make("div", "scroll", make("table", "solvers", head, make("tbody", "", ...rows)));
}

/**
 * As many tables as the `columns` need. Each begins with the column `names`.
 * @param {Column} names
 * @param {Column[]} columns
 * @returns {HTMLElement[]}
 */
function splitTables(names, columns) {
  const parts = grouped([...columns.keys()], (index) => Math.floor(index / COLUMNS_PER_TABLE));
  return [...parts.values()].map((part) =>
    tableBlock([names, ...part.map((index) => columns[index])]),
  );
}

/** @type {(...lines: string[]) => HTMLElement} */
const linesBlock = (...lines) =>
  make("p", "lines", ...lines.flatMap((line) => [make("span", "", line), " "]));

/** Puts each solver's colour beside its name in the tables. */
function colourNames() {
  const indices = new Map(data.solvers.map(({ name }, index) => [name, index]));
  const names = 'td:is([data-heading="strategy"], [data-heading="baseline"]):not(:has(.swatch))';
  for (const cell of document.querySelectorAll(names)) {
    const index = indices.get(cell.textContent ?? "");
    if (index !== undefined) cell.prepend(swatch(index));
  }
}
