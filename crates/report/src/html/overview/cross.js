// A table of two attributes for each solver, as `--group-by N,M` prints it.

const crossCard = find(document, "#cross", HTMLElement);
const crossFields = ["rows", "columns"].map((side) =>
  find(crossCard, `#cross-${side}`, HTMLSelectElement),
);
/** More rows or columns than this are left out. */
const MAX_CROSS_BINS = 30;

/** What the tables show. */
let crossed = { tests: data.tests, lines: /** @type {Standing[]} */ ([]) };

/**
 * The bins that `--group-by` gave for the attribute, or else the default bins.
 * @param {string} attribute
 * @returns {Bin[]}
 */
function crossBins(attribute) {
  const given = [...data.crosses.flat(), ...data.groupings].find(
    (it) => it.attribute === attribute,
  );
  const grouping = given ?? { attribute, rule: { edges: [], bins: null } };
  return binsOf(crossed.tests, grouping).slice(0, MAX_CROSS_BINS);
}

function drawCross() {
  const [down, across] = crossFields.map((field) => field.value);
  const [rows, columns] = [down, across].map(crossBins);
  const figure = data.hasPoints ? "points" : "mean score";
  const cells = columns.map((column) => {
    const inColumn = new Set(column.tests);
    return rows.map((row) => {
      const tests = row.tests.filter((test) => inColumn.has(test));
      const lines = crossed.lines.map(({ solver }) => unrankedStanding(tests, solver));
      return STANDING_CELLS[figure](lines).map((text) =>
        tests.length ? `${text} (${tests.length})` : ABSENT,
      );
    });
  });
  const tables = crossed.lines.map(({ solver }, place) => {
    const figures = columns.map(({ label }, column) =>
      numberColumn(
        `${across} ${label}`,
        cells[column].map((cell) => cell[place]),
      ),
    );
    const labels = wordColumn(
      down,
      rows.map(({ label }) => label),
    );
    return make(
      "div",
      "",
      make("h3", "", swatch(solver), data.solvers[solver].name),
      ...splitTables(labels, figures),
    );
  });
  find(crossCard, ".tables", HTMLElement).replaceChildren(...tables);
}

/**
 * @param {Test[]} tests
 * @param {Standing[]} lines
 */
function showCross(tests, lines) {
  crossed = { tests, lines };
  crossCard.hidden = crossFields[0].length < 2 || !tests.length;
  if (crossCard.hidden) find(crossCard, ".tables", HTMLElement).replaceChildren();
  else drawCross();
}

{
  const given = data.crosses.flat().map(({ attribute }) => attribute);
  const usable = data.attributes.filter(({ name }) => name !== "test" || given.includes(name));
  const sizes = usable.filter(({ prominence }) => prominence === "size");
  const first = [...given, ...[...sizes, ...usable].map(({ name }) => name)];
  crossFields.forEach((field, side) => {
    // Without two attributes of its own, a problem gets the card only on request.
    const isWanted = given.length > 0 || sizes.length > 1;
    const names = isWanted ? new Set(usable.map(({ name }) => name)) : [];
    field.append(...[...names].map((name) => new Option(name)));
    field.value = first[side];
    field.oninput = drawCross;
  });
  if (!crossFields[0].length) crossFields.forEach((field) => field.remove());
}
