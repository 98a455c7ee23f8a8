import type { Chunk, Compilation, Module } from 'webpack';
import { applyLayout } from '../bundler/webpack/chunks';
import { chunksHoldingMembers } from '../bundler/webpack/chunks/arrange';
import { BundleNames } from '../bundler/webpack/chunks/bundle-names';
import type { Claims } from '../bundler/webpack/chunks/cache-groups';
import { keepEmptiedScripts } from '../bundler/webpack/chunks/emptied-chunks';
import { folderOf, scriptTemplateOf } from '../bundler/webpack/chunks/file-names';
import { chunksOf, bundleChunks, toLayout, type Layout } from '../bundler/webpack/chunks/layout';
import type { BundleChunk } from '../bundler/webpack/chunks/bundle-chunk';
import type { FrozenBuild } from '../features/freeze/use/frozen-build';
import { surroundMinimizers } from '../features/minify/around-minimizers';
import { markExemptScripts } from '../features/minify/exempt';
import { byWeight } from '../shared/names/groups';
import { readGraph, type PreparedGraph, type Graph } from '../bundler/webpack/graph';
import { findPlainChunks } from '../bundler/webpack/chunks/plain-chunks';
import { besideBundles, Templates } from '../bundler/webpack/other-plugins/templates';
import { checkEntryNames } from '../plan/pages';
import { settingsOf, toRecord } from '../plan/record';
import type { SelfContainedReason } from '../plan/graph';
import type { Plan, PlannedBundle, PlanOptions } from '../plan/types';
import { addBundleRuntime } from '../bundler/webpack/runtime/bundles';
import { OWN_QUEUE } from '../bundler/webpack/runtime/queue';
import type { CompilerState } from './compiler-state';
import type { OtherBuilds } from './other-builds';
import type { BuildRecord } from '../state/types';
import { withFrozen } from '../plan/frozen/record';
import { Stylesheets } from '../features/styles/stylesheets';
import { hasHotUpdates, withConstantsInlined } from '../bundler/webpack/internals';
import { isStub } from '../bundler/webpack/internals/stub-module';

interface Grounds {
  prepared: PreparedGraph;
  remembered: BuildRecord | undefined;
  sharing: OtherBuilds;
  frozen: FrozenBuild | undefined;
}

