import { indexImporters, type SiteGraph, type SiteModule } from '../../plan/graph';
import { covers } from '../../shared/names/export-paths';
import type { RecordedContent } from './snapshot';

/** The site's own modules that need something from a bundle's old members that it did not expose. */
export function findNewImporters(
  site: SiteGraph,
  old: RecordedContent,
  current: RecordedContent,
): string[] {
  const outside = site.modules.filter(({ key, used }) => used && !old.modules.has(key));
  const asksForMore = ({ imports }: SiteModule): boolean =>
    imports.some((edge) => {
      const { key, packageLabel } = edge.target;
      if (!edge.active || !packageLabel || !old.modules.has(key)) return false;
      if (!current.exports.has(key)) return false;
      const exposed = old.exports.get(key);
      return !exposed || edge.paths.some((path) => !covers(exposed, path));
    });

  // A library's name would tell the reader little, so go up to the code that imports it.
  const askers = new Set(outside.filter(asksForMore));
  const importersByModule = indexImporters(outside);
  for (const asker of askers) {
    if (asker.packageLabel) importersByModule.get(asker)?.forEach((module) => askers.add(module));
  }
  return [...askers].filter(({ packageLabel }) => !packageLabel).map(({ key }) => key);
}
