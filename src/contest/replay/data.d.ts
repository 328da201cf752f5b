// What data.rs writes into the page. A cell is its row-major index.

interface ReplayData {
  world: WorldData;
  journeys: JourneyData[];
}

interface WorldData {
  size: number;
  heights: number[];
  home: number;
  shops: number[];
  parties: [cell: number, start: number, length: number][];
}

interface JourneyData {
  steps: string;
  stops: [steps: number, party: number | null, begins: number, cakes: number, gain: number][];
  valid: boolean;
}
