import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import type { Graph } from '../../bundler/webpack/graph';
import { planBundles } from '../../plan';
import type { SiteGraph } from '../../plan/graph';
import { changedSettings, versionsMatch } from '../../plan/previous-bundles';
import { settingsOf } from '../../plan/record';
import {
  LIBRARY_BUNDLE,
  needsIn,
  packagesIn,
  sharedVendorOf,
  type Needs,
} from '../../plan/shared-vendor';
import { withoutSharedVendor, withSharedVendor } from '../../plan/shared-vendor/bundles';
import {
  findNeeds,
  mayJoinSharedVendor,
  mergeNeedsIfChunkStays,
  type NeedsOptions,
} from '../../plan/shared-vendor/needs';
import { previousRecordIn } from '../../plan/shared-vendor/previous-record';
import type { Plan, PlannedBundle, PlanOptions, Usage } from '../../plan/types';
import { usageIn } from '../../plan/usage';
import { groupWeight, LIBRARIES } from '../../shared/names/groups';
import { packageOf } from '../../shared/names/package-names';
import { DEFAULT_BUILD } from '../../shared/options/resolve';
import type { Config } from '../../shared/options/types';
import { toSlashes } from '../../shared/slashes';
import { isSameBuild } from '../../state/build-format';
import { joinExports, revisionOf } from '../../state/merge';
import type { BuildRecord, BundleRecord, ExportsByKey, State } from '../../state/types';
import {
  compareSettings,
  compareVersions,
  compareWithSharedVendor,
  type Differences,
} from './differences';
import { createModuleSettingsReader, settingLines } from './settings';

interface BuiltPlan {
  graph: Graph;
  plan: Plan;
}

/**
 * Several builds may share one state file, and then all emit the same vendor chunk. This class is
 * one compilation's view of that state: its own record, and what it shares with the others.
 */
export class OtherBuilds {
  readonly own: BuildRecord | undefined;
  readonly others: [name: string, record: BuildRecord][];
  /** This build's record, with the shared vendor chunk as its library bundle. */
  readonly previousRecord: BuildRecord | undefined;
  readonly usage: Usage;
  /** What this build would bundle by itself. Set only if there are other builds. */
  private standalonePlan?: Plan;
  /** What the shared vendor chunk must hold. Set only if there are other builds. */
  private sharedVendor?: BundleRecord;
  private needs?: Needs;
  private readonly othersNeeds: Needs[];
  private readonly needsOptions: NeedsOptions;
  /** The settings that affect a bundle's code. Empty if no other build will compare them. */
  private readonly settings: ReadonlyMap<string, string>;

  constructor(
    state: State,
    private readonly config: Config,
    private readonly compilation: Compilation,
    readSettings: () => ReadonlyMap<string, string>,
  ) {
    const { context } = compilation.compiler;
    const { builds } = state;
    const { build, stateFile, everyPage } = config;
    this.own = builds.get(build);
    this.others = [...builds].filter(([name]) => name !== build);
    this.othersNeeds = this.others.map(([, record]) => needsIn(record));
    const folder = toSlashes(path.relative(path.dirname(stateFile), context));
    this.needsOptions = { settings: settingsOf(config), folder };
    this.usage = usageIn(state, { build, everyPage, folder });
    this.previousRecord = previousRecordIn(state, build, this.needsOptions.settings);
    this.settings = this.mayHaveOthers ? readSettings() : new Map();
    if (this.others.length > 0)
      this.sharedVendor = sharedVendorOf([...builds.values()].map(needsIn));
  }

  /** A named build may share the state with builds that have not saved yet. */
  private get mayHaveOthers(): boolean {
    return this.others.length > 0 || this.config.build !== DEFAULT_BUILD;
  }

  /** The exports that other builds use of modules which this build may add to the shared chunk. */
  get candidates(): ExportsByKey | undefined {
    if (this.others.length === 0) return undefined;
    return joinExports(
      this.othersNeeds.flatMap(({ unbundled }) =>
        [...unbundled].flatMap(([key, { exports, imports }]) => [
          imports,
          new Map(exports && [[key, exports]]),
        ]),
      ),
    );
  }

  planTogether(site: SiteGraph, options: PlanOptions): Plan {
    const { own, previousRecord, othersNeeds } = this;
    if (!previousRecord) return planBundles(site, options);

    const standalonePlan = planBundles(site, { ...options, previous: own, keepUnused: false });
    this.standalonePlan = standalonePlan;
    this.needs =
      this.needsIfChunkStays(site, standalonePlan, options) ??
      findNeeds(site, standalonePlan, this.needsOptions);
    if (!options.keepUnused) return standalonePlan;
    this.sharedVendor = sharedVendorOf([this.needs, ...othersNeeds]);
    const previous = { ...previousRecord, bundles: withSharedVendor(own, this.sharedVendor) };
    return planBundles(site, {
      ...options,
      previous,
      hasSharedVendor: true,
      adaptivePlan: standalonePlan.adaptivePlan,
    });
  }

