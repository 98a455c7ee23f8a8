import type { Chunk, Module } from 'webpack';
import type { BundleChunk } from '../../bundler/webpack/chunks/bundle-chunk';
import { addMissingLinks } from './hand-written-links';
import { adjustHtmlLinks } from './html-links';
import { cascadeWarning } from './log';
import { moveSheets } from './move-sheets';
import type { StylesContext, StylesheetPlan } from './plan';
import { findSplitStylesheets } from './split-stylesheets';
import type { StyleModules } from './style-graph';

/** Applies the plan. `changed` has the chunks whose stylesheets were created or split. */
export function applyStylesheets(
  context: StylesContext,
  modules: StyleModules,
  { plan, folder, isOptional }: StylesheetPlan,
): { bundles: BundleChunk[]; changed: ReadonlySet<Chunk> } {
  const { compilation, config } = context;
  if (!plan || plan.bundles.length === 0) return { bundles: [], changed: new Set() };

  const { chunksByLink, changed } = moveSheets(compilation, modules, plan, folder);
  const bundles = plan.bundles.flatMap((bundle): BundleChunk[] => {
    const { name, group, weight, media, sheets } = bundle;
    const chunk = chunksByLink.get(bundle);
    const modulesByKey = new Map(
      sheets.map((sheet) => [sheet.key, modules.modulesBySheet.get(sheet) as Module]),
    );
    return chunk ? [{ name, group, weight, media, type: 'css', chunk, modulesByKey }] : [];
  });
  adjustHtmlLinks(compilation, bundles);
  if (isOptional && config.onMissing === 'recover') {
    const splits = findSplitStylesheets(modules, plan, chunksByLink);
    addMissingLinks(compilation, modules, splits, { ...context, folder });
  }
  if (plan.changes.length > 0) compilation.warnings.push(cascadeWarning(plan.changes, config.css));
  return { bundles, changed };
}
