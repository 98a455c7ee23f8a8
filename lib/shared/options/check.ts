import { validate } from 'schema-utils';
import { pluginErrors } from '../errors';
import { BUNDLE_NAME_PART, isNamedGroup, isSubgroup, THEME } from '../names/groups';
import { parseTag } from '../names/language-tags';
import { MARK_FIELDS } from './rules';
import { optionsSchema } from './schema';
import type { Mark, Options } from './types';

const FREE_TEXT = ['stateFile', 'storeDir', 'build'];

/** Throws on the first thing wrong with the user's options. */
export function checkOptions(options: Options): void {
  // Compiling the schema costs a tenth of a second, which a plain config need not pay.
  if (options?.constructor === Object && Object.entries(options).every(isPlainlyValid)) return;

  // In a list, schema-utils would take each item for an options object and accept them.
  validate(optionsSchema, Array.isArray(options) ? [options] : options, {
    name: 'CoreLibraryPlugin',
    baseDataPath: 'options',
  });

  const { minPages = 1, rules = [], themes = {}, locales, routes = {} } = options;
  if (minPages > 1 && !Number.isInteger(minPages)) throw pluginErrors.badMinPages(minPages);

  rules.forEach((rule, index) => {
    if (rule.test === undefined && rule.package === undefined) {
      throw pluginErrors.ruleSelectsNothing(index);
    }
    if (MARK_FIELDS.every((field) => rule[field] === undefined)) {
      throw pluginErrors.ruleDoesNothing(index, MARK_FIELDS);
    }
    checkMark(rule, `rules[${index}]`);
  });

  for (const [name, theme] of Object.entries(themes)) {
    if (!BUNDLE_NAME_PART.test(name)) throw pluginErrors.badThemeName(name);
    // To the schema a pattern is an object with no fields, and its `test` is a method.
    if ('exec' in theme) throw pluginErrors.themeIsPattern(name);
  }
  for (const tag of (locales && locales.keep) || []) checkTag(tag, 'locales.keep');
  for (const route of Object.keys(routes)) {
    if (!/^[/*][^?#]*$/.test(route)) throw pluginErrors.badRoute(route);
  }
}

/** True for a listed choice, and for text where any text will do. */
function isPlainlyValid([name, value]: [string, unknown]): boolean {
  const { properties } = optionsSchema as { properties: Record<string, { enum?: unknown[] }> };
  if (FREE_TEXT.includes(name)) return typeof value === 'string' && value !== '';
  return properties[name]?.enum?.includes(value) ?? false;
}

/** What the schema cannot say of a rule or of the loader's options. */
export function checkMark({ group, theme, locale, media }: Mark, where: string): void {
  if (group && isSubgroup(group)) throw pluginErrors.reservedGroup(group, where);
  if (group === THEME && !theme) throw pluginErrors.themeUnnamed(where);
  if (media && !(group && isNamedGroup(group))) throw pluginErrors.mediaWithoutGroup(where);
  if (locale) checkTag(locale, where);
}

function checkTag(tag: string, where: string): void {
  if (!parseTag(tag)) throw pluginErrors.badTag(tag, where);
}
