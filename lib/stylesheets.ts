import type { Compilation, Module } from 'webpack';
import type { MadeBundle } from './apply/made';
import { findNameClash } from './apply/name-clash';
import { applyStyles } from './apply/styles';
import { adjustHtmlLinks } from './emit/html';
import { markExemptSheets } from './minify/exempt';
import type { Observation } from './observe';
import { findUnsupported, observeStyling, type ObservedStyling } from './observe/styling';
import type { Config } from './options/types';
import { planStyles } from './plan/styles';
import { type Unsupported } from './plan/styles/types';
import type { Sheet, StylePlan, StyleRequest } from './plan/styles/types';
import { cascadeWarning } from './report/styles';

/**
 * The stylesheets' part in one compilation. It comes later than the scripts', since it starts from
 * the chunks that webpack has made.
 */
export class Stylesheets {
  readonly unsupported: Unsupported[];
  readonly plan?: StylePlan;
  bundles: MadeBundle[] = [];
  /** The key of each sheet with `minify: false`. */
  readonly exempt = new Map<Module, string>();
  private readonly observed?: ObservedStyling;

  /** Plans. Call it after the user's cache groups have run, and before ours. */
  constructor(
    private readonly compilation: Compilation,
    observation: Observation,
    { config, request }: { config: Config; request: StyleRequest },
  ) {
    this.unsupported = findUnsupported(compilation, observation);
    this.observed = observeStyling(compilation, observation, config);
    if (!this.observed) return;
    for (const [{ key, mark, isHoisted }, module] of this.observed.modulesBySheet) {
      if (mark.minify === false && !isHoisted) this.exempt.set(module, key);
    }
    // Injected styles come after every link, wherever the linked ones are.
    if (this.unsupported.some((each) => each !== 'style-loader')) return;

    const plan = planStyles(this.observed.styling, request);
    const clash = findNameClash(
      compilation,
      plan.bundles.map(({ name }) => name),
    );
    if (clash) compilation.errors.push(clash);
    else this.plan = plan;
  }

  get sheets(): Sheet[] {
    return this.observed?.styling.sheets ?? [];
  }

  /** Call it once the scripts' bundles have their chunks. */
  apply(config: Config): void {
    const { compilation, observed, plan } = this;
    if (!observed) return;
    if (plan && plan.bundles.length > 0) {
      const chunksByLink = applyStyles(compilation, observed, plan);
      this.bundles = plan.bundles.flatMap((bundle) => {
        const { name, group, weight, media, sheets } = bundle;
        const chunk = chunksByLink.get(bundle);
        const modulesByKey = new Map(
          sheets.map((s) => [s.key, observed.modulesBySheet.get(s) as Module]),
        );
        return chunk ? { name, group, weight, media, type: 'css', chunk, modulesByKey } : [];
      });
      adjustHtmlLinks(compilation, this.bundles);
      if (plan.changes.length > 0)
        compilation.warnings.push(cascadeWarning(plan.changes, config.css));
    }
    markExemptSheets(compilation, observed.extractor, this.exempt);
  }
}
