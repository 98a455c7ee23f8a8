import type { BuildRecord, Settings, State } from '../../state/types';
import { LIBRARY_BUNDLE, needsIn, sharedVendorOf, sharedVendorPackages } from '.';
import { withSharedVendor } from './bundles';

/**
 * A build's record. If the state has other builds, its library bundle is the shared vendor chunk.
 */
export function previousRecordIn(
  { builds }: State,
  build: string,
  settings: Settings,
): BuildRecord | undefined {
  const own = builds.get(build);
  if (builds.size === (own ? 1 : 0)) return own;
  const sharedVendor = sharedVendorOf([...builds.values()].map(needsIn));
  const modules = [...sharedVendor.modules, ...(own?.bundles.get(LIBRARY_BUNDLE)?.modules ?? [])];
  return {
    settings: own?.settings ?? settings,
    packages: sharedVendorPackages(own, [...builds.values()]),
    bundles: withSharedVendor(own, { ...sharedVendor, modules: new Set(modules) }),
    styles: own?.styles ?? new Map<string, never>(),
  };
}
