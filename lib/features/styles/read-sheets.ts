import type { Compilation, Module } from 'webpack';
import type { Keys } from '../../bundler/webpack/graph/keys';
import { isNormal } from '../../bundler/webpack/graph/location';
import { subjectOf } from '../../bundler/webpack/graph/modules';
import {
  isHoisted,
  isRelativeUrl,
  type SheetModule,
} from '../../bundler/webpack/internals/mini-css';
import { markInLoaders } from '../../bundler/webpack/marks';
import type { SiteModule } from '../../plan/graph';
import type { Sheet } from '../../plan/styles/types';
import { MARK_FIELDS, markFor } from '../../shared/options/rules';
import type { Config, Mark, Rule } from '../../shared/options/types';
import { COMMENT_OR_STRING, withoutComments } from './css-text';

const URL_IN_CSS = /\burl\(\s*["']?([^"')\s]*)/gi;

/** Reads what the planner needs from a sheet's text. */
export function describeSheet(
  module: SheetModule,
  { key, packageLabel }: SiteModule,
  context: { mark: Mark; changesFolder: boolean },
): Sheet {
  const text = module.content.toString();
  const code = withoutComments(text);
  const bare = code.replace(COMMENT_OR_STRING, '""');
  const isLoneImport = isHoisted(text) && !/;\s*\S/.test(bare.replace(/url\([^)]*\)/, ''));
  const hasRelativeUrl = (): boolean =>
    [...code.matchAll(URL_IN_CSS)].some(([, url = '']) => isRelativeUrl(url));

  let bailoutReason: Sheet['bailoutReason'];
  if (!isLoneImport && /@(import|namespace)\b/i.test(bare)) bailoutReason = 'top-of-file';
  else if (context.changesFolder && hasRelativeUrl()) bailoutReason = 'relative-url';
  return {
    key,
    packageLabel,
    mark: context.mark,
    bytes: code.trim().length,
    isHoisted: isHoisted(text),
    hasLayers:
      typeof module.layer === 'string' || (isLoneImport ? /\blayer\b/i : /@layer\b/i).test(bare),
    media: module.media || undefined,
    bailoutReason,
  };
}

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
    const subject = subjectOf(module, keys);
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
