// The panel that shows the details of one result, and the commands that show more.

/** @typedef {{test: Test, solver: number, button: HTMLElement}} Detail */

const detailPanel = find(document, "#detail", HTMLElement);
/** What the panel shows, or null while it is closed. @type {Detail | null} */
let detail = null;

/** @type {Record<Data["viewer"], {advice: string, options: string}>} */
const VIEWERS = {
  replay: {
    advice: "To replay the output, run this where the report was made, then open replay.html.",
    options: " -o replay.html",
  },
  visualizer: { advice: "To see the output, run this where the report was made.", options: "" },
  nothing: {
    advice: "To see the output, add a visualizer to the config's [problem] table and run this.",
    options: "",
  },
};

/** @type {(result: Result) => string} */
function resultFacts(result) {
  const facts = [
    result.score[0] !== null ? `score ${result.score[1]}` : result.score[1],
    !arePointsScores && result.points && `${result.points[1]} points`,
    result.optimal ? "proved optimal" : result.gap && `${result.gap[1]} % below the bound`,
    result.cpu && `${result.cpu[1]} s of CPU time`,
  ];
  return facts.filter(Boolean).join(" · ");
}

/** @type {(result: Result) => string} */
function metricFacts(result) {
  const metrics = data.metrics.flatMap(({ name }, index) => {
    const reading = result.metrics[index];
    return reading ? [`${name} = ${reading[1]}`] : [];
  });
  return metrics.join(" · ");
}

/** @type {(test: Test) => string} */
function testFacts(test) {
  const attributes = data.attributes.flatMap(({ name, prominence }, index) => {
    const reading = test.readings[index];
    return reading && prominence !== "nowhere" ? [`${name}=${reading[1]}`] : [];
  });
  return [...attributes, ...test.options].join(" · ");
}

/**
 * @param {Test} test
 * @param {number} solver
 * @param {HTMLElement} button The button in the result's cell.
 */
function showDetail(test, solver, button) {
  const result = test.results[solver];
  const close = make("button", "", "Close");
  close.title = "Close (Escape)";
  close.onclick = dismissDetail;
  const title = make("strong", "", swatch(solver), `${data.solvers[solver].name} on ${test.name}`);
  const metrics = metricFacts(result);
  detailPanel.replaceChildren(
    close,
    make("div", "", title),
    make("div", "", resultFacts(result)),
    make("div", "muted", testFacts(test)),
    metrics ? make("div", "metrics", metrics) : "",
    result.message ? make("pre", "", result.message) : "",
    ...viewAdvice(test, solver),
    make("p", "", "To see the job's stderr and a command that repeats the job, run:"),
    make("pre", "command", `${data.solvers[solver].show} ${result.view ?? test.view}`),
  );
  detailPanel.hidden = false;
  markDetailed({ test, solver, button });
  button.focus({ preventScroll: true });
  uncoverFocus();
}

/** @param {Detail | null} next */
function markDetailed(next) {
  detail?.button.parentElement?.classList.remove("chosen");
  detail = next;
  detail?.button.parentElement?.classList.add("chosen");
}

function closeDetail() {
  detailPanel.hidden = true;
  markDetailed(null);
}

/** Closes the panel, and returns the focus to its cell unless the user is in a field or a menu. */
function dismissDetail() {
  const button = detail?.button;
  closeDetail();
  if (document.activeElement?.matches("input, select")) return;
  button?.focus();
  uncoverFocus();
}

/**
 * @param {Test} test
 * @param {number} solver
 * @returns {HTMLElement[]}
 */
function viewAdvice(test, solver) {
  const { repeats, view } = test.results[solver];
  if (!repeats.length) return [make("p", "", "This job left no output to show.")];
  const hasChoice = repeats.length > 1 || repeats[0] > 1;
  const repeat = hasChoice ? ` --repeat ${repeats[0]}` : "";
  const { advice, options } = VIEWERS[data.viewer];
  const choice = repeats.length > 1 ? ` Repeats with an output: ${repeats.join(", ")}.` : "";
  return [
    make("p", "", advice + choice),
    make("pre", "command", `${data.solvers[solver].view} ${view ?? test.view}${repeat}${options}`),
  ];
}

/** Scrolls if the panel, the filter or the column of names covers the focused part of the table. */
function uncoverFocus() {
  const element = document.activeElement?.closest("#grid :is(td, th), #test-pages");
  if (!element) return;
  const gap = 6;
  const box = element.getBoundingClientRect();
  const top = find(document, "#selection", HTMLElement).offsetHeight + gap;
  const panelHeight = detail
    ? detailPanel.offsetHeight + parseFloat(getComputedStyle(detailPanel).bottom)
    : 0;
  scrollBy(0, Math.min(box.top - top, Math.max(box.bottom + gap - innerHeight + panelHeight, 0)));
  if (!element.matches("td, th:not(.name)")) return;
  const scroller = find(document, "#tests .scroll", HTMLElement);
  const left = find(scroller, ".name", HTMLElement).getBoundingClientRect().right;
  const { right } = scroller.getBoundingClientRect();
  scroller.scrollBy(Math.min(box.left - left, Math.max(box.right - right, 0)), 0);
}

addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !detail) return;
  // Escape would also clear the filter, if the filter has the focus.
  event.preventDefault();
  dismissDetail();
});
// Scrolling between the press and the release of a mouse button would make the click miss.
addEventListener(
  "focusin",
  () => document.activeElement?.matches(":focus-visible") && uncoverFocus(),
);
// A cell that the user has scrolled away from is not brought back.
addEventListener("resize", () => {
  const box = detail?.button.getBoundingClientRect();
  if (box && box.bottom > 0 && box.top < innerHeight) uncoverFocus();
});
