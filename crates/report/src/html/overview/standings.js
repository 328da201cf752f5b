// Each solver's figures over some tests, as grid/leaderboard.rs computes them. The points on one
// test do not depend on the other tests, so this script only adds them up.

/** @typedef {ReturnType<typeof unrankedStanding>} Standing */

/** @type {(result: Result) => Score | null} */
const countedScore = (result) => (result.counted === null ? null : parseScore(result.counted));

/**
 * The score of each finished job, or null for a failure.
 * @param {Result} result
 * @returns {(Score | null)[]}
 */
function jobScores(result) {
  return result.finished.map(({ verdict, score }) => {
    if (verdict !== "ok") return null;
    return score === undefined ? countedScore(result) : parseScore(score);
  });
}

/**
 * The scores in a solver's total. No solver can score on an unreadable test, so it is left out.
 * @param {Test[]} tests
 * @param {number} solver
 * @returns {(Score | null)[]}
 */
function totalledScores(tests, solver) {
  return tests.filter((test) => test.isReadable).map((test) => countedScore(test.results[solver]));
}

/**
 * The total of means of integer scores, rounded to an integer.
 * @param {Score[]} means
 * @returns {Score}
 */
function integerTotal(means) {
  const fractions = means.map((mean) => Number(mean) % 1);
  const integers = means.map((mean, index) => scoreSum([mean, realScore(-fractions[index])]));
  const rest = sum(fractions);
  return scoreSum([...integers, realScore(Math.sign(rest) * Math.round(Math.abs(rest)))]);
}

/**
 * The mean, which is 100 only if each of the `shares` is.
 * @param {number[]} shares
 * @returns {number}
 */
function meanShare(shares) {
  const isPerfect = shares.length > 0 && shares.every((share) => share >= FULL_POINTS);
  return isPerfect ? FULL_POINTS : Math.min(meanOf(shares) ?? 0, NEARLY_FULL_POINTS);
}

/**
 * @param {Test[]} tests
 * @param {number} solver
 */
function unrankedStanding(tests, solver) {
  const results = tests.map((test) => test.results[solver]);
  const jobs = results.flatMap((result) => result.finished);
  // No job runs on an unreadable test, so its times of 0 would make the mean too low.
  const timed = jobs.filter((job) => job.verdict !== "bad-input");
  const gaps = results.flatMap(({ gap }) => (gap ? [gap[0]] : []));
  const shares = results.flatMap(({ points }) => (points ? [points[0]] : []));
  const totalled = totalledScores(tests, solver);
  const scores = totalled.filter((score) => score !== null);
  const total = data.isFailureZero || scores.length === totalled.length ? scoreSum(scores) : null;
  const finished = tests.filter((test) => test.results[solver].finished.length);
  const averaged = totalledScores(finished, solver).map(
    (it) => it ?? (data.isFailureZero ? 0n : null),
  );
  const areIntegers = results.flatMap(jobScores).every((score) => typeof score !== "number");
  return {
    solver,
    rank: 0,
    points: data.pointsRule === "sum" ? total : meanShare(shares),
    total: total !== null && areIntegers ? integerTotal(scores) : total,
    meanScore: averaged.every((score) => score !== null) ? scoreMean(averaged) : null,
    lackedScores: totalled.length - scores.length,
    hasScored: results.some(({ score }) => score[0] !== null),
    tests: results.filter((result) => result.finished.length).length,
    bests: results.filter((result) => result.best).length,
    soleBests: results.filter((result) => result.soleBest).length,
    failures: jobs.filter((job) => job.verdict !== "ok").length,
    missing: sum(results.map((result) => result.missing)),
    optimal: results.filter((result) => result.optimal).length,
    meanGap: meanOf(gaps),
    maxGap: maxOf(gaps),
    meanCpuMs: meanOf(timed.map((job) => job.cpuMs)) ?? 0,
    maxCpuMs: maxOf(timed.map((job) => job.cpuMs)) ?? 0,
    peakKb: maxOf(timed.map((job) => job.peakKb)) ?? 0,
  };
}

/**
 * What ranks a solver. The first part that differs decides, and higher is better.
 * @param {Standing} line
 * @param {Standing[]} lines
 * @param {Test[]} tests
 * @returns {Score[]}
 */
function rankKey({ solver, points, lackedScores, hasScored }, lines, tests) {
  if (points !== null) return [0, arePointsScores ? merit(points) : points, Number(hasScored)];
  // Solvers that lack equally many scores are ranked on the tests where all of them have a score.
  const peers = lines.filter((peer) => peer.lackedScores === lackedScores);
  const shared = tests.filter(({ results }) => peers.every((peer) => results[peer.solver].counted));
  const scores = totalledScores(shared, solver).filter((score) => score !== null);
  return [-lackedScores, merit(scoreSum(scores)), Number(hasScored)];
}

/**
 * Makes the shares equal that differ only by the rounding errors of a mean over this many `tests`.
 * @param {Standing[]} lines
 * @param {number} tests
 */
function levelShares(lines, tests) {
  const error = (tests * Number.EPSILON * FULL_POINTS) / 4;
  const imperfect = lines.filter(({ points }) => Number(points) < FULL_POINTS);
  let lowest = -Infinity;
  for (const line of imperfect.sort((a, b) => Number(a.points) - Number(b.points))) {
    if (Number(line.points) - lowest > error) lowest = Number(line.points);
    line.points = lowest;
  }
}

/**
 * The figures over `tests`, the leader first.
 * @param {Test[]} tests
 * @returns {Standing[]}
 */
function standings(tests) {
  const lines = data.solvers.map((_, solver) => unrankedStanding(tests, solver));
  if (data.pointsRule !== "sum") levelShares(lines, tests.length);
  const keys = lines.map((line) => rankKey(line, lines, tests));
  for (const line of lines) {
    /** @type {(other: Score[]) => boolean} */
    const isAhead = (other) =>
      other.map((part, at) => ascending(part, keys[line.solver][at])).find(Boolean) === 1;
    line.rank = 1 + keys.filter(isAhead).length;
  }
  return lines.sort((a, b) => a.rank - b.rank);
}

/**
 * The mean over the jobs that reported a number. A text is kept only if all jobs agree on it.
 * @param {Test[]} tests
 * @param {number} solver
 * @param {number} metric
 * @returns {string | null}
 */
function metricMean(tests, solver, metric) {
  const readings = tests
    .map((test) => test.results[solver])
    .flatMap(({ finished, metrics }) => finished.map((job) => (job.metrics ?? metrics)[metric]))
    .filter((reading) => reading !== null);
  if (readings.every(([, text]) => text === readings[0][1])) return readings[0]?.[1] ?? null;
  const mean = meanOf(readings.map(([number]) => number).filter((number) => number !== null));
  return mean === null ? null : meanText(finite(mean));
}
