// The four plots, and the legend that chooses their strategies.

/** @type {Set<number>} */
const hiddenStrategies = new Set();

/**
 * A dot for each test and strategy.
 * @param {"n" | "p" | "k"} property
 * @returns {Dot[]}
 */
function testDots(property) {
  return data.tests.flatMap(({ name, shape, cells }) =>
    cells.flatMap(({ points }, strategy) => {
      if (!shape || !points || hiddenStrategies.has(strategy)) return [];
      const describe = () =>
        `${data.strategies[strategy].name} on ${name}\n` +
        `${points[1]} points, ${property.toUpperCase()} = ${shape[property]}`;
      return [{ x: shape[property], points: points[0], strategy, describe }];
    }),
  );
}

/**
 * A dot for each strategy.
 * @returns {Dot[]}
 */
function timeDots() {
  const clockStep = 0.001;
  return data.strategies.flatMap(({ name, points, cpu }, strategy) => {
    if (!points || hiddenStrategies.has(strategy)) return [];
    const describe = () => `${name}\n${points[1]} points in ${cpu[1]} s`;
    return [{ x: Math.max(cpu[0], clockStep), points: points[0], strategy, describe }];
  });
}

function drawPlots() {
  const isMagnified = find(document, "#magnify", HTMLInputElement).checked;
  /** @type {(dots: Dot[], xScale: (values: number[]) => Scale) => {x: Scale, y: Scale}} */
  const scales = (dots, xScale) => ({
    x: xScale(dots.map((dot) => dot.x)),
    y: isMagnified ? magnifiedScale(dots.map((dot) => dot.points)) : linearScale([FULL_POINTS]),
  });
  for (const property of /** @type {const} */ (["n", "p", "k"])) {
    const dots = testDots(property);
    const look = scales(dots, property === "p" ? logScale : linearScale);
    drawPlot(`#plot-${property}`, dots, { ...look, size: dots.length > 1000 ? 3 : 5.5 });
  }
  const dots = timeDots();
  drawPlot("#plot-time", dots, { ...scales(dots, logScale), size: 11, isOverall: true });
}

/**
 * @param {Strategy} strategy
 * @param {number} index
 * @returns {HTMLElement}
 */
function legendButton({ name }, index) {
  const button = make("button", "", swatch(index), name);
  button.ariaPressed = "true";
  button.onclick = () => {
    if (!hiddenStrategies.delete(index)) hiddenStrategies.add(index);
    button.ariaPressed = `${!hiddenStrategies.has(index)}`;
    drawPlots();
  };
  return button;
}

/** Puts each strategy's colour beside its name in the tables. */
function colourNames() {
  const indices = new Map(data.strategies.map(({ name }, index) => [name, index]));
  for (const cell of document.querySelectorAll(".strategies .words")) {
    const index = indices.get(cell.textContent ?? "");
    if (index !== undefined) cell.prepend(swatch(index));
  }
}

find(document, "#legend", HTMLElement).append(...data.strategies.map(legendButton));
find(document, "#magnify", HTMLInputElement).onchange = drawPlots;
colourNames();
drawPlots();
