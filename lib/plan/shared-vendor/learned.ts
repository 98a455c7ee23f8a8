import type { BuildRecord, Settings, State } from '../../state/types';
import { LIBRARY_BUNDLE, needsIn, sharedVendorPackages, sharedVendorOf } from '.';
import { withLibraries } from './bundles';

/** A build's own record, with the pool for a library bundle if the state has other builds. */
export function learnedIn(
  { builds }: State,
  build: string,
  settings: Settings,
): BuildRecord | undefined {
  const own = builds.get(build);
  if (builds.size === (own ? 1 : 0)) return own;
  const pool = sharedVendorOf([...builds.values()].map(needsIn));
  const modules = [...pool.modules, ...(own?.bundles.get(LIBRARY_BUNDLE)?.modules ?? [])];
  return {
    settings: own?.settings ?? settings,
    packages: sharedVendorPackages(own, [...builds.values()]),
    bundles: withLibraries(own, { ...pool, modules: new Set(modules) }),
    styles: own?.styles ?? new Map<string, never>(),
  };
}
