// On a served page: takes in new results without losing the filter, the order or the open job.

/**
 * What the page's columns, menus and cards were made from.
 * @param {Data} content
 * @param {Document} page
 * @returns {string}
 */
function layoutOf({ solvers, attributes, metrics, hasPoints, served }, page) {
  const parts = [...page.querySelectorAll(".card[id], #which option, #measure option")];
  // The scripts add options for the metrics.
  const names = parts
    .map((it) => it.id || it.getAttribute("value"))
    .filter((it) => !/^\d+$/.test(`${it}`));
  return JSON.stringify([solvers, attributes, metrics, hasPoints, served?.runs, names]);
}

live.isInUse = () => viewer.open;
/** @param {Document} page */
live.update = (page) => {
  /** @type {Data | null} */
  const next = JSON.parse(page.querySelector("#data")?.textContent ?? "null");
  if (!next?.served || layoutOf(next, page) !== layoutOf(data, document)) return false;
  // The browser would otherwise lose the keyboard's place in the table.
  const cells = () => [...document.querySelectorAll("#grid tbody button")];
  const focused = cells().findIndex((cell) => cell === document.activeElement);
  Object.assign(data, next);
  find(document, "header", HTMLElement).replaceWith(find(page, "header", HTMLElement));
  for (const card of summaryCards) {
    card.original = [...find(page, `#${card.card.id}`, HTMLElement).children];
  }
  showSelection();
  refreshViewer();
  const cell = cells()[focused];
  if (cell instanceof HTMLElement) cell.focus({ preventScroll: true });
  return true;
};
// A large page arrives with only its first tests.
if (data.tests.length < (data.served?.testCount ?? 0)) live.version = undefined;
