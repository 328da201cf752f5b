// On a served page: the window that shows one test, with one or two jobs side by side.

const viewer = find(document, "#viewer", HTMLDialogElement);
const [firstField, secondField, repeatField] = ["first", "second", "repeat"].map((name) =>
  find(viewer, `#viewer-${name}`, HTMLSelectElement),
);
/** A held key passes many tests, and only the last one needs a picture. */
const PICTURE_DELAY_MS = 120;

const viewed = {
  /** The test's index in `data.tests`, which stays the same when results arrive. */
  index: 0,
  /** Identifies the jobs that are shown, and their state. */
  jobs: "",
  requests: new AbortController(),
};

/** @type {() => number[]} */
const viewedSolvers = () =>
  [firstField, secondField].filter(({ value }) => value !== "").map(({ value }) => Number(value));

/**
 * The parameters that name a job to the server.
 * @param {Test} test
 * @param {number} solver
 * @returns {string}
 */
function jobQuery(test, solver) {
  const { run, nameInRun } = data.solvers[solver];
  return `${new URLSearchParams({
    run: data.served?.runs[run] ?? "",
    strategy: nameInRun,
    test: test.results[solver].id ?? test.id ?? test.name,
    repeat: repeatField.value,
  })}`;
}

/**
 * Fills `place` with what `draw` makes of the server's answer, or with the server's error.
 * @param {HTMLElement} place
 * @param {string} address
 * @param {(text: string) => Node | string} draw
 * @param {number} delay
 */
async function fillFromServer(place, address, draw, delay) {
  const { signal } = viewed.requests;
  try {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const answer = await fetch(address, { signal });
    const text = await answer.text();
    place.replaceChildren(answer.ok ? draw(text) : make("p", "alarm", text));
  } catch {
    if (!signal.aborted) place.replaceChildren(make("p", "alarm", "The server has stopped."));
  }
}

/**
 * The picture may run scripts, but has no access to this page or to the server.
 * @param {string} html
 * @returns {HTMLElement}
 */
function pictureFrame(html) {
  const frame = make("iframe", "");
  frame.sandbox.add("allow-scripts");
  frame.title = "The picture of the job";
  frame.srcdoc = html;
  return frame;
}

/** Shows the chosen jobs. If they are the same as before, their pictures stay as they are. */
function drawViewer() {
  const [test, solvers] = [data.tests[viewed.index], viewedSolvers()];
  const place = sortedTests.indexOf(test);
  const results = solvers.map((solver) => test.results[solver]);
  const repeats = Math.max(...results.map((it) => it.finished.length + it.missing));
  if (repeatField.length !== repeats) {
    repeatField.replaceChildren(
      ...Array.from({ length: repeats }, (_, it) => new Option(`${it + 1}`)),
    );
  }
  find(viewer, "#viewer-repeats", HTMLElement).hidden = repeats < 2;
  find(viewer, "#viewer-title", HTMLElement).textContent = test.name;
  const position = place < 0 ? "" : `${place + 1} of ${sortedTests.length}`;
  find(viewer, "#viewer-test", HTMLElement).textContent = [position, testFacts(test)]
    .filter(Boolean)
    .join(" · ");
  // A disabled button would lose the focus, and the keys with it.
  find(viewer, "#viewer-previous", HTMLElement).ariaDisabled = `${place <= 0}`;
  find(viewer, "#viewer-next", HTMLElement).ariaDisabled = `${place === sortedTests.length - 1}`;
  const facts = solvers.map((solver, side) => {
    const mean = repeats > 1 ? "over all repeats: " : "";
    const name = make("strong", "", swatch(solver), data.solvers[solver].name);
    const metrics = make("div", "metrics", metricFacts(results[side]));
    return make("div", "", name, ` ${mean}${resultFacts(results[side])}`, metrics);
  });
  find(viewer, "#viewer-facts", HTMLElement).replaceChildren(...facts);

  const queries = solvers.map((solver) => jobQuery(test, solver));
  const jobs = JSON.stringify([queries, results.map((result) => result.finished)]);
  if (jobs === viewed.jobs) return;
  viewed.requests.abort();
  Object.assign(viewed, { jobs, requests: new AbortController() });
  // A replay shows two schedules on one clock.
  const haveOutputs = results.every((it) => it.repeats.includes(Number(repeatField.value)));
  const pictures = (data.viewer === "replay" && haveOutputs ? [queries.join("&")] : queries).map(
    (query) => {
      const pane = make("div", "", make("p", "muted", "Drawing the picture…"));
      fillFromServer(pane, `/picture?${query}`, pictureFrame, PICTURE_DELAY_MS);
      return pane;
    },
  );
  const details = queries.map((query) => {
    const pane = make("pre", "");
    pane.tabIndex = 0;
    fillFromServer(pane, `/job?${query}`, (text) => text, 0);
    return pane;
  });
  find(viewer, "#viewer-pictures", HTMLElement).replaceChildren(...pictures);
  find(viewer, "#viewer-details", HTMLElement).replaceChildren(...details);
}

