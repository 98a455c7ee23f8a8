import type { Visits } from '../../shared/options/types';
import type { PlacementsByModule } from '../profile';
import type { SiteModule } from '../graph';

export interface Adaptation {
  /** Beyond those of the rules. A group here has its bundle's suffix. */
  placements: PlacementsByModule;
  /** The modules that pages load at start and that no bundle is to hold, even one that did. */
  leftToPages: Set<SiteModule>;
  /** Absent if the remembered plan was taken without a look. */
  explanation?: PlanExplanation;
}

export interface VisitLoad {
  /** Gzipped. */
  bytes: number;
  requests: number;
}

export interface PlanExplanation {
  visits: Visits;
  /** False if all pages are taken to be viewed alike. */
  isCounted: boolean;
  pageCount: number;
  /** The scripts that a visit's pages load at start, but for the languages. */
  first: VisitLoad;
  returning: VisitLoad;
  /** The share of the cost that this build's moves have saved. */
  gained: number;
  /** The share of the cost that a new plan would save, once visitors had it. */
  forgone: number;
  reasons: PlacementReason[];
}

export interface PlacementReason {
  modules: SiteModule[];
  /** Absent for the pages' own files. */
  bundle?: string;
  bytes: number;
  pages: number;
  /** Of page views. */
  share: number;
  /** The chance that it changes between two visits. */
  change: number;
  why:
    | { kind: 'rule' | 'barred' | 'imported' | 'settled' }
    | { kind: 'drags'; module: SiteModule }
    /** The next best place, and what it would add to a visit. `true` is a new bundle. */
    | { kind: 'weighed'; rival: string | boolean; cost: number };
}

/** A name here is a group with any suffix, such as `libraries-2`. */
export type NamesByModule = Map<SiteModule, string>;
