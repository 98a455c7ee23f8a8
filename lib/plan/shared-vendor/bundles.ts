/**
 * A build's record has its bundles as they would be if it were alone, so that its plan does not
 * depend on the others'. What it emits has the pool, and no module of the pool anywhere else.
 */
import { holdsLibraries, LIBRARIES } from '../../shared/names/groups';
import type { BuildRecord, BundleRecord } from '../../state/types';
import { joinBoundaries } from '../boundary';
import type { SiteModule } from '../graph';
import type { Plan, PlannedBundle } from '../types';
import { LIBRARY_BUNDLE } from '.';

const isFurther = ({ group }: { group: string }): boolean =>
  group !== LIBRARIES && holdsLibraries(group);

/** From the record to what is emitted. */
export function withLibraries(
  record: BuildRecord | undefined,
  pool: BundleRecord,
): BuildRecord['bundles'] {
  const bundles = new Map(record?.bundles);
  for (const [name, bundle] of bundles) {
    if (!isFurther(bundle)) continue;
    bundles.set(name, {
      group: bundle.group,
      modules: new Set([...bundle.modules].filter((key) => !pool.modules.has(key))),
      exports: new Map([...bundle.exports].filter(([key]) => !pool.modules.has(key))),
    });
  }
  if (pool.modules.size > 0) bundles.set(LIBRARY_BUNDLE, pool);
  else bundles.delete(LIBRARY_BUNDLE);
  return bundles;
}

/** The way back: gives the further library bundles what the pool took, unless it is among `own`. */
export function withFurtherLibraries(
  emitted: PlannedBundle[],
  alone: Plan,
  own: ReadonlySet<SiteModule>,
): PlannedBundle[] {
  const bundlesByName = new Map(emitted.map((bundle) => [bundle.name, bundle]));
  for (const whole of alone.bundles.filter(isFurther)) {
    const { members, boundary } = bundlesByName.get(whole.name) ?? whole;
    const all = [...members, ...whole.members].filter((member) => !own.has(member));
    const exposed = [...joinBoundaries(boundary, whole.boundary)].filter(
      ([member]) => !own.has(member),
    );
    if (all.length > 0)
      bundlesByName.set(whole.name, {
        ...whole,
        members: new Set(all),
        boundary: new Map(exposed),
      });
  }
  return [...bundlesByName.values()];
}
