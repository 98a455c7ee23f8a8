import { validate } from 'schema-utils';
import { isReservedGroup } from '../plan/groups';
import { problems } from '../problems';
import { optionsSchema } from './schema';
import type { Options } from './types';

/** Throws on the first thing wrong with the user's options. */
export function checkOptions(options: Options): void {
  // Compiling the schema costs a tenth of a second, which the one-line config need not pay.
  if (options?.constructor === Object && Object.keys(options).length === 0) return;

  // In a list, schema-utils would take each item for an options object and accept them.
  validate(optionsSchema, Array.isArray(options) ? [options] : options, {
    name: 'CoreLibraryPlugin',
    baseDataPath: 'options',
  });

  const { minPages = 1, rules = [] } = options;
  if (minPages > 1 && !Number.isInteger(minPages)) throw problems.badMinPages(minPages);

  rules.forEach((rule, index) => {
    if (rule.test === undefined && rule.package === undefined) {
      throw problems.ruleSelectsNothing(index);
    }
    if (rule.group === undefined && rule.weight === undefined) {
      throw problems.ruleDoesNothing(index);
    }
    if (rule.group && isReservedGroup(rule.group)) {
      throw problems.reservedGroup(rule.group, `rules[${index}]`);
    }
  });
}
