// The table of runs, and the choice of two runs to compare.

/** @type {Series[]} */
let allSeries = [];
/** The names of the ticked runs, in the order in which they were ticked. @type {string[]} */
let picked = [];

const [seriesField, testSetField] = ["#series", "#test-set"].map((id) =>
  find(document, id, HTMLSelectElement),
);
const compareButton = find(document, "#compare", HTMLButtonElement);

/** @type {() => Series} */
const shownSeries = () => allSeries[seriesField.selectedIndex];

/**
 * @param {string[]} runs Of two runs, the first is the baseline.
 * @returns {string}
 */
function reportAddress(runs) {
  return `/report?${new URLSearchParams(runs.map((run) => ["run", run]))}`;
}

/** The ticked runs, the older one first. */
const pickedInOrder = () =>
  shownSeries()
    .runs.map(({ name }) => name)
    .filter((name) => picked.includes(name));

function showPicked() {
  const [older, newer] = pickedInOrder();
  compareButton.disabled = !newer;
  find(document, "#picked", HTMLElement).textContent = newer
    ? `${newer} against ${older}`
    : "Tick two runs to compare them and to see the diff of their sources.";
  for (const box of document.querySelectorAll("input")) box.checked = picked.includes(box.value);
}

const pageRuns = pager("#run-pages", 50, (/** @type {number[]} */ rows) => {
  const { table, runs } = shownSeries();
  const lines = rows.map((row) => {
    const { name } = runs[row];
    const box = Object.assign(make("input", ""), {
      type: "checkbox",
      value: name,
      ariaLabel: `Compare ${name}`,
    });
    box.onchange = () => {
      picked = box.checked ? [...picked, name].slice(-2) : picked.filter((it) => it !== name);
      showPicked();
    };
    const link = Object.assign(make("a", "", name), { href: reportAddress([name]) });
    const cells = table.map(({ heading, cells, is_numeric }, column) => {
      const cell = make("td", is_numeric ? "number" : "", column ? cells[row] : link);
      cell.dataset.heading = heading;
      return cell;
    });
    return make("tr", "", make("td", "", box), ...cells);
  });
  const headings = table.map(({ heading, is_numeric }) =>
    make("th", is_numeric ? "number" : "", heading),
  );
  find(document, "#runs thead", HTMLElement).replaceChildren(
    make("tr", "", make("th", ""), ...headings),
  );
  find(document, "#runs tbody", HTMLElement).replaceChildren(...lines);
  showPicked();
});

function showProgress() {
  const runs = shownSeries()?.runs.filter(
    ({ testSet, points }) => `${testSet}` === testSetField.value && points.length,
  );
  if (runs) drawProgress(runs);
}

/** @param {number} [index] 0 goes back to the first page of runs. */
function showSeries(index) {
  const { runs, meaning, isLowerBetter, warnings } = shownSeries();
  // Points are comparable only between runs with the same tests. The most common tests come first.
  const sets = [
    ...new Set(
      [...runs]
        .reverse()
        .filter(({ tests }) => tests)
        .map(({ testSet }) => testSet),
    ),
  ]
    .map((set) => runs.filter(({ testSet }) => testSet === set))
    .sort((a, b) => b.length - a.length);
  const chosen = index === 0 ? "" : testSetField.value;
  const options = sets.map(([{ testSet, tests }, ...others]) => {
    const text = `test set ${testSet}: ${tests} tests, ${others.length + 1} of the runs`;
    return new Option(text, `${testSet}`, false, `${testSet}` === chosen);
  });
  testSetField.replaceChildren(...options);
  testSetField.hidden = sets.length < 2;
  find(document, "#direction", HTMLElement).textContent = isLowerBetter ? "(lower is better)" : "";
  find(document, "#meaning", HTMLElement).textContent =
    `${meaning} The runs are evenly spaced. Click a dot to open its run.`;
  find(document, "#warnings", HTMLElement).replaceChildren(
    ...warnings.map((it) => make("span", "", it)),
  );
  showProgress();
  pageRuns([...runs.keys()].reverse(), index);
}

/** @param {Document} page */
live.update = (page) => {
  const focused = [...document.querySelectorAll("#runs a, #runs input")].findIndex(
    (it) => it === document.activeElement,
  );
  const chosen = Math.max(seriesField.selectedIndex, 0);
  allSeries = JSON.parse(find(page, "#data", HTMLScriptElement).text) ?? [];
  seriesField.replaceChildren(
    ...allSeries.map(({ title }, it) => new Option(title, "", false, it === chosen)),
  );
  seriesField.hidden = allSeries.length < 2;
  find(document, "#empty", HTMLElement).hidden = allSeries.length > 0;
  find(document, "main", HTMLElement).hidden = allSeries.length === 0;
  if (allSeries.length) showSeries();
  const element = document.querySelectorAll("#runs a, #runs input")[focused];
  if (element instanceof HTMLElement) element.focus({ preventScroll: true });
  return true;
};

seriesField.oninput = () => showSeries(0);
testSetField.oninput = showProgress;
compareButton.onclick = () => location.assign(reportAddress(pickedInOrder()));
addEventListener("resize", showProgress);
live.update(document);
