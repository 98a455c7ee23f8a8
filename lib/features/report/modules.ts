/** Describes each module for the build stats. */
import { isScript, locate } from '../../bundler/webpack/graph/location';
import { ruleTargetOf } from '../../bundler/webpack/graph/modules';
import { isSheet } from '../../bundler/webpack/internals/mini-css';
import { readMark } from '../../bundler/webpack/marks';
import type { PlannedStyles } from '../../pipeline/types';
import {
  isSync,
  reachableFrom,
  type Import,
  type SiteGraph,
  type SiteModule,
} from '../../plan/graph';
import { entryBitsOf } from '../../plan/pages';
import type { BundleStats, Loading } from '../../report/model/types';
import type { BuildStats, ModuleStats } from '../../report/stats';
import { createReasonFinder } from '../../report/stats/reasons';
import { inverted } from '../../shared/inverted';
import { fileInKey, withoutCssQualifiers } from '../../shared/names/module-keys';
import type { Config } from '../../shared/options/types';
import type { FileContents } from './contents';
import type { ReportGraph } from './frozen-modules';
import { findMarkSources } from './mark-sources';

export interface ModuleContext {
  /** In the order of their keys. */
  modules: SiteModule[];
  styles: PlannedStyles | undefined;
  contents: FileContents;
  bundles: BundleStats[];
  positionsByFile: ReadonlyMap<string, number>;
  /** The hash of each bundled module's source. */
  hashesByKey: ReadonlyMap<string, string> | undefined;
  hasOtherBuilds: boolean;
}

export function describeModules(
  graph: ReportGraph,
  config: Config,
  {
    modules,
    styles,
    contents,
    bundles,
    positionsByFile,
    hashesByKey,
    hasOtherBuilds,
  }: ModuleContext,
): Pick<BuildStats, 'modules' | 'reasons'> {
  const { site, siteModules, keys, plan, absent } = graph;
  const originals = inverted(siteModules);
  const positions = new Map(modules.map((module, position) => [module, position]));
  const positionsOf = (edges: Import[]): number[] => [
    ...new Set(edges.flatMap(({ target }) => positions.get(target) ?? [])),
  ];
  const bundlesByName = new Map(bundles.map((bundle) => [bundle.name, bundle]));
  const sheetsByKey = new Map(
    [...(styles?.modulesBySheet.keys() ?? [])].map((sheet) => [sheet.key, sheet]),
  );
  const entriesByModule = new Map(
    site.entries.toReversed().flatMap(({ name, modules: own }) => own.map((each) => [each, name])),
  );
  const importers = findImporters(site);
  const pageCountOf = pageCounter(site);
  const ofPages = site.entries.flatMap((entry) => (entry.selfContained ? [] : entry.modules));
  const reached = reachableFrom(ofPages, (edge) => edge.active && edge.kind !== 'worker');
  const reasonOf = createReasonFinder({ site, plan, config, hasOtherBuilds });
  const positionsByReason = new Map<string, number>();

  const describe = (module: SiteModule): ModuleStats => {
    const { key, packageLabel, language, context, isTrimmed, startedBy } = module;
    const [original, sheet] = [originals.get(module), sheetsByKey.get(key)];
    const isStyle = original !== undefined && isSheet(original);
    const mark = sheet?.mark ?? module.mark;
    const isMarked = Object.keys(mark).length > 0;
    const subject = isMarked && (original ? ruleTargetOf(original, keys) : absent.get(module));
    const loaderMark = original && readMark(original);
    const markSources = subject
      ? findMarkSources(mark, { subject, loaderMark, isSheet: isStyle }, config)
      : undefined;
    const bundle = bundlesByName.get(contents.bundlesByModule.get(module) ?? '');
    const pageCount = module.frozen || !original ? pageCountOf(startedBy) : module.pageCount;
    let loading: Loading = 'never';
    const files = contents.filesOf(module);
    if (files.length > 0) {
      if (pageCount > 0) loading = 'start';
      else if (reached.has(module)) loading = 'lazy';
      else if (module.used) loading = 'alone';
    }
    const leftOut = sheet && styles?.plan?.leftOut.get(sheet);
    const location = original && locate(original);
    const path = location && /[?|!]/.test(key) ? keys.portable(location.path) : undefined;
    const reason = reasonOf({
      module,
      loading,
      bundle,
      configuredGroup: markSources?.group
        ? { markSource: markSources.group, group: mark.group ?? false }
        : undefined,
      sheet: isStyle ? { theme: mark.theme, leftOut } : undefined,
    });
    const isWrapper = module.imports.some(({ target }) => sheetsByKey.has(target.key));
    if (!positionsByReason.has(reason)) positionsByReason.set(reason, positionsByReason.size);
    const estimate = contents.estimates.get(module);
    const active = module.imports.filter((edge) => edge.active && !edge.stylesOnly);
    const lazyImports = positionsOf(active.filter(({ kind }) => kind === 'lazy'));
    const importer = importers.get(module);
    return {
      key,
      path: path === fileInKey(key) ? undefined : path,
      packageLabel,
      type: isStyle ? 'css' : !original || isScript(original) ? 'js' : 'other',
      mark: isMarked ? mark : undefined,
      markSources,
      bailoutReason: module.bailoutReason ?? plan.leftOut.get(module),
      language,
      context,
      isTrimmed: isTrimmed || undefined,
      startedBy: startedBy.toString(16),
      pageCount,
      loading,
      syncImports: positionsOf(active.filter(isSync)),
      lazyImports: lazyImports.length > 0 ? lazyImports : undefined,
      importer: importer && positions.get(importer),
      entry: entriesByModule.get(module),
      estimate: estimate && [estimate.source, estimate.compressed],
      ...contents.sizeOf(module),
      bundle: bundle?.name,
      hash: bundle && hashesByKey?.get(withoutCssQualifiers(key))?.slice(0, 12),
      files:
        isStyle && !bundle ? files.flatMap((file) => positionsByFile.get(file) ?? []) : undefined,
      cannotMove:
        (isStyle && (!styles?.plan || !config.css || (leftOut && leftOut.cause !== 'few-pages'))) ||
        undefined,
      copies: files.length,
      chunks: contents.chunksByModule.get(module),
      reason: isWrapper && !isStyle ? undefined : positionsByReason.get(reason),
    };
  };
  return { modules: modules.map(describe), reasons: [...positionsByReason.keys()] };
}

function pageCounter(site: SiteGraph): (startedBy: bigint) => number {
  const masks = site.pages.map((page) => entryBitsOf(page.entries, site));
  return (startedBy) => masks.filter((mask) => mask & startedBy).length;
}

/**
 * Each module's importer on a shortest path from an entry. Imports that load at start are
 * preferred.
 */
function findImporters({ entries }: SiteGraph): Map<SiteModule, SiteModule | undefined> {
  const importers = new Map<SiteModule, SiteModule | undefined>(
    entries.flatMap(({ modules }) => modules.map((module) => [module, undefined])),
  );
  const rounds: ((edge: Import) => boolean)[] = [
    (edge) => edge.active && isSync(edge),
    (edge) => edge.active,
    () => true,
  ];
  for (const follows of rounds) {
    for (const module of importers.keys()) {
      for (const edge of module.imports) {
        if (!importers.has(edge.target) && follows(edge)) importers.set(edge.target, module);
      }
    }
  }
  return importers;
}
