// On a page of `report --serve`: notices that the runs have changed, and shows the new content.

const POLL_MS = 1000;
/** The page spends at most one part in this many of the time on updates, to leave the cores to jobs. */
const REST_PER_UPDATE = 10;

const live = {
  version: document.querySelector("nav")?.dataset.version,
  /**
   * Takes the content of the page's new version, and returns whether it could. If not, the page is
   * loaded again. A page may replace this function, and `isInUse`.
   * @type {(page: Document) => boolean}
   */
  update: () => false,
  /** Whether loading the page again would disturb the user now. */
  isInUse: () => false,
};

/**
 * This page's address with one more parameter.
 * @param {string} part
 * @returns {Promise<string>}
 */
async function fetchOwn(part) {
  const address = new URL(location.href);
  address.searchParams.set("part", part);
  return (await fetch(address)).text();
}

/** Loads the page with all its data, and shows it. */
async function updatePage() {
  const page = new DOMParser().parseFromString(await fetchOwn("all"), "text/html");
  if (live.update(page)) live.version = page.querySelector("nav")?.dataset.version;
  else if (!live.isInUse()) location.reload();
}

async function followChanges() {
  const began = performance.now();
  let status = "";
  try {
    if (!document.hidden && (await fetchOwn("version")) !== live.version) await updatePage();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    status = "The server has stopped. Start it again with party-bench report --serve.";
  } finally {
    document.querySelector("#connection")?.replaceChildren(status);
    setTimeout(followChanges, Math.max(POLL_MS, REST_PER_UPDATE * (performance.now() - began)));
  }
}

setTimeout(followChanges, POLL_MS / 10);
