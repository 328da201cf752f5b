// The cards that sum up many tests. The page arrives with their content for all the tests, and this
// script replaces that content while a filter leaves out some tests.

/** @typedef {(lines: Standing[]) => (string | number)[]} Cells */

/** @type {(cell: (line: Standing) => string | number) => Cells} */
const each = (cell) => (lines) => lines.map(cell);

/** The cell is absent until the solver has finished a job. @type {typeof each} */
const eachMeasured = (cell) => each((line) => (line.tests ? cell(line) : ABSENT));

/** The numeric columns of the leaderboard, by heading. @type {Record<string, Cells>} */
const STANDING_CELLS = {
  rank: each((line) => line.rank),
  points: (lines) => {
    const decimals = decimalsFor(lines.map((line) => line.points).filter((one) => one !== null));
    return eachMeasured((line) => orAbsent(line.points, (one) => pointsText(one, decimals)))(lines);
  },
  "mean score": each((line) => orAbsent(line.meanScore, meanText)),
  "total score": each((line) => orAbsent(line.total, sumText)),
  "best scores": each((line) => line.bests),
  "top scores": each((line) => line.bests),
  "sole top scores": each((line) => line.soleBests),
  failures: each((line) => line.failures),
  missing: each((line) => line.missing),
  optimal: each((line) => line.optimal),
  "mean gap %": each((line) => orAbsent(line.meanGap, smallText)),
  "worst gap %": each((line) => orAbsent(line.maxGap, smallText)),
  "mean CPU s": eachMeasured((line) => secondsText(line.meanCpuMs)),
  "worst CPU s": eachMeasured((line) => secondsText(line.maxCpuMs)),
  "peak MB": eachMeasured((line) => megabytesText(line.peakKb)),
};

/**
 * A heading that this script does not know gets no column, so that no figure can be out of date.
 * @param {string[]} headings
 * @param {Standing[]} lines
 * @returns {Column[]}
 */
function standingColumns(headings, lines) {
  return headings.flatMap((heading) => {
    if (heading === "strategy") return [nameColumn(lines)];
    return heading in STANDING_CELLS ? [numberColumn(heading, STANDING_CELLS[heading](lines))] : [];
  });
}

/**
 * The content of a card for some tests. `original` is its content for all the tests.
 * @typedef {(tests: Test[], lines: Standing[], original: Element[]) => Element[]} Summary
 */

/** @type {Summary} */
const leaderboardBlocks = (_, lines, original) =>
  original.map((block) => {
    const headings = [...block.querySelectorAll("th")].map((heading) => heading.textContent ?? "");
    return headings.length ? tableBlock(standingColumns(headings, lines)) : block;
  });

/** @type {Summary} */
const metricBlocks = (tests, lines, [title]) => {
  const rows = lines
    .map(({ solver }) => ({
      solver,
      means: data.metrics.map((_, metric) => metricMean(tests, solver, metric)),
    }))
    .filter(({ means }) => means.some((mean) => mean !== null));
  const columns = data.metrics.flatMap(({ name }, metric) => {
    const means = rows.map((row) => row.means[metric]);
    const isReported = means.some((mean) => mean !== null);
    return isReported
      ? [
          numberColumn(
            name,
            means.map((mean) => mean ?? ABSENT),
          ),
        ]
      : [];
  });
  return rows.length ? [title, ...splitTables(nameColumn(rows), columns)] : [];
};

/** @type {Summary} */
const groupBlocks = (tests, lines, original) => {
  const figure = data.hasPoints ? "points" : "mean score";
  const [title] = (original[0].textContent ?? "").split(" by ");
  const blocks = data.groupings.flatMap((grouping) => {
    const columns = binsOf(tests, grouping).map((bin) => {
      const inBin = lines.map(({ solver }) => unrankedStanding(bin.tests, solver));
      const heading = `${grouping.attribute} ${bin.label} (${bin.tests.length})`;
      return numberColumn(heading, STANDING_CELLS[figure](inBin));
    });
    return [
      make("h2", "", `${title} by ${grouping.attribute}`),
      ...splitTables(nameColumn(lines), columns),
    ];
  });
  return [...blocks, ...original.slice(-1)];
};

/** @type {Summary} */
const sweepBlocks = (_, lines, original) => {
  const headings = ["strategy", "points", "total score", "mean CPU s", "worst CPU s", "peak MB"];
  const [explanation] = original.slice(-1);
  return [
    ...grouped(
      lines.filter((line) => line.tests),
      (line) => sweepOf(line.solver),
    ).values(),
  ]
    .filter((sweep) => sweep.length > 1)
    .map((sweep) => ({ sweep, ...data.solvers[sweep[0].solver] }))
    .sort((a, b) => a.run - b.run || ascending(a.family, b.family))
    .flatMap(({ sweep, family }) => {
      sweep.sort((a, b) => a.meanCpuMs - b.meanCpuMs);
      const marks = sweep.map(({ points, rank }, place) => {
        const beatsFaster = sweep.slice(0, place).every((faster) => rank < faster.rank);
        if (place === 0) return "fastest";
        return points !== null && beatsFaster ? "yes" : "no";
      });
      return [
        make("h2", "", `Score against time: ${family}`),
        tableBlock([...standingColumns(headings, sweep), wordColumn("beats all faster", marks)]),
        linesBlock(explanation.textContent ?? ""),
      ];
    });
};

/** @type {Record<string, Summary>} */
const SUMMARIES = {
  leaderboard: leaderboardBlocks,
  paired: baselineBlocks,
  metrics: metricBlocks,
  groups: groupBlocks,
  sweeps: sweepBlocks,
};

const summaryCards = Object.entries(SUMMARIES).flatMap(([id, summary]) => {
  const card = document.getElementById(id);
  return card ? [{ card, summary, original: [...card.children] }] : [];
});

/**
 * @param {Test[]} tests
 * @param {Standing[]} lines
 */
function showSummaries(tests, lines) {
  for (const { card, summary, original } of summaryCards) {
    // A condition passes no test while it is half typed. A card then keeps its height, so that the
    // page does not jump.
    card.style.minHeight = tests.length ? "" : `${card.offsetHeight}px`;
    let blocks = original;
    if (!tests.length) blocks = [original[0], linesBlock("No test passes the filter.")];
    else if (tests.length < data.tests.length) blocks = summary(tests, lines, original);
    card.replaceChildren(...blocks);
    card.hidden = blocks.length === 0;
  }
  colourNames();
}
