/** One build's record in the state file. */
import { sortedObject } from '../shared/maps';
import { bundleName } from '../shared/names/groups';
import type { Field } from '../shared/field';
import { leavesItsPackage } from '../shared/names/module-keys';
import { isPackageName } from '../shared/names/package-names';
import type { BuildRecord, BundleRecord, ExportsByKey, PackageRecord } from './types';
import type { Settings, SharingRecord, StyleRecord, UnbundledRecord } from './types';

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

export function parseBuild(build: Field): BuildRecord {
  build.only('settings', 'packages', 'bundles', 'styles', 'sharing');
  const record = {
    settings: parseSettings(build.get('settings')),
    packages: build.get('packages').map(parsePackage),
    bundles: build.get('bundles').map(parseBundle),
    styles: build.get('styles', {}).map(parseStyles),
    sharing: build.optional('sharing', parseSharing),
  };
  const seen = new Set<string>();
  for (const key of [...record.bundles.values()].flatMap(({ modules }) => [...modules])) {
    if (seen.has(key)) build.get('bundles').fail(`lists ${JSON.stringify(key)} in two bundles`);
    seen.add(key);
  }
  const sheets = [...record.styles.values()].flatMap((each) => each.sheets);
  const unbundled = [...(record.sharing?.unbundled ?? [])].flatMap(([key, { imports }]) => [
    key,
    ...imports.keys(),
  ]);
  const stray = [...seen, ...sheets, ...unbundled].find(leavesItsPackage);
  if (stray !== undefined)
    build.fail(`lists ${JSON.stringify(stray)}, which leads out of its package`);
  return record;
}

export function parseSettings(settings: Field): Settings {
  settings.only('profile', 'minPages', 'firstParty', 'excludeEntries', 'visits', 'patches');
  const visits = settings.optional('visits', parseVisits);
  const patches = settings.optional('patches', (field) => field.oneOf(true));
  return {
    profile: settings.get('profile').oneOf('adaptive', 'all', 'shared'),
    minPages: settings.get('minPages').expect(isPositive, 'a number above 0'),
    firstParty: settings.get('firstParty').oneOf('site', 'libraries', false),
    excludeEntries: settings.get('excludeEntries').texts(),
    ...(visits && { visits }),
    ...(patches && { patches }),
  };
}

function parseVisits(visits: Field): Settings['visits'] {
  visits.only('pages', 'returning', 'requestCost');
  return {
    pages: visits.optional('pages', (field) => field.amount()),
    returning: visits.optional('returning', (field) => field.amount(1)),
    requestCost: visits.optional('requestCost', (field) => field.amount()),
  };
}

function parsePackage(entry: Field): PackageRecord {
  entry.only('version', 'route');
  const route = entry.get('route').text().split(ROUTE_SEPARATOR);
  if (!route.every(isPackageName)) {
    entry.get('route').fail(`must be package names joined by "${ROUTE_SEPARATOR}"`);
  }
  return { version: entry.get('version').text(), route };
}

function parseBundle(bundle: Field, name: string): BundleRecord {
  bundle.only('group', 'modules', 'exports');
  const group = bundle.get('group').text();
  // The name becomes part of a file name.
  if (!/^([a-z0-9][a-z0-9-]*|locale-[A-Za-z0-9-]+)$/.test(group) || name !== bundleName(group)) {
    bundle.get('group').fail('must be the name of the bundle without "core-"');
  }
  const modules = new Set(bundle.get('modules').texts());
  const exports = bundle.get('exports').map((paths, key) => {
    if (!modules.has(key)) paths.fail('is not among the modules of its bundle');
    return new Set(paths.texts());
  });
  return { group, modules, exports };
}

function parseStyles(styles: Field): StyleRecord {
  styles.only('css', 'sheets', 'passedOver');
  const sheets = styles.get('sheets').texts();
  if (new Set(sheets).size < sheets.length) styles.get('sheets').fail('lists a sheet twice');
  return {
    css: styles.get('css').oneOf('safe', 'libraries', 'merge', false),
    sheets,
    passedOver: styles.get('passedOver').texts(),
  };
}

function parseSharing(sharing: Field): SharingRecord {
  sharing.only('revision', 'recipe', 'packages', 'unbundled');
  return {
    revision: sharing.get('revision').count(),
    recipe: new Set(sharing.get('recipe').texts()),
    packages: sharing.get('packages').map(parsePackage),
    unbundled: sharing.get('unbundled').map(parseUnbundled),
  };
}

function parseUnbundled(module: Field): UnbundledRecord {
  module.only('pages', 'exports', 'imports');
  return {
    pages: module.get('pages', []).texts().sort(),
    exports: module.optional('exports', (paths) => new Set(paths.texts())),
    imports: module.get('imports', {}).map((paths) => new Set(paths.texts())),
  };
}

const isPositive = (value: unknown): value is number => Number.isFinite(value) && Number(value) > 0;
