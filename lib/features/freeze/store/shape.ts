/** Checks each field of a frozen index. A field that is added to its types needs a check here. */
import { bundleName } from '../../../shared/names/groups';
import { parseSettings } from '../../../state/build-format';
import { isObject, type Field } from '../../../shared/field';
import { isPackageName } from '../../../shared/names/package-names';
import type * as Stored from './types';

type Check = (field: Field) => unknown;

const fields =
  <T>(checks: Record<keyof T, Check>): Check =>
  (field) =>
    Object.entries<Check>(checks).forEach(([name, check]) => check(field.get(name)));
const optional =
  (check: Check): Check =>
  (field) =>
    field.isMissing || check(field);
const listOf =
  (check: Check): Check =>
  (field) =>
    field.list(check);
const tuple =
  (...checks: Check[]): Check =>
  (field) => {
    const items = field.list((item) => item);
    if (items.length !== checks.length) field.fail(`must have ${checks.length} items`);
    items.forEach((item, index) => checks[index]?.(item));
  };
const oneOf =
  (...choices: unknown[]): Check =>
  (field) =>
    field.oneOf(...choices);
const such =
  (wanted: string, test: (value: unknown) => boolean): Check =>
  (field) =>
    field.expect((value): value is unknown => test(value), wanted);
const matching = (wanted: string, pattern: RegExp): Check =>
  such(wanted, (value) => typeof value === 'string' && pattern.test(value));

const text: Check = (field) => field.text();
const texts = listOf(text);
const count: Check = (field) => field.count();
const number = such('a number', Number.isFinite);
const object = such('an object', isObject);
const flag = optional(oneOf(true, false));
const id = such('an id', (value) => typeof value === 'string' || Number.isFinite(value));
const maybeText = optional(text);
const maybeTexts = optional(texts);
/** webpack and its loaders have `null` for some of what is unset. */
const unsetOr = (check: Check): Check => optional((field) => field.isNull || check(field));

const hashes = optional(
  such('hashes', (value) => [value].flat().every((each) => typeof each === 'string')),
);
/** The part of an asset's info that webpack takes for text. */
const info = fields({
  contenthash: hashes,
  fullhash: hashes,
  chunkhash: hashes,
  modulehash: hashes,
  sourceFilename: unsetOr(text),
});

const FILE = { name: text, blob: text, info };
const file = fields<Stored.FrozenFile>(FILE);

const bundle = fields<Stored.FrozenBundle>({
  name: text,
  // These two become part of a file's name.
  group: matching('the name of a group', /^[a-z0-9][A-Za-z0-9-]*$/),
  contentHash: optional(matching('a hash', /^[\w+/=-]+$/)),
  weight: number,
  type: oneOf('js', 'css'),
  chunkId: id,
  file,
  gzipBytes: optional(number),
  related: listOf(
    fields<Stored.FrozenBundle['related'][number]>({ ...FILE, relation: text, isAuxiliary: flag }),
  ),
  emitted: listOf(file),
  requirements: texts,
  sheets: texts,
});

const link = optional(
  fields<Stored.ModuleLink>({ id, uses: maybeTexts, renames: optional(listOf(tuple(text, text))) }),
);

const contextOptions: Check = (field) =>
  field.map((option) => {
    option.expect((value): value is unknown => !isBrokenPattern(value), 'a regular expression');
  });

const address = fields<Stored.ModuleRequest>({
  issuer: text,
  layer: maybeText,
  category: text,
  path: maybeText,
  request: text,
  isStatic: flag,
  attributes: unsetOr(object),
  context: optional(contextOptions),
});

const constant: Check = (field) => {
  const [kind, literal] = [field.get('kind').text(), field.get('literal').text()];
  if (kind !== 'number' && kind !== 'undefined' && parseJson(literal) === undefined)
    field.fail('must be a literal');
};

const anExport: Check = fields<Stored.FrozenExport>({
  name: text,
  isPure: flag,
  constant: optional(constant),
  parts: optional(listOf((part) => anExport(part))),
});

const edge = fields<Stored.Edge>({
  to: text,
  kind: oneOf('static', 'required', 'lazy', 'weak'),
  order: unsetOr(number),
  block: optional(count),
  paths: texts,
  when: maybeTexts,
  stylesOnly: flag,
  as: maybeText,
  isIdle: flag,
});

const block = fields<Stored.FrozenBlock>({
  parent: optional(count),
  options: fields<{ name: string }>({ name: unsetOr(text) }),
  request: maybeText,
});