/** What one compilation's bundles hold. Making it sets webpack on the way to making them. */
export class Decision implements Claims {
  readonly graph: Graph;
  readonly plan: Plan;
  readonly layout: Layout;
  /** Set once webpack has split its chunks, as `bundles` is. */
  styles?: Stylesheets;
  /** Lightest first. */
  bundles: BundleChunk[] = [];
  /** True if `select: 'server'` was asked for and cannot be done. */
  readonly lacksServerSelect: boolean;
  /** These are set as `styles` is. */
  templates?: Templates;
  names?: BundleNames;
  private readonly hasOtherBuilds: boolean;
  private readonly request: PlanOptions;
  private readonly scriptClaims: Claims;
  private readonly exemptScripts = new Map<Module, string>();
  private readonly frozen?: FrozenBuild;
  private isApplied = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: CompilerState,
    { prepared, remembered, sharing, frozen }: Grounds,
  ) {
    this.frozen = frozen;
    this.hasOtherBuilds = sharing.others.length > 0;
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

    [this.graph, this.plan] = withConstantsInlined(compilation, () => {
      const observed = readGraph(compilation, config, prepared, (name) =>
        session.edits.isolationOf(name),
      );
      frozen?.annotate(observed);
      return [observed, sharing.plan(observed.site, this.request, isPruning)] as const;
    });
    this.layout = toLayout(this.plan, this.graph);
    frozen?.link(this.plan, this.layout);
    this.scriptClaims = applyLayout(compilation, this.layout, {
      stable: !isDevelopment,
      chunkIdSuffix: session.chunkIdSuffix(this.hasOtherBuilds),
    });

    for (const [module, { key, mark, bailoutReason }] of this.graph.siteModules) {
      if (mark.minify !== false || bailoutReason === 'stylesheet' || isStub(module)) continue;
      this.exemptScripts.set(module, key);
    }
    markExemptScripts(compilation, this.exemptScripts);
  }

  get remembered(): BuildRecord | undefined {
    return this.request.remembered;
  }

  beforeSplit(): void {
    if (!this.templates) this.startFromOwnChunks();
    this.scriptClaims.beforeSplit();
  }

  afterSplit(): void {
    const { styles, session } = this;
    this.scriptClaims.afterSplit();
    if (!styles || this.isApplied) return;
    this.isApplied = true;
    this.names?.apply();
    styles.apply();
    this.bundles = [...bundleChunks(this.layout), ...styles.bundles].sort(byWeight);
    this.frozen?.emit(this.bundles, styles.plan);
    const isBuilt = (chunk: Chunk): boolean =>
      !this.bundles.some((each) => each.frozen && each.chunk === chunk);
    session.edits.watch(this.compilation, {
      scripts: chunksOf(this.layout).filter(isBuilt),
      stylesheets: new Set([...styles.changed].filter(isBuilt)),
      mayLeaveStylesheets: styles.isUnasked(),
    });
    surroundMinimizers(this.compilation, {
      minify: session.config.minify,
      own: session.minimizers,
      siteModules: this.graph.siteModules,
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
    const record = toRecord(content, this.graph.site, shapedBy);
    return this.frozen ? withFrozen(record, this.frozen.store.frozen, css) : record;
  }

  /** Does what needs the chunks as the user's config alone splits them. */
  private startFromOwnChunks(): void {
    const { compilation, session, layout } = this;
    const { config } = session;
    const names = (this.names = new BundleNames(compilation, layout, this.hasOtherBuilds));
    const manifest = besideBundles(session.manifestForPages, names.home);
    const plain = findPlainChunks(compilation, this.graph);
    const templates = (this.templates = new Templates(compilation, config, plain, manifest));
    const elsewhere = names.entriesElsewhere.filter((name) => templates.unknown.has(name));
    this.isolate(elsewhere, 'other-folder');
    this.isolate(templates.listedAsOneFile, 'listed-as-one-file');
    keepEmptiedScripts(compilation, (chunk) =>
      templates.mayName(chunk, scriptTemplateOf(compilation, chunk)),
    );
    const stored = this.frozen?.store.frozen.bundles ?? [];
    const hasOwnQueue = stored.every(
      (each) => each.type !== 'js' || each.requirements.includes(OWN_QUEUE),
    );
    addBundleRuntime(compilation, layout, { templates, hasOwnQueue, folder: names.home });

    const storedSheets = stored.filter(({ type }) => type === 'css');
    const request = {
      ...this.request,
      // A hot update could not move a sheet to a file that the open page does not link.
      css: this.request.isHot && config.css === 'safe' ? false : config.css,
      themes: config.themes,
      keepsOwnApart: config.mode === 'bypass',
      frozen: new Map(storedSheets.map(({ group, sheets }) => [group, sheets])),
    };
    this.styles = new Stylesheets(compilation, this.graph, {
      config,
      request,
      templates,
      edited: session.edits.found.get('edited-stylesheets'),
      frozenFolder: storedSheets[0] && folderOf(storedSheets[0].file.name),
    });
  }

  /** Starts again with these entries self-contained, if any would load a bundle. */
  private isolate(entries: string[], isolation: SelfContainedReason): void {
    const { compilation, layout } = this;
    const sharing = entries.filter((name) => !layout.selfContainedEntries.has(name));
    if (sharing.length === 0) return;
    const holders = chunksHoldingMembers(compilation, layout);
    const chunks = sharing.flatMap((name) => compilation.entrypoints.get(name)?.chunks ?? []);
    if (chunks.some((chunk) => holders.has(chunk)))
      this.session.edits.isolate(compilation, sharing, isolation);
  }
}
