import type { Compilation, Module } from 'webpack';
import { applyLayout } from './apply';
import type { Claims } from './apply/cache-groups';
import { keepEmptiedChunks } from './apply/emptied-chunks';
import { madeBundles, toLayout, type Layout } from './apply/layout';
import type { MadeBundle } from './apply/made';
import type { FrozenBuild } from './bypass/frozen-build';
import { surroundMinimizers } from './minify';
import { markExemptScripts } from './minify/exempt';
import { byWeight } from './names/groups';
import { observe, type Groundwork, type Observation } from './observe';
import { checkEntryNames } from './plan/pages';
import { settingsOf, toRecord } from './plan/record';
import type { Plan, PlannedBundle, PlanRequest } from './plan/types';
import { watchForMissingBundles } from './runtime/missing';
import type { Session } from './session';
import type { Sharing } from './sharing';
import type { BuildRecord } from './state/types';
import { withFrozen } from './store/record';
import { Stylesheets } from './stylesheets';
import { hasHotUpdates, withConstantsInlined } from './webpack/internals';
import { isStandIn } from './webpack/stand-in';

interface Grounds {
  groundwork: Groundwork;
  remembered: BuildRecord | undefined;
  sharing: Sharing;
  frozen: FrozenBuild | undefined;
}

/** What one compilation's bundles hold. Making it sets webpack on the way to making them. */
export class Decision implements Claims {
  readonly observation: Observation;
  readonly plan: Plan;
  readonly layout: Layout;
  /** Set once webpack has split its chunks, as `bundles` is. */
  styles?: Stylesheets;
  /** Lightest first. */
  bundles: MadeBundle[] = [];
  /** True if `select: 'server'` was asked for and cannot be done. */
  readonly lacksServerSelect: boolean;
  /** The entries that would have one script without the plugin. Set as `styles` is. */
  oneFileEntries: string[] = [];
  private readonly request: PlanRequest;
  private readonly scriptClaims: Claims;
  private readonly exemptScripts = new Map<Module, string>();
  private readonly frozen?: FrozenBuild;
  private isApplied = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: Session,
    { groundwork, remembered, sharing, frozen }: Grounds,
  ) {
    this.frozen = frozen;
    const { config, isDevelopment, isPruning } = session;
    const { locales } = config;
    checkEntryNames([...compilation.entries.keys()], config);
    // An ES module that a page merely links has no way to hand its modules to the runtime.
    this.lacksServerSelect =
      locales && locales.select === 'server' && compilation.outputOptions.chunkFormat === 'module';
    this.request = {
      mode: config.mode === 'learn' ? 'learn' : 'manual',
      settings: settingsOf(config),
      locales: locales && this.lacksServerSelect ? { ...locales, select: 'import' } : locales,
      remembered,
      keepUnused: session.keepsUnused,
      usage: sharing.usage,
      replans: isDevelopment ? 'never' : session.isReplanning ? 'now' : 'if-it-pays',
      lastRebuild: session.lastRebuild,
      isHot: hasHotUpdates(compilation),
      allowedNames: session.hotBundleNames,
      frozen: frozen?.store.frozen.bundles.filter(({ type }) => type === 'js'),
    };

    [this.observation, this.plan] = withConstantsInlined(compilation, () => {
      const observed = observe(compilation, config, groundwork);
      frozen?.annotate(observed);
      return [observed, sharing.plan(observed.site, this.request, isPruning)] as const;
    });
    this.layout = toLayout(this.plan, this.observation);
    frozen?.link(this.plan, this.layout);
    this.scriptClaims = applyLayout(compilation, this.layout, {
      stable: !isDevelopment,
      chunkIdSuffix: session.chunkIdSuffix(sharing.others.length > 0),
    });
    watchForMissingBundles(compilation, this.layout, config.onMissing);

    for (const [module, { key, mark, obstacle }] of this.observation.described) {
      if (mark.minify !== false || obstacle === 'stylesheet' || isStandIn(module)) continue;
      this.exemptScripts.set(module, key);
    }
    markExemptScripts(compilation, this.exemptScripts);
  }

  get remembered(): BuildRecord | undefined {
    return this.request.remembered;
  }

  beforeSplit(): void {
    const { config } = this.session;
    // A hot update could not move a sheet to a file that the open page does not link.
    const css = this.request.isHot && config.css === 'safe' ? false : config.css;
    const stored = this.frozen?.store.frozen.bundles.filter(({ type }) => type === 'css');
    const request = {
      ...this.request,
      css,
      themes: config.themes,
      keepsOwnApart: config.mode === 'bypass',
      frozen: new Map(stored?.map(({ group, sheets }) => [group, sheets])),
    };
    if (!this.styles) this.noteOwnChunks();
    this.styles ??= new Stylesheets(this.compilation, this.observation, { config, request });
    this.scriptClaims.beforeSplit();
  }

  afterSplit(): void {
    const { styles, session } = this;
    this.scriptClaims.afterSplit();
    if (!styles || this.isApplied) return;
    this.isApplied = true;
    styles.apply(session.config);
    this.bundles = [...madeBundles(this.layout), ...styles.bundles].sort(byWeight);
    this.frozen?.emit(this.bundles, styles.plan);
    surroundMinimizers(this.compilation, {
      minify: session.config.minify,
      own: session.minimizers,
      described: this.observation.described,
      bundles: this.bundles,
      exempt: new Set([...this.exemptScripts.keys(), ...styles.exempt.keys()]),
    });
  }

  /** What the state must hold for a later build to decide the same. */
  toRecord(scripts: PlannedBundle[] = this.plan.bundles): BuildRecord {
    const { mode, settings, remembered } = this.request;
    // Manual mode goes by the settings that the state was learned with.
    const shapedBy = mode === 'manual' ? (remembered?.settings ?? settings) : settings;
    const { css } = this.session.config;
    const content = { scripts, styles: this.styles?.plan?.bundles ?? [], css };
    const record = toRecord(content, this.observation.site, shapedBy);
    return this.frozen ? withFrozen(record, this.frozen.store.frozen, css) : record;
  }

  /** What hand-written templates may rest on: the chunks as the user's config alone splits them. */
  private noteOwnChunks(): void {
    const { compilation, session } = this;
    if (session.config.onMissing === 'load') keepEmptiedChunks(compilation);
    else if (compilation.outputOptions.chunkFormat !== 'module') {
      const entries = [...compilation.entrypoints].filter(([, { chunks }]) => chunks.length === 1);
      this.oneFileEntries = entries.map(([name]) => name);
    }
  }
}
