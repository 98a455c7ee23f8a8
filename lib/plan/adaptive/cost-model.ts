import type { SiteGraph } from '../graph';
import type { PlanOptions } from '../types';
import { FileCosts } from './file-costs';
import { TrafficModel, visitsOf, type PageSet } from './traffic-model';

/** All that a plan's cost depends on, other than the plan. */
export class CostModel {
  readonly traffic: TrafficModel;
  readonly fileCosts: FileCosts;

  constructor(site: SiteGraph, { settings, usage }: PlanOptions) {
    this.traffic = new TrafficModel(site, usage);
    this.fileCosts = new FileCosts(
      visitsOf(settings.visits, usage.sources),
      Boolean(settings.patches),
    );
  }

  /** The chance that a visit needs a file that `pages` load. */
  neededOn(pages: PageSet): number {
    return this.fileCosts.needed(this.traffic.shareOf(pages));
  }
}
