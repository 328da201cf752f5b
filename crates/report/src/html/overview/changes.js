// On a served page that compares two runs: the diff of their sources.

const MAX_CHANGED_LINES = 5000;

/** @type {(line: string) => HTMLElement} */
function changedLine(line) {
  if (/^(\+\+\+|---|==) /.test(line)) return make("strong", "", line);
  const kinds = /** @type {Record<string, string>} */ ({
    "+": "added",
    "-": "removed",
    "@": "muted",
  });
  return make("span", kinds[line[0]] ?? "", line);
}

if (data.served?.changes) {
  const lines = data.served.changes.split(/(?<=\n)/);
  const rest = lines.length > MAX_CHANGED_LINES ? "For the rest, run party-bench diff." : "";
  find(document, "#changes", HTMLElement).hidden = false;
  find(document, "#changes pre", HTMLElement).append(
    ...lines.slice(0, MAX_CHANGED_LINES).map(changedLine),
    rest,
  );
}
