/**
 * The schema of index.json. A field that is added to `types.ts` does not compile without a schema.
 */
import * as v from 'valibot';
import { bundleName } from '../../../shared/names/groups';
import { isPackageName } from '../../../shared/names/package-names';
import {
  anyObject,
  convert,
  count,
  custom,
  isObject,
  listOf,
  mapOf,
  matching,
  object,
  oneOf,
  parseJson,
  refine,
  string,
  strings,
  type Refuse,
  type Schema,
} from '../../../shared/validate';
import { settingsSchema } from '../../../state/build-format';
import { STORED_NAMES, type StoredIndex, type StoredModule } from './field-names';
import type * as Stored from './types';

/** An optional field may also be `null`, as webpack and its loaders leave some. */
type SchemasOf<T> = {
  [K in keyof Required<T>]: Schema<undefined extends T[K] ? T[K] | null : T[K]>;
};

const fields = <T>(schemas: SchemasOf<T>): Schema<T> => object(schemas) as Schema<T>;

const tuple = <T extends unknown[]>(...items: { [K in keyof T]: Schema<T[K]> }): Schema<T> =>
  v.pipe(
    custom(
      `a list of ${items.length} items`,
      (list) => Array.isArray(list) && list.length === items.length,
    ),
    v.tuple(items) as Schema<unknown> as Schema<T>,
  );

const number = custom<number>('a number', Number.isFinite);
const flag = v.optional(oneOf(true, false), false);
const id = custom<string | number>('an id', (id) => typeof id === 'string' || Number.isFinite(id));
const maybeString = v.optional(string);
const maybeStrings = v.optional(strings);

const isStrings = (list: unknown): boolean => v.is(strings, list);
const hashes = v.optional(custom('hashes', (value) => isStrings([value].flat())));

/** The fields of an asset's info that webpack expects to be strings. */
const info = object({
  contenthash: hashes,
  fullhash: hashes,
  chunkhash: hashes,
  modulehash: hashes,
  sourceFilename: v.nullish(string),
});

const FILE = { name: string, blob: string, info };
const file = fields<Stored.FrozenFile>(FILE);

const bundle = fields<Stored.FrozenBundle>({
  name: string,
  // These two become part of a file's name.
  group: matching('the name of a group', /^[a-z0-9][A-Za-z0-9-]*$/),
  contentHash: v.optional(matching('a hash', /^[\w+/=-]+$/)),
  weight: number,
  type: oneOf('js', 'css'),
  chunkId: id,
  file,
  gzipBytes: v.optional(number),
  related: listOf(object({ ...FILE, relation: string, isAuxiliary: flag })),
  emitted: listOf(file),
  requirements: strings,
  sheets: strings,
});

const link = v.optional(
  fields<Stored.ModuleLink>({
    id,
    uses: maybeStrings,
    renames: v.optional(listOf(tuple(string, string))),
  }),
);

const contextOption = custom('a regular expression', (value) => !isBrokenPattern(value));

const address = fields<Stored.ModuleRequest>({
  issuer: string,
  layer: maybeString,
  category: string,
  path: maybeString,
  request: string,
  isStatic: flag,
  attributes: v.nullish(anyObject),
  context: v.optional(convert(mapOf(contextOption), (options) => Object.fromEntries(options))),
});

const constant = v.pipe(
  object({ kind: string, literal: string }),
  v.check(
    ({ kind, literal }) =>
      kind === 'number' || kind === 'undefined' || parseJson(literal) !== undefined,
    'must be a literal',
  ),
);

const frozenExport: Schema<Stored.FrozenExport> = fields<Stored.FrozenExport>({
  name: string,
  isPure: flag,
  constant: v.optional(constant),
  parts: v.optional(listOf(v.lazy(() => frozenExport))),
});

const edge = fields<Stored.Edge>({
  to: string,
  kind: oneOf('static', 'required', 'lazy', 'weak'),
  order: v.nullish(number),
  block: v.optional(count),
  paths: strings,
  when: maybeStrings,
  stylesOnly: flag,
  as: maybeString,
  isIdle: flag,
});

const block = fields<Stored.FrozenBlock>({
  parent: v.optional(count),
  options: object({ name: v.nullish(string) }),
  request: maybeString,
});

const exportsType = oneOf('namespace', 'default-only', 'default-with-named', 'dynamic');

