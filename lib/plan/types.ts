import type { Locales } from '../shared/options/types';
import type { BuildRecord, ChangeCounts, Settings, TrafficSource } from '../state/types';
import type { Adaptation } from './adaptive/types';
import type { Boundary } from './boundary';
import type { BailoutReason, SiteModule } from './graph';

export interface PlanOptions {
  mode: 'learn' | 'manual';
  settings: Settings;
  locales: Locales | false;
  remembered: BuildRecord | undefined;
  /** False in development, where nobody gains from a stable file. */
  keepUnused: boolean;
  /** Whether the remembered library bundle is what several builds have agreed on. */
  hasSharedVendor?: boolean;
  usage: Usage;
  /** When the adaptive profile may leave the remembered plan. */
  replans: 'never' | 'if-it-pays' | 'now';
  /** What the last compilation made, for a watcher that has no state. */
  lastRebuild?: BuildRecord;
  /** What the adaptive profile has chosen already, for a build that goes on to pool its libraries. */
  adaptation?: Adaptation;
  isHot: boolean;
  /** If given, no bundle with another name may be made. */
  allowedNames?: ReadonlySet<string>;
  /** The bundles that a store has. */
  frozen?: Pick<PlannedBundle, 'name' | 'group' | 'weight'>[];
}

/** What the state knows of visits and changes, and what it takes to find this build's part of it. */
export interface Usage {
  sources: TrafficSource[];
  history?: ChangeCounts;
  build: string;
  everyPage: string[];
  /** The way from the state's folder to webpack's context, with slashes. */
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
  /** False if that was not asked for, or if keeping unused code would show on a page. */
  keepsUnused: boolean;
  /** Modules that would be in a bundle but for an obstacle. */
  leftOut: Map<SiteModule, BailoutReason>;
  /** The contexts whose languages a page has only if the server adds them. */
  serverContexts: SiteModule[];
  /** The modules through which a frozen bundle would change what some page runs. */
  frozenEffects: SiteModule[];
  /** Given if the adaptive profile chose. */
  adaptation?: Adaptation;
}

export const membersOf = (bundles: PlannedBundle[]): SiteModule[] =>
  bundles.flatMap(({ members }) => [...members]);
