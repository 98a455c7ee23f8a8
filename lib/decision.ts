import type { Compilation, Module } from 'webpack';
import { applyLayout } from './apply';
import type { Claims } from './apply/cache-groups';
import { madeBundles, toLayout, type Layout } from './apply/layout';
import type { MadeBundle } from './emit/files';
import { surroundMinimizers } from './minify';
import { markExemptScripts } from './minify/exempt';
import { observe, type Groundwork, type Observation } from './observe';
import { planBundles } from './plan';
import { byWeight } from './plan/groups';
import { checkEntryNames } from './plan/pages';
import { settingsOf, toRecord } from './plan/record';
import type { Plan, PlanRequest } from './plan/types';
import type { Session } from './session';
import type { BuildRecord } from './state/types';
import { Stylesheets } from './stylesheets';
import { hasHotUpdates, withConstantsInlined } from './webpack/internals';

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
  private readonly request: PlanRequest;
  private readonly scriptClaims: Claims;
  private readonly exemptScripts = new Map<Module, string>();
  private isApplied = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: Session,
    { groundwork, remembered }: { groundwork: Groundwork; remembered: BuildRecord | undefined },
  ) {
    const { config, isDevelopment, chunkIdSuffix } = session;
    const { locales } = config;
    checkEntryNames([...compilation.entries.keys()], config);
    // An ES module that a page merely links has no way to hand its modules to the runtime.
    this.lacksServerSelect =
      locales && locales.select === 'server' && compilation.outputOptions.chunkFormat === 'module';
    this.request = {
      mode: config.mode === 'manual' ? 'manual' : 'learn',
      settings: settingsOf(config),
      locales: locales && this.lacksServerSelect ? { ...locales, select: 'import' } : locales,
      remembered,
      keepUnused: !isDevelopment,
      isHot: hasHotUpdates(compilation),
      allowedNames: session.hotBundleNames,
    };

    [this.observation, this.plan] = withConstantsInlined(compilation, () => {
      const observed = observe(compilation, config, groundwork);
      return [observed, planBundles(observed.site, this.request)] as const;
    });
    this.layout = toLayout(this.plan, this.observation);
    this.scriptClaims = applyLayout(compilation, this.layout, {
      stable: !isDevelopment,
      chunkIdSuffix,
    });

    for (const [module, { key, mark, obstacle }] of this.observation.described) {
      if (mark.minify === false && obstacle !== 'stylesheet') this.exemptScripts.set(module, key);
    }
    markExemptScripts(compilation, this.exemptScripts);
  }

  beforeSplit(): void {
    const { config } = this.session;
    // A hot update could not move a sheet to a file that the open page does not link.
    const css = this.request.isHot && config.css === 'safe' ? false : config.css;
    const request = { ...this.request, css, themes: config.themes };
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
    surroundMinimizers(this.compilation, {
      minify: session.config.minify,
      own: session.minimizers,
      described: this.observation.described,
      bundles: this.bundles,
      exempt: new Set([...this.exemptScripts.keys(), ...styles.exempt.keys()]),
    });
  }

  /** What the state must hold for a later build to decide the same. */
  toRecord(): BuildRecord {
    const { mode, settings, remembered } = this.request;
    // Manual mode goes by the settings that the state was learned with.
    const shapedBy = mode === 'manual' ? (remembered?.settings ?? settings) : settings;
    const { css } = this.session.config;
    const content = { scripts: this.plan.bundles, styles: this.styles?.plan?.bundles ?? [], css };
    return toRecord(content, this.observation.site, shapedBy);
  }
}
