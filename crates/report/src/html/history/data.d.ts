// The types of the data that mod.rs gives to the page.

interface PastRun {
  name: string;
  date: string;
  note: string | null;
  testSet: number;
  tests: number;
  /** A strategy's name, its points, and their text. */
  points: [string, number, string][];
}

interface Series {
  title: string;
  meaning: string;
  isLowerBetter: boolean;
  warnings: string[];
  /** The columns of a table with a row for each run. */
  table: { heading: string; is_numeric: boolean; cells: string[] }[];
  /** Oldest first. */
  runs: PastRun[];
}
