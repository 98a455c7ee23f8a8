import type { Forecast } from './types';

/** The predicted effect of edits on one build's scripts. Sizes are gzipped estimates. */
export interface Prediction {
  build: string;
  requestCost: number;
  before: Forecast;
  after: Forecast;
  /** The bundles that change. A size is `null` if the bundle does not exist then. */
  bundles: { name: string; before: number | null; after: number | null }[];
  /** The packages and files that move although no choice names them. */
  alsoMoved: string[];
  /** The pages whose first visit changes in size, largest change first. */
  pages: { name: string; growth: number }[];
}