const exportsType = oneOf('namespace', 'default-only', 'default-with-named', 'dynamic');

const member = fields<Stored.FrozenModule>({
  key: text,
  qualified: maybeText,
  path: text,
  query: maybeText,
  bundle: maybeText,
  link,
  exposed: maybeTexts,
  lacks: maybeTexts,
  isThawed: flag,
  address: optional(address),
  type: text,
  layer: maybeText,
  size: number,
  gzipBytes: optional(number),
  pruned: maybeTexts,
  contextMode: maybeText,
  effects: oneOf('none', 'styles', 'some'),
  isFlaggedPure: flag,
  meta: object,
  info: object,
  exportsTypes: tuple(exportsType, exportsType),
  exports: listOf(anExport),
  othersBut: maybeTexts,
  edges: listOf(edge),
  blocks: optional(listOf(block)),
});

const sheet = fields<Stored.FrozenSheet>({
  key: text,
  path: text,
  query: text,
  index: count,
  loaderCount: count,
  content: text,
  sourceMap: unsetOr(text),
  layer: maybeText,
  supports: unsetOr(text),
  media: unsetOr(text),
});

const INPUT_KINDS: Record<Stored.InputKind, Check> = {
  link: text,
  setting: text,
  file: text,
  package: text,
  listing: text,
  tree: text,
  stem: text,
  rules: text,
  global: text,
  request: such('a request', (value) => {
    const parts = parseJson(value as string);
    return Array.isArray(parts) && parts.every((part) => typeof part === 'string');
  }),
};

const inputTypes = tuple(oneOf(...Object.keys(INPUT_KINDS)), text, text);
const input: Check = (field) => {
  inputTypes(field);
  const [kind, subject] = field.list((item) => item) as [Field, Field];
  INPUT_KINDS[kind.text() as Stored.InputKind](subject);
};

const index = fields<Stored.Frozen>({
  settings: parseSettings,
  learned: maybeText,
  packages: listOf(
    fields<Stored.FrozenPackage>({
      label: text,
      version: text,
      route: such('names of packages', isRoute),
      folder: text,
    }),
  ),
  bundles: listOf(bundle),
  modules: listOf(member),
  outsiders: listOf(
    fields<Stored.ExternalDependency>({
      key: text,
      plainKey: text,
      address,
      link,
      shape: maybeText,
    }),
  ),
  twins: texts,
  askedInVain: listOf(tuple(text, texts)),
  sheets: listOf(sheet),
  replays: listOf(
    fields<Stored.Replay>({ qualified: text, source: text, sheets: texts, emitted: listOf(file) }),
  ),
  entrances: listOf(fields<Stored.EntryRequest>({ request: text, category: text, keys: texts })),
  inputs: listOf(input),
});

export function checkShape(root: Field): void {
  index(root);
  checkReferences(root);
}

function checkReferences(root: Field): void {
  const all = (part: string, within = root): Field[] => within.get(part, []).list((each) => each);
  const namesOf = (parts: Field[], name: string): Set<string> =>
    new Set(parts.map((each) => each.get(name).text()));
  const among = (names: Set<string>, field: Field): void => {
    if (!field.isMissing && !names.has(field.text())) field.fail('names what the index lacks');
  };
  const [bundles, modules] = [all('bundles'), all('modules')];
  const scripts = namesOf(
    bundles.filter((each) => each.get('type').text() === 'js'),
    'name',
  );
  const keys = namesOf([...modules, ...all('outsiders')], 'key');
  const sheets = namesOf(all('sheets'), 'key');

  for (const each of bundles) each.get('name').oneOf(bundleName(each.get('group').text()));
  for (const each of [...bundles, ...all('replays')]) {
    for (const key of all('sheets', each)) among(sheets, key);
  }
  for (const module of modules) {
    among(scripts, module.get('bundle'));
    const blocks = all('blocks', module);
    const below = (limit: number, field: Field): void => {
      if (!field.isMissing && field.count() >= limit) field.fail('names what the index lacks');
    };
    blocks.forEach((each, position) => below(position, each.get('parent')));
    for (const each of all('edges', module)) {
      among(keys, each.get('to'));
      below(blocks.length, each.get('block'));
    }
  }
}

function isRoute(value: unknown): boolean {
  return Array.isArray(value) && value.length > 0 && value.every(isPackageName);
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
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
