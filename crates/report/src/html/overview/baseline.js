// Each solver against its baseline on some tests, as model/paired computes it. The page has no
// statistical tests, so it gives no p-value, interval or conclusion for a filter.

/** @typedef {{difference: number, test: Test}} Observation */
/** @typedef {{solver: number, baseline: number, observed: Observation[], unpaired: number}} Pair */

/** How many of the tests with the largest losses are listed for each solver. */
const WORST_TESTS = 5;

/**
 * The score, if every finished job has the same score.
 * @param {Result} result
 * @returns {Score | null}
 */
function constantScore(result) {
  const [first, ...others] = jobScores(result);
  return others.every((score) => score === first) ? first : null;
}

/**
 * How much of the difference between two results may be a rounding error.
 * @param {Result[]} sides
 * @returns {number}
 */
function roundingError(sides) {
  const shareError = 2e-13;
  if (!arePointsScores) return sides[0].points?.[0] === sides[1].points?.[0] ? 0 : shareError;
  const scores = sides.map(countedScore);
  const reals = scores[0] === scores[1] ? [] : scores.filter((it) => typeof it === "number");
  return 4 * Number.EPSILON * (maxOf(reals.map(Math.abs)) ?? 0);
}

/**
 * By how many points `ours` is ahead. The result is infinite if only one side has points, and null
 * if a side has not finished.
 * @param {Result} ours
 * @param {Result} theirs
 * @returns {number | null}
 */
function pointsAhead(ours, theirs) {
  if (!ours.finished.length || !theirs.finished.length) return null;
  if (!ours.points) return theirs.points ? -Infinity : 0;
  if (!theirs.points) return Infinity;
  if (!arePointsScores && ours.points[0] !== theirs.points[0])
    return ours.points[0] - theirs.points[0];
  const [our, their] = [ours, theirs].map(arePointsScores ? countedScore : constantScore);
  if (our === null || their === null || our === their) return 0;
  const lead = Number(merit(scoreSum([our, -their])));
  if (arePointsScores) return lead;
  // Unequal scores of more than 15 digits can round to the same points.
  const size = Math.max(Math.abs(Number(our)), Math.abs(Number(their)));
  return ours.points[0] * (data.pointsRule === "squared" ? 2 : 1) * (lead / size);
}

/**
 * Copies of a test give one observation: their mean difference, with the copy that lost most.
 * @param {Test[]} tests
 * @param {number} solver
 * @param {number} baseline
 * @returns {Pair}
 */
function pairOn(tests, solver, baseline) {
  const paired = tests.flatMap((test) => {
    const sides = [test.results[solver], test.results[baseline]];
    const difference = pointsAhead(sides[0], sides[1]);
    if (difference === null) return [];
    const isExact = sides.every((side) => constantScore(side) !== null);
    const isReal = isExact || Math.abs(difference) > roundingError(sides);
    return [{ difference: isReal ? difference : 0, test }];
  });
  const observed = [...grouped(paired, ({ test }) => test.original).values()].map((copies) => {
    const worst = copies.reduce((a, b) => (b.difference < a.difference ? b : a));
    if (!Number.isFinite(worst.difference)) return worst;
    const above = copies.map(({ difference }) => difference - worst.difference);
    return { ...worst, difference: worst.difference + sum(above) / above.length };
  });
  observed.sort((a, b) => ascending(a.difference, b.difference));
  return { solver, baseline, observed, unpaired: tests.length - paired.length };
}

/**
 * If the baseline is a run, a solver is paired with that run's solver of the same name, or else
 * with the run's leader on these tests.
 * @param {Test[]} tests
 * @param {Standing[]} lines
 * @returns {Pair[]}
 */
function pairsOn(tests, lines) {
  const ranked = lines.map(({ solver }) => ({ solver, ...data.solvers[solver] }));
  const baselines = ranked.filter(({ isBaseline }) => isBaseline);
  return ranked
    .filter(({ isBaseline }) => !isBaseline)
    .map(({ solver, nameInRun }) => {
      const baseline = baselines.find((other) => other.nameInRun === nameInRun) ?? baselines[0];
      return pairOn(tests, solver, baseline.solver);
    });
}

/**
 * The mean difference. It is 0 if the wins and the losses cancel out but for rounding errors.
 * @param {Pair} pair
 * @returns {number | null}
 */
function meanDifference({ solver, baseline, observed }) {
  const differences = observed.map(({ difference }) => difference);
  const errors = observed.map(({ test: { results } }) =>
    roundingError([results[solver], results[baseline]]),
  );
  const hasBothSigns = differences.some((it) => it > 0) && differences.some((it) => it < 0);
  const mean = meanOf(differences);
  return hasBothSigns && Math.abs(mean ?? 0) <= (maxOf(errors) ?? 0) ? 0 : mean;
}

/** @type {(difference: number | null) => string} */
const differenceText = (difference) =>
  difference !== null && Number.isFinite(difference) ? signedText(difference) : ABSENT;

/**
 * @param {Pair[]} pairs
 * @returns {HTMLElement[]}
 */
function lossBlocks(pairs) {
  const rows = pairs.flatMap(({ solver, baseline, observed }) => {
    const losses = observed.slice(0, WORST_TESTS).filter(({ difference }) => difference < 0);
    return losses.map((loss) => ({ solver, baseline, ...loss }));
  });
  if (!rows.length) return [];
  const table = tableBlock([
    nameColumn(rows),
    wordColumn(
      "test",
      rows.map(({ test }) => test.name),
    ),
    numberColumn(
      "score",
      rows.map(({ test, solver }) => test.results[solver].score[1]),
    ),
    numberColumn(
      "baseline's score",
      rows.map(({ test, baseline }) => test.results[baseline].score[1]),
    ),
    numberColumn(
      "points diff",
      rows.map(({ difference }) => differenceText(difference)),
    ),
  ]);
  return [make("h2", "", "Largest losses against the baseline"), table];
}

/**
 * @param {Test[]} tests
 * @param {Standing[]} lines
 * @returns {HTMLElement[]}
 */
function baselineBlocks(tests, lines) {
  const pairs = pairsOn(tests, lines);
  const differences = pairs.map(({ observed }) => observed.map(({ difference }) => difference));
  /** @type {(heading: string, sign: number) => Column} */
  const countColumn = (heading, sign) =>
    numberColumn(
      heading,
      differences.map((all) => all.filter((one) => Math.sign(one) === sign).length),
    );
  const columns = [
    nameColumn(pairs),
    wordColumn(
      "baseline",
      pairs.map(({ baseline }) => data.solvers[baseline].name),
    ),
    countColumn("wins", 1),
    countColumn("ties", 0),
    countColumn("losses", -1),
    numberColumn("mean points diff", pairs.map(meanDifference).map(differenceText)),
  ];
  const unpaired = pairs.map((pair) => pair.unpaired);
  if (unpaired.some(Boolean)) columns.push(numberColumn("unfinished", unpaired));
  const notes = [
    "With a filter, this page cannot say whether a difference could be chance. For the p-values and " +
      "the intervals, give the same conditions to `party-bench compare --filter`.",
  ];
  if (arePointsScores)
    notes.push("Differences are per test. A positive difference means better than the baseline.");
  return [
    make("h2", "", "Against the baseline"),
    tableBlock(columns),
    linesBlock(...notes),
    ...lossBlocks(pairs),
  ];
}
