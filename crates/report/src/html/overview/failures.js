// The jobs that were not ok, with their messages and the end of their stdout and stderr.

/**
 * @param {Failure} failure
 * @returns {HTMLElement}
 */
function failureEntry({ job, verdict, message, stdout, stderr }) {
  const streams = Object.entries({ stdout, stderr }).filter(([, text]) => text);
  return make(
    "article",
    "failure",
    make("div", "", make("span", "verdict", verdict), make("strong", "", job)),
    make("div", "message", message),
    ...streams.flatMap(([name, text]) => [make("div", "muted", name), make("pre", "", text)]),
  );
}

const pageFailures = pager("#failure-pages", 20, (/** @type {Failure[]} */ failures) => {
  find(document, "#failure-list", HTMLElement).replaceChildren(...failures.map(failureEntry));
});

/**
 * @param {Test[]} tests
 * @param {number} [index] The place of a failure to show. By default, the list stays on its page.
 */
function showFailures(tests, index) {
  const shown = new Set(tests);
  const failures = data.failures.filter(({ test }) => shown.has(data.tests[test]));
  find(document, "#failures", HTMLElement).hidden = failures.length === 0;
  pageFailures(failures, index);
}
