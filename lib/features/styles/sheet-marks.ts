import type { Compilation, Module } from 'webpack';
import type { Keys } from '../../bundler/webpack/graph/keys';
import { isNormal } from '../../bundler/webpack/graph/location';
import { ruleTargetOf } from '../../bundler/webpack/graph/modules';
import { markInLoaders } from '../../bundler/webpack/marks';
import { MARK_FIELDS, markFor } from '../../shared/options/rules';
import type { Config, Mark, Rule } from '../../shared/options/types';

/**
 * Returns a function that gives a sheet's mark. An `@import`ed sheet inherits the fields that all
 * its importers' marks agree on.
 */
export function sheetMarkFinder(
  { moduleGraph }: Compilation,
  config: Config,
  keys: Keys,
): (sheet: Module) => Mark {
  const themeRules = Object.entries(config.themes).flatMap(([theme, { test }]) =>
    test === undefined ? [] : { test, theme },
  );
  const rules: Rule[] = [...themeRules, ...config.rules];
  const byRules = (module: Module, list = rules): Mark => {
    const subject = ruleTargetOf(module, keys);
    return subject ? markFor(subject, list) : {};
  };
  return (sheet) => {
    const origins = moduleGraph.getIncomingConnectionsByOriginModule(sheet).keys();
    const importers = [...origins].flatMap((each) => (each && isNormal(each) ? [each] : []));
    const configured = {
      ...commonTo(importers.map((each) => ({ ...byRules(each), ...markInLoaders(each) }))),
      ...byRules(sheet),
      ...commonTo(importers.map(markInLoaders)),
    };
    const { group, ...chosen } = byRules(sheet, config.chosen);
    // Outside its theme's file, a sheet would apply under every theme.
    return { ...chosen, ...(group !== undefined && !configured.theme && { group }), ...configured };
  };
}

function commonTo([first = {}, ...others]: Mark[]): Mark {
  const agreed = MARK_FIELDS.filter(
    (field) => field in first && others.every((mark) => mark[field] === first[field]),
  );
  return Object.fromEntries(agreed.map((field) => [field, first[field]]));
}
