import { bundleName } from '../plan/groups';
import { describeCause, problems } from '../problems';
import { Field } from './field';
import { isPackageName } from './package-name';
import type {
  BuildRecord,
  BundleRecord,
  PackageRecord,
  Settings,
  State,
  StyleRecord,
} from './types';

export const STATE_VERSION = 1;

/** Sorted, and one fact a line, so that a diff shows what was learned and merges rarely collide. */
export function formatState(state: State): string {
  const builds = sortedObject(state, ({ settings, packages, bundles, styles }) => ({
    settings,
    packages: sortedObject(packages, ({ version, route }) => ({
      version,
      route: route.join(ROUTE_SEPARATOR),
    })),
    bundles: sortedObject(bundles, ({ group, modules, exports }) => ({
      group,
      modules: [...modules].sort(),
      exports: sortedObject(exports, (paths) => [...paths].sort()),
    })),
    styles:
      styles.size === 0
        ? undefined
        : sortedObject(styles, ({ css, sheets, passedOver }) => ({
            css,
            sheets,
            passedOver: passedOver.toSorted(),
          })),
  }));
  return `${JSON.stringify({ version: STATE_VERSION, builds }, null, 2)}\n`;
}

/** `file` is only for messages. */
export function parseState(text: string, file: string): State {
  const conflict = /^(<{7}|={7}|>{7}|\|{7})(\s|$)/m.exec(text);
  if (conflict) throw problems.stateConflict(file, lineAt(text, conflict.index));
  if (text.trim() === '') throw problems.stateDamaged(file, 'it is empty');

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw problems.stateDamaged(file, describeSyntaxError(error, text));
  }

  const root = new Field(json, file, []);
  const version = root.get('version').expect(isCount, 'a whole number from 1');
  if (version > STATE_VERSION) throw problems.stateNewer(file, version, STATE_VERSION);
  return root.only('version', 'builds').get('builds').map(parseBuild);
}

const ROUTE_SEPARATOR = ' > ';

function parseBuild(build: Field): BuildRecord {
  build.only('settings', 'packages', 'bundles', 'styles');
  const record = {
    settings: parseSettings(build.get('settings')),
    packages: build.get('packages').map(parsePackage),
    bundles: build.get('bundles').map(parseBundle),
    styles: build.get('styles', {}).map(parseStyles),
  };
  const seen = new Set<string>();
  for (const key of [...record.bundles.values()].flatMap(({ modules }) => [...modules])) {
    if (seen.has(key)) build.get('bundles').fail(`lists ${JSON.stringify(key)} in two bundles`);
    seen.add(key);
  }
  return record;
}

function parseSettings(settings: Field): Settings {
  settings.only('profile', 'minPages', 'firstParty', 'excludeEntries');
  return {
    profile: settings.get('profile').oneOf('all', 'shared'),
    minPages: settings.get('minPages').expect(isPositive, 'a number above 0'),
    firstParty: settings.get('firstParty').oneOf('site', 'libraries', false),
    excludeEntries: settings.get('excludeEntries').list((item) => item.text()),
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
  const modules = new Set(bundle.get('modules').list((item) => item.text()));
  const exports = bundle.get('exports').map((paths, key) => {
    if (!modules.has(key)) paths.fail('is not among the modules of its bundle');
    return new Set(paths.list((item) => item.text()));
  });
  return { group, modules, exports };
}

function parseStyles(styles: Field): StyleRecord {
  styles.only('css', 'sheets', 'passedOver');
  const sheets = styles.get('sheets').list((item) => item.text());
  if (new Set(sheets).size < sheets.length) styles.get('sheets').fail('lists a sheet twice');
  return {
    css: styles.get('css').oneOf('safe', 'libraries', 'merge', false),
    sheets,
    passedOver: styles.get('passedOver').list((item) => item.text()),
  };
}

const isPositive = (value: unknown): value is number => typeof value === 'number' && value > 0;
const isCount = (value: unknown): value is number => isPositive(value) && Number.isInteger(value);

const lineAt = (text: string, index: number): number =>
  text.slice(0, index).split(/\r\n?|\n/).length;

function describeSyntaxError(error: unknown, text: string): string {
  const message = describeCause(error);
  const position = /at position (\d+)/.exec(message)?.[1];
  if (message.includes('end of JSON') || Number(position) >= text.trimEnd().length) {
    return 'it is cut short';
  }
  if (position) return `line ${lineAt(text, Number(position))} is not valid JSON`;
  // Some of Node's messages quote the place instead.
  const [, excerpt] = /"(.*)"(?:\.{3})? is not valid JSON$/s.exec(message) ?? [];
  return `it is not valid JSON${excerpt ? ` near ${JSON.stringify(excerpt.trim())}` : ''}`;
}

function sortedObject<T>(map: Map<string, T>, convert: (value: T) => unknown): object {
  const entries = [...map].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value)]));
}
