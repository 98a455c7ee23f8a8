/** One build's record in the state file. */
import * as v from 'valibot';
import { sortedObject } from '../shared/maps';
import { bundleName } from '../shared/names/groups';
import { leavesItsPackage } from '../shared/names/module-keys';
import { isPackageName } from '../shared/names/package-names';
import {
  convert,
  count,
  custom,
  mapOf,
  numberUpTo,
  oneOf,
  refine,
  strictObject,
  string,
  strings,
  stringSet,
  type Refuse,
} from '../shared/validate';
import type { BuildRecord, ExportsByKey, PackageRecord, SharingRecord } from './types';

const ROUTE_SEPARATOR = ' > ';

export function formatBuild({ settings, packages, bundles, styles, sharing }: BuildRecord): object {
  return {
    settings,
    packages: sortedObject(packages, formatPackage),
    bundles: sortedObject(bundles, ({ group, modules, exports }) => ({
      group,
      modules: [...modules].sort(),
      exports: formatExports(exports),
    })),
    styles:
      styles.size === 0
        ? undefined
        : sortedObject(styles, ({ css, sheets, passedOver }) => ({
            css,
            sheets,
            passedOver: passedOver.toSorted(),
          })),
    sharing: sharing && formatSharing(sharing),
  };
}

/** Whether the two would be written alike. */
export const isSameBuild = (a: BuildRecord, b: BuildRecord): boolean =>
  JSON.stringify(formatBuild(a)) === JSON.stringify(formatBuild(b));

const formatPackage = ({ version, route }: PackageRecord): object => ({
  version,
  route: route.join(ROUTE_SEPARATOR),
});

const formatExports = (exports: ExportsByKey): object =>
  sortedObject(exports, (paths) => [...paths].sort());

function formatSharing({ revision, recipe, packages, unbundled }: SharingRecord): object {
  return {
    revision,
    recipe: [...recipe].sort(),
    packages: sortedObject(packages, formatPackage),
    unbundled: sortedObject(unbundled, ({ pages, exports, imports }) => ({
      pages: pages.length > 0 ? pages.toSorted() : undefined,
      exports: exports && [...exports].sort(),
      imports: imports.size > 0 ? formatExports(imports) : undefined,
    })),
  };
}

/** The fields are written back in the order that they have here. */
export const settingsSchema = strictObject({
  profile: oneOf('adaptive', 'all', 'shared'),
  minPages: custom<number>('a number above 0', (n) => Number.isFinite(n) && Number(n) > 0),
  firstParty: oneOf('site', 'libraries', false),
  excludeEntries: strings,
  visits: v.optional(
    strictObject({
      pages: v.optional(numberUpTo()),
      returning: v.optional(numberUpTo(1)),
      requestCost: v.optional(numberUpTo()),
    }),
  ),
  patches: v.optional(oneOf(true)),
});

const route = v.pipe(
  convert(string, (text) => text.split(ROUTE_SEPARATOR)),
  v.everyItem(isPackageName, `must be package names joined by "${ROUTE_SEPARATOR}"`),
);
const packages = mapOf(strictObject({ version: string, route }));

const bundle = strictObject({ group: string, modules: stringSet, exports: mapOf(stringSet) });

const styles = strictObject({
  css: oneOf('safe', 'libraries', 'merge', false),
  sheets: v.pipe(
    strings,
    v.check((keys) => new Set(keys).size === keys.length, 'lists a sheet twice'),
  ),
  passedOver: strings,
});

const unbundled = strictObject({
  pages: v.optional(v.pipe(strings, v.sortItems()), []),
  exports: v.optional(stringSet),
  imports: v.optional(mapOf(stringSet), {}),
});

export const buildSchema = refine<BuildRecord>(
  strictObject({
    settings: settingsSchema,
    packages,
    bundles: mapOf(bundle),
    styles: v.optional(mapOf(styles), {}),
    sharing: v.optional(
      strictObject({ revision: count, recipe: stringSet, packages, unbundled: mapOf(unbundled) }),
    ),
  }),
  checkNamesAndKeys,
);

function checkNamesAndKeys({ bundles, styles, sharing }: BuildRecord, refuse: Refuse): void {
  const bundled = new Set<string>();
  for (const [name, { group, modules, exports }] of bundles) {
    // The group becomes part of a file name.
    if (!/^([a-z0-9][a-z0-9-]*|locale-[A-Za-z0-9-]+)$/.test(group) || name !== bundleName(group))
      refuse(['bundles', name, 'group'], 'must be the name of the bundle without "core-"');
    for (const key of exports.keys()) {
      if (!modules.has(key))
        refuse(['bundles', name, 'exports', key], 'is not among the modules of its bundle');
    }
    for (const key of modules) {
      if (bundled.has(key)) refuse(['bundles'], `lists ${JSON.stringify(key)} in two bundles`);
      bundled.add(key);
    }
  }
  const escaping = [
    ...bundled,
    ...[...styles.values()].flatMap(({ sheets }) => sheets),
    ...[...(sharing?.unbundled ?? [])].flatMap(([key, { imports }]) => [key, ...imports.keys()]),
  ].find(leavesItsPackage);
  if (escaping !== undefined)
    refuse([], `lists ${JSON.stringify(escaping)}, which leads out of its package`);
}
