import type { Locales } from '../shared/options/types';
import type { BuildRecord, ChangeCounts, Settings, TrafficSource } from '../state/types';
import type { AdaptivePlan } from './adaptive/types';
import type { Boundary } from './boundary';
import type { BailoutReason, SiteModule } from './graph';

export interface PlanOptions {
  mode: 'learn' | 'manual';
  settings: Settings;
  locales: Locales | false;
  /** The previous plan, from the state file. */
  previous: BuildRecord | undefined;
  /** False in development, where nobody gains from a stable file. */
  keepUnused: boolean;
  /** Whether the previous library bundle is the shared vendor chunk of several builds. */
  hasSharedVendor?: boolean;
  usage: Usage;
  /** When the adaptive profile may depart from the previous plan. */
  replans: 'never' | 'if-it-pays' | 'now';
  /** The last compilation's record, for watch mode without a state file. */
  lastRebuild?: BuildRecord;
  /** The adaptive profile's result, if a build plans a second time with the shared vendor chunk. */
  adaptivePlan?: AdaptivePlan;
  isHot: boolean;
  /** If given, no bundle with another name may be made. */
  allowedNames?: ReadonlySet<string>;
  /** In bypass mode, the bundles that come from the store. */
  frozen?: Pick<PlannedBundle, 'name' | 'group' | 'weight'>[];
}

/** The state's page views and change history, with what is needed to find this build's in them. */
export interface Usage {
  sources: TrafficSource[];
  history?: ChangeCounts;
  build: string;
  everyPage: string[];
  /** The path from the state file's folder to webpack's context, with forward slashes. */
  folder: string;
}

export interface PlannedBundle {
  name: string;
  group: string;
  weight: number;
  members: Set<SiteModule>;
  boundary: Boundary;
  /** Whether the boundary has more than this build needs. */
  hasUnused: boolean;
}

export interface Plan {
  /** Lightest first. */
  bundles: PlannedBundle[];
  /** False if `keepUnused` was, or if keeping unused code would change what some page runs. */
  keepsUnused: boolean;
  /** The modules that would be in a bundle if they had no bailout reason. */
  leftOut: Map<SiteModule, BailoutReason>;
  /** The context modules whose languages a page has only if the server adds them. */
  serverContexts: SiteModule[];
  /** The modules through which a frozen bundle would change what some page runs. */
  frozenEffects: SiteModule[];
  /** Set under the adaptive profile. */
  adaptivePlan?: AdaptivePlan;
}

export const membersOf = (bundles: PlannedBundle[]): SiteModule[] =>
  bundles.flatMap(({ members }) => [...members]);
