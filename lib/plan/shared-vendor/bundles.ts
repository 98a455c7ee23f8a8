/**
 * Converts between the bundles that a build records and those that it emits. The record has them as
 * if the build were alone, so that its plan does not depend on other builds. The output has the
 * shared vendor chunk, and no module of that chunk in any other bundle.
 */
import { holdsLibraries, LIBRARIES } from '../../shared/names/groups';
import type { BuildRecord, BundleRecord } from '../../state/types';
import { joinBoundaries } from '../boundary';
import type { SiteModule } from '../graph';
import type { Plan, PlannedBundle } from '../types';
import { LIBRARY_BUNDLE } from '.';

const isNumberedLibraryBundle = ({ group }: { group: string }): boolean =>
  group !== LIBRARIES && holdsLibraries(group);

/**
 * From the record to the output: moves modules from `libraries-2` and so on to the shared chunk.
 */
export function withSharedVendor(
  record: BuildRecord | undefined,
  sharedVendor: BundleRecord,
): BuildRecord['bundles'] {
  const bundles = new Map(record?.bundles);
  for (const [name, bundle] of bundles) {
    if (!isNumberedLibraryBundle(bundle)) continue;
    bundles.set(name, {
      group: bundle.group,
      modules: new Set([...bundle.modules].filter((key) => !sharedVendor.modules.has(key))),
      exports: new Map([...bundle.exports].filter(([key]) => !sharedVendor.modules.has(key))),
    });
  }
  if (sharedVendor.modules.size > 0) bundles.set(LIBRARY_BUNDLE, sharedVendor);
  else bundles.delete(LIBRARY_BUNDLE);
  return bundles;
}

/**
 * From the output to the record: gives `libraries-2` and so on the modules that the shared vendor
 * chunk took. `own` are those that this build records in `libraries`, and they stay there.
 */
export function withoutSharedVendor(
  emitted: PlannedBundle[],
  alone: Plan,
  own: ReadonlySet<SiteModule>,
): PlannedBundle[] {
  const bundlesByName = new Map(emitted.map((bundle) => [bundle.name, bundle]));
  for (const planned of alone.bundles.filter(isNumberedLibraryBundle)) {
    const { members, boundary } = bundlesByName.get(planned.name) ?? planned;
    const all = [...members, ...planned.members].filter((member) => !own.has(member));
    const exposed = [...joinBoundaries(boundary, planned.boundary)].filter(
      ([member]) => !own.has(member),
    );
    if (all.length > 0)
      bundlesByName.set(planned.name, {
        ...planned,
        members: new Set(all),
        boundary: new Map(exposed),
      });
  }
  return [...bundlesByName.values()];
}
