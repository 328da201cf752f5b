// The panel that shows the details of one result, and the commands that show more.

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

/**
 * @param {Test} test
 * @param {number} solver
 */
function showDetail(test, solver) {
  const result = test.results[solver];
  const panel = find(document, "#detail", HTMLElement);
  const close = make("button", "apart", "Close");
  close.onclick = () => (panel.hidden = true);
  const title = make("strong", "", swatch(solver), `${data.solvers[solver].name} on ${test.name}`);
  const facts = [
    result.score[0] !== null ? `score ${result.score[1]}` : result.score[1],
    !arePointsScores && result.points && `${result.points[1]} points`,
    result.optimal ? "proved optimal" : result.gap && `${result.gap[1]} % below the bound`,
    result.cpu && `${result.cpu[1]} s of CPU time`,
  ];
  const metrics = data.metrics.flatMap(({ name }, index) => {
    const reading = result.metrics[index];
    return reading ? [`${name} = ${reading[1]}`] : [];
  });
  panel.replaceChildren(
    make("div", "bar", title, facts.filter(Boolean).join(" · "), close),
    make("div", "muted", test.options.join(" · ")),
    metrics.length ? make("div", "metrics", metrics.join(" · ")) : "",
    result.message ? make("pre", "", result.message) : "",
    ...viewAdvice(test, solver),
    make("p", "", "To see the job's stderr and a command that repeats the job, run:"),
    make("pre", "command", `${data.solvers[solver].show} ${result.view ?? test.view}`),
  );
  panel.hidden = false;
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

/**
 * Scrolls if the panel would cover `element`.
 * @param {HTMLElement} element
 */
function keepAboveDetail(element) {
  const margin = 24;
  const panelTop = innerHeight - find(document, "#detail", HTMLElement).offsetHeight - margin;
  scrollBy(0, Math.max(element.getBoundingClientRect().bottom - panelTop, 0));
}
