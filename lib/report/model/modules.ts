import { joinExports } from '../../state/merge';
import type { BuildRecord } from '../../state/types';
import { pathOf, type BuildStats, type ModuleStats } from '../stats';
import type { ModuleRow } from './types';

/** A module's key, without the `|css` that marks an extracted stylesheet. */
export const moduleName = ({ key, type }: ModuleStats): string =>
  type === 'css' ? key.replace(/\|css(?=\||$)/, '') : key;

export function moduleRows(
  { build, modules, reasons }: BuildStats,
  record: BuildRecord,
): ModuleRow[] {
  const exposed = joinExports([...record.bundles.values()].map(({ exports }) => exports));
  return modules.flatMap((module) => {
    const { key, packageLabel, type, bundle, loading, pageCount, bytes, gzipBytes, hash } = module;
    const reason = reasons[module.reason ?? -1];
    if (reason === undefined) return [];
    // The module that a sheet is extracted from has no row.
    let [importer, entry] = [modules[module.importer ?? -1], module.entry];
    for (; importer && importer.reason === undefined; importer = modules[importer.importer ?? -1])
      entry ??= importer.entry;
    const paths = exposed.get(key);
    return {
      build,
      name: moduleName(module),
      path: pathOf(module),
      copies: module.copies,
      package: packageLabel ?? null,
      ...{ type, bundle: bundle ?? null, loading, bytes, gzipBytes, pageCount, reason },
      importer: importer ? moduleName(importer) : null,
      entry,
      exports: paths && [...paths].sort(),
      hash,
    };
  });
}
