/** Names the bundles. Each keeps the name that most of its bytes had in the previous plan. */
import { compareText } from '../../shared/compare';
import { addTo } from '../../shared/maps';
import { parseGroup, subgroup } from '../../shared/names/groups';
import type { Assignment } from './assignment';
import type { BundleCandidate } from './file';
import type { NamesByModule } from './types';

export function nameBundles(plan: Assignment, before: NamesByModule): NamesByModule {
  const namesByBundle = new Map<BundleCandidate, string>();
  const taken = new Set<string>();
  const give = (bundle: BundleCandidate, name: string): void => {
    if (namesByBundle.has(bundle) || taken.has(name)) return;
    namesByBundle.set(bundle, name);
    taken.add(name);
  };

  const claims = plan.bundlesOf().flatMap((bundle) => {
    const bytesByName = new Map<string, number>();
    for (const { modules, bytes, forcedBundle } of bundle.moduleGroups) {
      if (forcedBundle) give(bundle, forcedBundle);
      for (const name of modules.flatMap((module) => before.get(module) ?? [])) {
        if (parseGroup(name).group === bundle.group)
          addTo(bytesByName, name, 1 + Math.round(bytes / modules.length));
      }
    }
    return [...bytesByName].map(([name, bytes]) => ({ bundle, name, bytes }));
  });
  claims.sort((a, b) => b.bytes - a.bytes || compareText(a.name, b.name));
  for (const { bundle, name } of claims) give(bundle, name);

  // The name without a number, such as `libraries`, goes to the bundle that most page views load.
  for (const bundle of plan.bundlesOf().sort((a, b) => b.share - a.share || b.bytes - a.bytes)) {
    give(bundle, bundle.group);
    for (let number = 2; !namesByBundle.has(bundle); number++)
      give(bundle, subgroup(bundle.group, String(number)));
  }
  return new Map(
    [...namesByBundle].flatMap(([{ moduleGroups }, name]) =>
      [...moduleGroups].flatMap(({ modules }) => modules.map((module) => [module, name] as const)),
    ),
  );
}
