import type { Visits } from '../../shared/options/types';
import type { SiteModule } from '../graph';
import type { PlacementsByModule } from '../profile';

export interface AdaptivePlan {
  /** The modules that the search placed, besides the rules. A group here may be `libraries-2`. */
  placements: PlacementsByModule;
  /** The modules that stay in the pages' own files, even if a previous bundle held them. */
  leftToPages: Set<SiteModule>;
  /** Absent if the previous plan was reused without a search. */
  explanation?: PlanExplanation;
}

export interface VisitLoad {
  /** Gzipped. */
  bytes: number;
  requests: number;
}

export interface PlanExplanation {
  visits: Visits;
  /** False if there are no logged views, and all pages are assumed to be viewed equally. */
  hasLoggedViews: boolean;
  pageCount: number;
  /** The scripts that a visit's pages load at start, not counting language bundles. */
  first: VisitLoad;
  returning: VisitLoad;
  /** The share of the cost that this build's moves have saved. */
  gained: number;
  /** The share of the cost that a new plan would save, once visitors had it. */
  possibleGain: number;
  reasons: PlacementReason[];
}

export interface PlacementReason {
  modules: SiteModule[];
  /** Absent for the pages' own files. */
  bundle?: string;
  bytes: number;
  pages: number;
  /** The share of page views that load it at start. */
  share: number;
  /** The chance that it changes between two visits. */
  change: number;
  why:
    | { kind: 'rule' | 'excluded' | 'imported' | 'unchanged' }
    | { kind: 'pulls-in'; module: SiteModule }
    /**
     * The next best bundle, and what it would add to a visit. `true` is a new bundle, `false` none.
     */
    | { kind: 'weighed'; alternative: string | boolean; cost: number };
}

/** A name here is a group with any suffix, such as `libraries-2`. */
export type NamesByModule = Map<SiteModule, string>;