const frozenModule = fields<StoredModule>({
  key: string,
  qualified: maybeString,
  path: string,
  query: maybeString,
  bundle: maybeString,
  link,
  exposed: maybeStrings,
  lacks: maybeStrings,
  [STORED_NAMES.isCompiledNormally]: flag,
  address: v.optional(address),
  type: string,
  layer: maybeString,
  size: number,
  gzipBytes: v.optional(number),
  pruned: maybeStrings,
  contextMode: maybeString,
  effects: oneOf('none', 'styles', 'some'),
  isFlaggedPure: flag,
  meta: anyObject,
  info: anyObject,
  exportsTypes: tuple(exportsType, exportsType),
  exports: listOf(frozenExport),
  othersBut: maybeStrings,
  edges: listOf(edge),
  blocks: v.optional(listOf(block)),
});

const sheet = fields<Stored.FrozenSheet>({
  key: string,
  path: string,
  query: string,
  index: count,
  loaderCount: count,
  content: string,
  sourceMap: v.nullish(string),
  layer: maybeString,
  supports: v.nullish(string),
  media: v.nullish(string),
});

/** An object, so that the compiler notices a kind that is missing. */
const INPUT_KINDS = Object.keys({
  ...{ link: 1, setting: 1, file: 1, package: 1, listing: 1 },
  ...{ tree: 1, stem: 1, rules: 1, global: 1, request: 1 },
} satisfies Record<Stored.InputKind, 1>) as Stored.InputKind[];

const input = refine(tuple(oneOf(...INPUT_KINDS), string, string), ([kind, subject], refuse) => {
  if (kind === 'request' && !isStrings(parseJson(subject))) refuse([1], 'must be a request');
});

const route = custom<string[]>(
  'names of packages',
  (names) => Array.isArray(names) && names.length > 0 && names.every(isPackageName),
);

export const frozenSchema = refine(
  fields<StoredIndex>({
    settings: settingsSchema,
    learned: maybeString,
    packages: listOf(
      fields<Stored.FrozenPackage>({ label: string, version: string, route, folder: string }),
    ),
    bundles: listOf(bundle),
    modules: listOf(frozenModule),
    [STORED_NAMES.externalDependencies]: listOf(
      fields<Stored.ExternalDependency>({
        key: string,
        plainKey: string,
        address,
        link,
        shape: maybeString,
      }),
    ),
    [STORED_NAMES.duplicateModules]: strings,
    [STORED_NAMES.unusedReexports]: listOf(tuple(string, strings)),
    sheets: listOf(sheet),
    replays: listOf(
      fields<Stored.Replay>({
        qualified: string,
        source: string,
        sheets: strings,
        emitted: listOf(file),
      }),
    ),
    [STORED_NAMES.entryRequests]: listOf(
      fields<Stored.EntryRequest>({ request: string, category: string, keys: strings }),
    ),
    inputs: listOf(input),
  }),
  checkReferences,
);

function checkReferences(frozen: StoredIndex, refuse: Refuse): void {
  const dangling = (...keys: (string | number)[]): void =>
    refuse(keys, 'names what the index lacks');
  const scripts = new Set(frozen.bundles.flatMap(({ type, name }) => (type === 'js' ? name : [])));
  const moduleKeys = new Set(
    [...frozen.modules, ...frozen[STORED_NAMES.externalDependencies]].map(({ key }) => key),
  );
  const sheetKeys = new Set(frozen.sheets.map(({ key }) => key));

  frozen.bundles.forEach(({ name, group }, at) => {
    if (name !== bundleName(group))
      refuse(['bundles', at, 'name'], `must be "${bundleName(group)}"`);
  });
  for (const list of ['bundles', 'replays'] as const) {
    frozen[list].forEach(({ sheets }, at) =>
      sheets.forEach((key, index) => sheetKeys.has(key) || dangling(list, at, 'sheets', index)),
    );
  }
  frozen.modules.forEach(({ bundle, blocks = [], edges }, at) => {
    if (bundle !== undefined && !scripts.has(bundle)) dangling('modules', at, 'bundle');
    blocks.forEach(({ parent = -1 }, index) => {
      if (parent >= index) dangling('modules', at, 'blocks', index, 'parent');
    });
    edges.forEach(({ to, block = -1 }, index) => {
      if (!moduleKeys.has(to)) dangling('modules', at, 'edges', index, 'to');
      if (block >= blocks.length) dangling('modules', at, 'edges', index, 'block');
    });
  });
}

function isBrokenPattern(value: unknown): boolean {
  if (!isObject(value) || value.source === undefined) return false;
  try {
    new RegExp(value.source as string, value.flags as string);
    return false;
  } catch {
    return true;
  }
}
