// The plots of points against each size attribute, against a metric and against time, and the
// legend that chooses which solvers they show.

/** @type {Set<number>} */
const hiddenSolvers = new Set();

/** The tests that the plots show, and each solver's figures on those tests. */
let plotted = { tests: new Set(data.tests), lines: /** @type {Standing[]} */ ([]) };

/**
 * @typedef {object} TestAxis
 * @property {string} name
 * @property {(test: Test, place: number, solver: number) => Reading | null} read
 */

/**
 * The problem's size attributes. If it has none, the order of the tests.
 * @returns {TestAxis[]}
 */
function testAxes() {
  /** @type {TestAxis[]} */
  const sizes = data.attributes.flatMap(({ name, prominence }, index) =>
    prominence === "size" ? [{ name, read: (test) => test.readings[index] }] : [],
  );
  /** @type {TestAxis} */
  const order = { name: "the test's number", read: (_, place) => [place + 1, `${place + 1}`] };
  return sizes.length ? sizes : [order];
}

/**
 * @param {Node | string} against
 * @returns {HTMLElement}
 */
function addFigure(against) {
  const figure = make("figure", "", make("figcaption", "", "against ", against));
  return find(document, ".figures", HTMLElement).appendChild(figure);
}

/**
 * One plot with a menu of the numeric metrics, or no plot if no metric is numeric.
 * @returns {{axis: TestAxis, figure: HTMLElement}[]}
 */
function metricPlots() {
  const choice = document.createElement("select");
  data.metrics.forEach(({ name }, index) => {
    const isNumber = (/** @type {Result} */ { metrics }) => typeof metrics[index]?.[0] === "number";
    if (data.tests.some(({ results }) => results.some(isNumber))) {
      choice.add(new Option(name, `${index}`));
    }
  });
  choice.id = "metric";
  choice.autocomplete = "off";
  choice.ariaLabel = "Metric";
  choice.oninput = drawPlots;
  /** @type {TestAxis} */
  const axis = {
    get name() {
      return data.metrics[Number(choice.value)].name;
    },
    read: (test, _, solver) => test.results[solver].metrics[Number(choice.value)],
  };
  return choice.length ? [{ axis, figure: addFigure(choice) }] : [];
}

const testPlots = testAxes()
  .map((axis) => ({ axis, figure: addFigure(axis.name) }))
  .concat(metricPlots());
const timePlot = addFigure("mean CPU time in seconds");

/**
 * A dot for each test and solver.
 * @param {TestAxis} axis
 * @returns {Dot[]}
 */
function testDots(axis) {
  return data.tests.flatMap((test, place) => {
    if (!plotted.tests.has(test)) return [];
    return test.results.flatMap((result, solver) => {
      const [height, shown] = (data.hasPoints ? result.points : result.score) ?? [null, ""];
      const [x, text] = axis.read(test, place, solver) ?? [null, ""];
      if (x === null || height === null || hiddenSolvers.has(solver)) return [];
      const amount = data.hasPoints ? `${shown} points` : `score ${shown}`;
      const describe = () =>
        `${data.solvers[solver].name} on ${test.name}\n${amount}, ${axis.name} = ${text}`;
      return [{ x, points: height, solver, describe }];
    });
  });
}

/**
 * A dot for each solver.
 * @returns {Dot[]}
 */
function timeDots() {
  const clockStep = 0.001;
  return plotted.lines.flatMap((line) => {
    const { solver, meanCpuMs } = line;
    const height = data.hasPoints ? line.points : line.meanScore;
    if (height === null || !line.tests || hiddenSolvers.has(solver)) return [];
    const amount = data.hasPoints
      ? `${pointsText(height, DECIMALS)} points`
      : `mean score ${meanText(Number(height))}`;
    const describe = () => `${data.solvers[solver].name}\n${amount} in ${secondsText(meanCpuMs)} s`;
    return [{ x: Math.max(meanCpuMs / 1000, clockStep), points: Number(height), solver, describe }];
  });
}

/**
 * @param {number[]} points
 * @returns {Scale}
 */
function pointsScale(points) {
  if (arePointsScores) return fittingScale(points);
  const isMagnified = find(document, "#magnify", HTMLInputElement).checked;
  return isMagnified ? magnifiedScale(points) : linearScale([0, FULL_POINTS]);
}

function drawPlots() {
  /** @type {(dots: Dot[], xScale: (values: number[]) => Scale) => {x: Scale, y: Scale}} */
  const scales = (dots, xScale) => ({
    x: xScale(dots.map((dot) => dot.x)),
    y: pointsScale(dots.map((dot) => dot.points)),
  });
  for (const { axis, figure } of testPlots) {
    const dots = testDots(axis);
    drawPlot(figure, dots, { ...scales(dots, fittingScale), size: dots.length > 1000 ? 3 : 5.5 });
  }
  const dots = timeDots();
  drawPlot(timePlot, dots, { ...scales(dots, logScale), size: 11, isOverall: true });
}

/**
 * @param {Solver} solver
 * @param {number} index
 * @returns {HTMLElement}
 */
function legendButton({ name }, index) {
  const button = make("button", "", swatch(index), name);
  button.ariaPressed = "true";
  button.onclick = () => {
    if (!hiddenSolvers.delete(index)) hiddenSolvers.add(index);
    button.ariaPressed = `${!hiddenSolvers.has(index)}`;
    drawPlots();
  };
  return button;
}

/**
 * @param {Test[]} tests
 * @param {Standing[]} lines
 */
function showPlots(tests, lines) {
  plotted = { tests: new Set(tests), lines };
  drawPlots();
}

find(document, "#legend", HTMLElement).append(...data.solvers.map(legendButton));
document.querySelector("#magnify")?.addEventListener("change", drawPlots);
