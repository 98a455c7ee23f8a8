import type { SiteGraph } from '../graph';
import type { PlanOptions } from '../types';
import { FileCosts } from './file-costs';
import { TrafficModel, visitsOf, type PageSet } from './traffic-model';

/** All that a plan's cost depends on, other than the plan. */
export class CostModel {
  readonly audience: TrafficModel;
  readonly prices: FileCosts;

  constructor(site: SiteGraph, { settings, usage }: PlanOptions) {
    this.audience = new TrafficModel(site, usage);
    this.prices = new FileCosts(
      visitsOf(settings.visits, usage.sources),
      Boolean(settings.patches),
    );
  }

  /** The chance that a visit needs a file that `pages` load. */
  neededOn(pages: PageSet): number {
    return this.prices.needed(this.audience.shareOf(pages));
  }
}
