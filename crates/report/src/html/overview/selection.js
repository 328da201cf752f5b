// The filter's controls. They choose the tests that every other part of the page shows.

/** @type {Record<string, (test: Test) => boolean>} */
const WHICH = {
  all: () => true,
  differ: ({ results }) => results.some((result) => result.score[1] !== results[0].score[1]),
  failed: ({ results }) => results.some((result) => result.failed),
  open: ({ proof }) => proof !== "optimal",
};

const filterField = find(document, "#filter", HTMLInputElement);
const whichField = find(document, "#which", HTMLSelectElement);

/**
 * A word such as `n>=100` is a condition. Other words are sought in names, options and verdicts.
 * @param {string} word
 * @returns {(test: Test) => boolean}
 * @throws {SyntaxError}
 */
function condition(word) {
  if (SIGN_LETTERS.test(word)) {
    const admits = parseCondition(word, data.attributes);
    return ({ readings }) => admits(readings);
  }
  // Digits alone mean a test's number. They would also match most generator options.
  const isNumber = /^\d+$/.test(word);
  return ({ name, options, results }) => {
    const verdicts = results.filter(({ score }) => score[0] === null).map(({ score }) => score[1]);
    const texts = isNumber ? [name] : [name, ...options, ...verdicts];
    return texts.some((text) => text.toLowerCase().includes(word.toLowerCase()));
  };
}

/**
 * The conditions in the filter field. If the field has a mistake, it is shown and no test passes.
 * @returns {((test: Test) => boolean)[]}
 */
function typedConditions() {
  const mistake = find(document, "#filter-mistake", HTMLElement);
  const words = filterField.value.replace(/\s*([<>=!~,])\s*/g, "$1").split(/\s+/);
  try {
    mistake.textContent = "";
    return words.filter(Boolean).map(condition);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    mistake.textContent = error.message;
    return [() => false];
  }
}

/**
 * The counts of tests and jobs, in the words of the page's header.
 * @param {Test[]} tests
 * @returns {string}
 */
function selectionTally(tests) {
  const results = tests.flatMap((test) => test.results);
  const finished = results.flatMap((result) => result.finished);
  const failed = finished.filter((job) => job.verdict !== "ok").length;
  const missing = sum(results.map((result) => result.missing));
  const unjudged = sum(results.map((result) => result.unjudged));
  const others = Object.entries({ failed, "judge-error": unjudged, missing: missing - unjudged })
    .filter(([, jobs]) => jobs > 0)
    .map(([state, jobs]) => `, ${jobs} ${state}`);
  const jobs = `${counted(finished.length + missing, "job")}: ${finished.length - failed} ok`;
  const tally = `Showing ${tests.length} of ${counted(data.tests.length, "test")}, ${jobs}${others.join("")}.`;
  const bounded = tests.filter((test) => test.bound).length;
  const proved = tests.filter((test) => test.proof === "optimal").length;
  const which = bounded < tests.length ? " with a bound" : "";
  return bounded
    ? `${tally} Proved optimal: ${proved} of ${counted(bounded, "test")}${which}.`
    : tally;
}

/** @param {number} [index] 0 goes back to the first page of each list. */
function showSelection(index) {
  const conditions = [WHICH[whichField.value], ...typedConditions()];
  const tests = data.tests.filter((test) => conditions.every((holds) => holds(test)));
  const isFiltered = tests.length < data.tests.length;
  const lines = standings(tests);
  find(document, "#tally strong", HTMLElement).hidden = !isFiltered;
  find(document, "#selection", HTMLElement).classList.toggle("active", isFiltered);
  const count = data.served?.testCount ?? 0;
  const isLoading = document.body.classList.toggle("loading", data.tests.length < count);
  const status = isFiltered ? selectionTally(tests) : "The filter applies to everything below.";
  find(document, "#selected", HTMLElement).textContent = isLoading
    ? `Loading the ${count} tests. So far, the table of tests has only the first ${data.tests.length}.`
    : status;
  showTests(tests, index);
  if (isLoading) return;
  showSummaries(tests, lines);
  showCross(tests, lines);
  showPlots(tests, lines);
  showFailures(tests, index);
}

filterField.oninput = whichField.oninput = () => showSelection(0);
rememberControls();
showSelection();
