// The types of the data that data.rs gives to the page.

/** A value to sort and plot by, and its text. */
type Figure = [number, string];

interface Solver {
  name: string;
  nameInRun: string;
  run: number;
  family: string;
  isBaseline: boolean;
  view: string;
  show: string;
}

/** An attribute's value for one test: as a number (null if it is not numeric), and as text. */
type Reading = [number | null, string];

interface Attribute {
  name: string;
  isNumeric: boolean;
  prominence: "category" | "size" | "nowhere";
}

/** A finished job. It has `score` and `metrics` only if its result has several jobs. */
interface Job {
  verdict: string;
  cpuMs: number;
  peakKb: number;
  score?: string;
  metrics?: (Reading | null)[];
}

interface Result {
  /** If the number is null, the text is a verdict. */
  score: Reading;
  /** The score that counts in a total, with all its digits. */
  counted: string | null;
  points: Figure | null;
  gap: Figure | null;
  cpu: Figure | null;
  finished: Job[];
  missing: number;
  unjudged: number;
  /** In the order of the metrics. */
  metrics: (Reading | null)[];
  best: boolean;
  soleBest: boolean;
  optimal: boolean;
  failed: boolean;
  message?: string;
  repeats: number[];
  view?: string;
  id?: string;
}

interface Test {
  name: string;
  /** The index of the first test that has the same content. */
  original: number;
  isReadable: boolean;
  /** In the order of the attributes. */
  readings: (Reading | null)[];
  options: string[];
  bound: Figure | null;
  proof: "optimal" | "EXCEEDED" | "";
  view: string;
  id?: string;
  results: Result[];
}

interface Failure {
  /** An index into the tests. */
  test: number;
  job: string;
  verdict: string;
  message: string;
  stdout: string;
  stderr: string;
}

interface Grouping {
  attribute: string;
  rule: { edges: number[]; bins: number | null };
}

interface Data {
  goal: "max" | "min";
  pointsRule: "ratio" | "squared" | "rank" | "sum";
  hasPoints: boolean;
  isFailureZero: boolean;
  groupings: Grouping[];
  crosses: [Grouping, Grouping][];
  /** Only on a page of `report --serve`. */
  served?: { runs: string[]; testCount: number; changes: string | null };
  viewer: "replay" | "visualizer" | "nothing";
  attributes: Attribute[];
  metrics: Attribute[];
  solvers: Solver[];
  tests: Test[];
  failures: Failure[];
}

/** Maps a value to a position on an axis, from 0 to 1. */
interface Scale {
  place: (value: number) => number;
  ticks: Figure[];
}

/** One mark of a plot. */
interface Dot {
  x: number;
  points: number;
  solver: number;
  /** What the tooltip says. */
  describe: () => string;
}

/** A dot with its coordinates in the plot. */
interface Spot {
  dot: Dot;
  x: number;
  y: number;
}