  /** The record to save. `recordOf` makes a record from this build's own bundles. */
  toRecord(built: BuiltPlan, recordOf: (bundles: PlannedBundle[]) => BuildRecord): BuildRecord {
    const { own, config } = this;
    const { site } = built.graph;
    const record = recordOf(this.ownBundles(built));
    if (this.others.length === 0) {
      // With no other builds, a change in the unbundled modules alone is not worth saving.
      if (own?.sharing && isSameBuild({ ...record, sharing: own.sharing }, own)) return own;
    }
    if (!this.mayHaveOthers) return record;

    const { members, unbundled } = this.needs ?? findNeeds(site, built.plan, this.needsOptions);
    const known = new Map([...(own ? packagesIn(own) : []), ...site.packages]);
    const labels = new Set([...unbundled.keys()].map((key) => packageOf(key, { packages: known })));
    const linesFor = createModuleSettingsReader(this.compilation, built.graph);
    const sharing = {
      revision: own ? revisionOf(own) : 0,
      recipe: new Set([
        ...settingLines(this.settings, this.compilation, config),
        ...linesFor((key) => members.has(key) || unbundled.has(key)),
      ]),
      packages: new Map(
        [...known].filter(([label]) => labels.has(label) && !record.packages.has(label)),
      ),
      unbundled,
    };
    const isRevised = own && this.others.length > 0 && !isSameBuild({ ...record, sharing }, own);
    return { ...record, sharing: { ...sharing, revision: sharing.revision + (isRevised ? 1 : 0) } };
  }

  /** Empty if there is no other build, or no library bundle. */
  findDifferences({ graph, plan }: BuiltPlan): Differences {
    const { sharedVendor, previousRecord, compilation, settings } = this;
    const members = plan.bundles.find(({ name }) => name === LIBRARY_BUNDLE)?.members;
    if (!sharedVendor || !previousRecord || !members) return { inContent: [], inUrl: [] };
    const { site } = graph;
    const configLines = settingLines(settings, compilation, this.config);
    const linesFor = createModuleSettingsReader(compilation, graph);
    const found = this.others.map(([name, record]) => {
      const otherNeeds = needsIn(record);
      const isUsedByOther = (key: string): boolean =>
        sharedVendor.modules.has(key) &&
        (otherNeeds.members.has(key) || otherNeeds.unbundled.has(key));
      const { inContent, inUrl } = record.sharing
        ? compareSettings([...configLines, ...linesFor(isUsedByOther)], name, record.sharing.recipe)
        : { inContent: [], inUrl: [] };
      return {
        inContent: [...inContent, ...compareVersions(members, site, [name, record])],
        inUrl,
      };
    });
    return {
      inContent: [
        ...found.flatMap(({ inContent }) => inContent),
        ...compareWithSharedVendor(sharedVendor, previousRecord.packages, { site, plan }),
      ],
      inUrl: found.flatMap(({ inUrl }) => inUrl),
    };
  }

  /** The builds, including this one, whose last vendor chunk no longer matches the saved state. */
  findOutdatedBuilds({ builds }: State): string[] {
    const { own, config } = this;
    if (builds.size < 2) return [];
    const now = sharedVendorOf([...builds.values()].map(needsIn));
    const before = sharedVendorOf([...(own ? [needsIn(own)] : []), ...this.othersNeeds]);
    const savedRecord = builds.get(config.build);
    const emitted = this.sharedVendor ?? sharedVendorOf(savedRecord ? [needsIn(savedRecord)] : []);
    return [...builds].flatMap(([name, { sharing }]) =>
      isDeepStrictEqual(now, name === config.build ? emitted : before) && sharing ? [] : name,
    );
  }

  /** The previous needs merged with the current ones, if that leaves the shared chunk unchanged. */
  private needsIfChunkStays(
    site: SiteGraph,
    standalonePlan: Plan,
    options: PlanOptions,
  ): Needs | undefined {
    const { own, sharedVendor, othersNeeds } = this;
    if (!own || !sharedVendor || !options.keepUnused) return undefined;
    if (changedSettings(own.settings, options.settings).length > 0) return undefined;
    const previousNeeds = needsIn(own);
    const sharedKeys = new Set(
      [...previousNeeds.members, ...previousNeeds.unbundled.keys()].filter((key) =>
        sharedVendor.modules.has(key),
      ),
    );
    const present = site.modules
      .filter(({ key }) => sharedKeys.has(key))
      .filter(mayJoinSharedVendor(standalonePlan));
    const isComplete =
      present.length === sharedKeys.size &&
      versionsMatch(present, site, { ...own, packages: packagesIn(own) });
    if (!isComplete) return undefined;
    return mergeNeedsIfChunkStays(
      previousNeeds,
      findNeeds(site, standalonePlan, this.needsOptions, previousNeeds.members),
      othersNeeds,
    );
  }

  /** The plan's bundles, without the modules that only other builds put in the vendor chunk. */
  private ownBundles({ plan, graph }: BuiltPlan): PlannedBundle[] {
    const { needs, standalonePlan } = this;
    if (!needs || !standalonePlan) return plan.bundles;
    const planned = plan.bundles.find(({ name }) => name === LIBRARY_BUNDLE);
    const members = graph.site.modules.filter((module) =>
      module.packageLabel ? needs.members.has(module.key) : planned?.members.has(module),
    );
    const exposed = members.flatMap((member) => {
      const paths = needs.exports.get(member.key);
      return paths ? [[member, paths] as const] : [];
    });
    const libraries: PlannedBundle = {
      name: LIBRARY_BUNDLE,
      group: LIBRARIES,
      weight: groupWeight(LIBRARIES),
      members: new Set(members),
      boundary: new Map(exposed),
      hasUnused: false,
    };
    const rest = withoutSharedVendor(
      plan.bundles.filter((bundle) => bundle !== planned),
      standalonePlan,
      libraries.members,
    );
    return members.length > 0 ? [libraries, ...rest] : rest;
  }
}