/**
 * @param {Test} test
 * @param {number} solver
 */
function openViewer(test, solver) {
  viewed.index = data.tests.indexOf(test);
  if (secondField.value === `${solver}`) secondField.value = firstField.value;
  firstField.value = `${solver}`;
  if (secondField.value === firstField.value) secondField.value = "";
  drawViewer();
  viewer.showModal();
  viewer.focus();
}

function refreshViewer() {
  if (viewed.index >= data.tests.length) viewer.close();
  if (viewer.open) drawViewer();
}

/** @param {number} step 1 for the next test of the table, or -1 for the previous test. */
function stepTest(step) {
  const test = sortedTests[sortedTests.indexOf(data.tests[viewed.index]) + step];
  if (test) viewed.index = data.tests.indexOf(test);
  drawViewer();
}

/** @type {(solver: number, step: number) => string} */
const solverAfter = (solver, step) =>
  `${(solver + step + data.solvers.length) % data.solvers.length}`;

/** @param {number} step */
function stepSolver(step) {
  const first = firstField.value;
  firstField.value = solverAfter(Number(first), step);
  if (secondField.value === firstField.value) secondField.value = first;
  drawViewer();
}

/** Shows the baseline beside the job, or else the next solver. If two are shown, it hides the second. */
function toggleSecond() {
  const first = Number(firstField.value);
  const baseline = data.solvers.findIndex(({ isBaseline }, it) => isBaseline && it !== first);
  const other = baseline < 0 ? solverAfter(first, 1) : `${baseline}`;
  secondField.value = secondField.value === "" && data.solvers.length > 1 ? other : "";
  drawViewer();
}

/** @type {Record<string, () => void>} */
const VIEWER_KEYS = {
  ArrowUp: () => stepTest(-1),
  k: () => stepTest(-1),
  ArrowDown: () => stepTest(1),
  j: () => stepTest(1),
  ArrowLeft: () => stepSolver(-1),
  ArrowRight: () => stepSolver(1),
  v: toggleSecond,
};

viewer.tabIndex = -1;
/** @param {KeyboardEvent} event */
viewer.onkeydown = (event) => {
  const action = VIEWER_KEYS[event.key] ?? VIEWER_KEYS[event.key.toLowerCase()];
  // A menu and a scrolling text need the arrows themselves.
  const ownsArrows = event.target instanceof Element && event.target.matches("select, pre");
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  if (ownsArrows && event.key.startsWith("Arrow")) return;
  event.preventDefault();
  action();
};
// The table goes to the cell that was shown last.
viewer.onclose = () => {
  const place = sortedTests.indexOf(data.tests[viewed.index]);
  viewed.requests.abort();
  viewed.jobs = "";
  find(viewer, "#viewer-pictures", HTMLElement).replaceChildren();
  if (place < 0) return;
  drawGrid(place);
  const row = document.querySelectorAll("#grid tbody tr")[place % TESTS_PER_PAGE];
  row.querySelectorAll("button")[Number(firstField.value)].focus();
  uncoverFocus();
};
for (const field of [firstField, secondField]) {
  field.append(...data.solvers.map(({ name }, solver) => new Option(name, `${solver}`)));
}
firstField.oninput = secondField.oninput = repeatField.oninput = drawViewer;
find(viewer, "#viewer-previous", HTMLElement).onclick = () => stepTest(-1);
find(viewer, "#viewer-next", HTMLElement).onclick = () => stepTest(1);
find(viewer, "#viewer-close", HTMLElement).onclick = () => viewer.close();
