// The panel about one cell, with the command that replays it.

/**
 * @param {Test} test
 * @param {number} strategy
 */
function showDetail(test, strategy) {
  const cell = test.cells[strategy];
  const panel = find(document, "#detail", HTMLElement);
  const close = make("button", "apart", "Close");
  close.onclick = () => (panel.hidden = true);
  const title = make(
    "strong",
    "",
    swatch(strategy),
    `${data.strategies[strategy].name} on ${test.name}`,
  );
  const facts = [
    cell.score[0] >= 0 ? `score ${cell.score[1]}` : cell.score[1],
    cell.points && `${cell.points[1]} points`,
    cell.optimal ? "proved optimal" : cell.gap && `${cell.gap[1]} % under the bound`,
    cell.cpu && `${cell.cpu[1]} s of CPU`,
  ];
  panel.replaceChildren(
    make("div", "bar", title, facts.filter(Boolean).join(" · "), close),
    make("div", "muted", test.options.join(" · ")),
    cell.message ? make("pre", "", cell.message) : "",
    ...replayAdvice(test, strategy),
  );
  panel.hidden = false;
}

/**
 * @param {Test} test
 * @param {number} strategy
 * @returns {HTMLElement[]}
 */
function replayAdvice(test, strategy) {
  const { repeats, replay } = test.cells[strategy];
  if (!repeats.length) return [make("p", "", "This job left no schedule to replay.")];
  const hasChoice = repeats.length > 1 || repeats[0] > 1;
  const repeat = hasChoice ? ` --repeat ${repeats[0]}` : "";
  const command = `${data.strategies[strategy].replay} ${replay ?? test.replay}${repeat}`;
  const choice = repeats.length > 1 ? ` Repeats with a schedule: ${repeats.join(", ")}.` : "";
  return [
    make(
      "p",
      "",
      `To replay it, run this where the report was made and open replay.html.${choice}`,
    ),
    make("pre", "command", `${command} -o replay.html`),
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
