import { indexImporters, type SiteGraph, type SiteModule } from '../../plan/graph';
import { covers } from '../../shared/names/export-paths';
import type { RecordedContent } from './snapshot';

/** The site's own modules that import an export which the previous bundle did not expose. */
export function findNewImporters(
  site: SiteGraph,
  old: RecordedContent,
  current: RecordedContent,
): string[] {
  const outside = site.modules.filter(({ key, used }) => used && !old.modules.has(key));
  const needsNewExport = ({ imports }: SiteModule): boolean =>
    imports.some((edge) => {
      const { key, packageLabel } = edge.target;
      if (!edge.active || !packageLabel || !old.modules.has(key)) return false;
      if (!current.exports.has(key)) return false;
      const exposed = old.exports.get(key);
      return !exposed || edge.paths.some((path) => !covers(exposed, path));
    });

  // A library's name would tell the reader little, so go up to the code that imports it.
  const importers = new Set(outside.filter(needsNewExport));
  const importersByModule = indexImporters(outside);
  for (const importer of importers) {
    if (importer.packageLabel)
      importersByModule.get(importer)?.forEach((module) => importers.add(module));
  }
  return [...importers].filter(({ packageLabel }) => !packageLabel).map(({ key }) => key);
}
