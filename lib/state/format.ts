import { bundleName } from '../plan/groups';
import { describeCause, problems } from '../problems';
import { isPackageName } from './package-name';
import type { BuildRecord, BundleRecord, PackageRecord, Settings, State } from './types';

export const STATE_VERSION = 1;

/** Sorted, and one fact a line, so that a diff shows what was learned and merges rarely collide. */
export function formatState(state: State): string {
  const builds = sortedObject(state, ({ settings, packages, bundles }) => ({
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
  build.only('settings', 'packages', 'bundles');
  const record = {
    settings: parseSettings(build.get('settings')),
    packages: build.get('packages').map(parsePackage),
    bundles: build.get('bundles').map(parseBundle),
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
  if (!/^[a-z0-9][a-z0-9-]*$/.test(group) || name !== bundleName(group)) {
    bundle.get('group').fail('must be the name of the bundle without "core-"');
  }
  const modules = new Set(bundle.get('modules').list((item) => item.text()));
  const exports = bundle.get('exports').map((paths, key) => {
    if (!modules.has(key)) paths.fail('is not among the modules of its bundle');
    return new Set(paths.list((item) => item.text()));
  });
  return { group, modules, exports };
}

/** A value from the file, which knows where it stands so that an error can say so. */
class Field {
  constructor(
    private readonly value: unknown,
    private readonly file: string,
    private readonly path: readonly (string | number)[],
  ) {}

  fail(complaint: string): never {
    const steps = this.path.map((step) =>
      typeof step === 'string' && /^[a-z]\w*$/i.test(step)
        ? `.${step}`
        : `[${JSON.stringify(step)}]`,
    );
    const place = steps.join('').replace(/^\./, '') || 'its content';
    throw problems.stateDamaged(this.file, `${place} ${complaint}`);
  }

  expect<T>(test: (value: unknown) => value is T, wanted: string): T {
    if (test(this.value)) return this.value;
    this.fail(this.value === undefined ? 'is missing' : `must be ${wanted}`);
  }

  text(): string {
    return this.expect((value) => typeof value === 'string', 'a string');
  }

  oneOf<const T extends unknown[]>(...choices: T): T[number] {
    const wanted = choices.map((choice) => JSON.stringify(choice)).join(' or ');
    return this.expect((value): value is T[number] => choices.includes(value), wanted);
  }

  get(key: string): Field {
    return new Field(this.object()[key], this.file, [...this.path, key]);
  }

  /** An unknown field would be lost at the next save, so it is refused. */
  only(...keys: string[]): this {
    const unknown = Object.keys(this.object()).find((key) => !keys.includes(key));
    if (unknown !== undefined) this.get(unknown).fail('is not a known field');
    return this;
  }

  map<T>(parse: (field: Field, key: string) => T): Map<string, T> {
    return new Map(Object.keys(this.object()).map((key) => [key, parse(this.get(key), key)]));
  }

  list<T>(parse: (field: Field) => T): T[] {
    return this.expect(Array.isArray, 'a list').map((item: unknown, index) =>
      parse(new Field(item, this.file, [...this.path, index])),
    );
  }

  private object(): Record<string, unknown> {
    return this.expect(isObject, 'an object');
  }
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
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
