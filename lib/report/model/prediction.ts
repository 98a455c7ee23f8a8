import type { Forecast } from './types';

/** What the next build is expected to make of one build's scripts. Sizes are gzipped estimates. */
export interface Prediction {
  build: string;
  requestCost: number;
  before: Forecast;
  after: Forecast;
  /** Those that change. A size is `null` where there is no such bundle. */
  bundles: { name: string; before: number | null; after: number | null }[];
  /** The packages and files that change places though no choice names them. */
  alsoMoved: string[];
  /** Those whose first visit changes, by most first. */
  pages: { name: string; growth: number }[];
}
