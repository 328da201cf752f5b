// What data.rs gives the page.

/** A value to sort and plot by, and its text. */
type Figure = [number, string];

interface Strategy {
  name: string;
  family: string;
  points: Figure | null;
  cpu: Figure;
  replay: string;
}

interface Shape {
  group: number;
  n: number;
  p: number;
  k: number;
  crowding: number;
}

interface Cell {
  score: Figure;
  points: Figure | null;
  gap: Figure | null;
  cpu: Figure | null;
  best: boolean;
  optimal: boolean;
  failed: boolean;
  message?: string;
  repeats: number[];
  replay?: string;
}

interface Test {
  name: string;
  shape: Shape | null;
  options: string[];
  bound: Figure | null;
  proof: "optimal" | "EXCEEDED" | "";
  replay: string;
  cells: Cell[];
}

interface Failure {
  job: string;
  verdict: string;
  message: string;
  stdout: string;
  stderr: string;
}

interface Data {
  strategies: Strategy[];
  tests: Test[];
  failures: Failure[];
}

/** Maps values to a share of an axis, from 0 to 1. */
interface Scale {
  place: (value: number) => number;
  ticks: Figure[];
}

/** One mark of a plot. */
interface Dot {
  x: number;
  points: number;
  strategy: number;
  /** What the tooltip says. */
  describe: () => string;
}

/** A dot at its place in the plot. */
interface Spot {
  dot: Dot;
  x: number;
  y: number;
}
