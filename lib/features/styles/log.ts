import type {
  CascadeChange,
  Sheet,
  SheetReason,
  StylePlan,
  UnsupportedStyles,
} from '../../plan/styles/types';
import { causeOf } from '../../report/log/sheet-reasons';
import { pluginErrors } from '../../shared/errors';
import { PluginError } from '../../shared/errors/plugin-error';
import { Log } from '../../shared/log';
import { groupBy } from '../../shared/maps';
import { subgroup, THEME } from '../../shared/names/groups';
import { withoutCssQualifiers } from '../../shared/names/module-keys';
import type { Config, Css } from '../../shared/options/types';
import { count, listSome, printable } from '../../shared/words';
import type { StylesheetPlan } from './plan';

const UNSUPPORTED: Record<UnsupportedStyles, string> = {
  'style-loader':
    'Styles from style-loader are left alone. With mini-css-extract-plugin they can go sitewide.',
  native:
    "Stylesheets are left alone, since some use webpack's own CSS support. With mini-css-extract-plugin they can go sitewide.",
  'other-extractor':
    'Stylesheets are left alone, since "plugins" does not list mini-css-extract-plugin itself.',
  'one-name':
    'Stylesheets are left alone, since mini-css-extract-plugin has one file name for all. Put [name] in it.',
  'known-names':
    'Stylesheets are left alone, since the filename function of mini-css-extract-plugin has no name for a new chunk. Have it return one with [name] for chunks that it does not know.',
};

function lineFor(reason: SheetReason, sheets: string): string {
  return reason.cause === 'copies'
    ? `Kept a copy of ${sheets} in ${listSome(reason.pages)}: the bundle would change the cascade there`
    : `Left out ${sheets}: ${causeOf(reason)}`;
}

const REASON_LIMIT = 5;

export function describeStyles(
  log: Log,
  { unsupported, plan, notes }: StylesheetPlan,
  config: Config,
): void {
  const themes = new Set([
    ...Object.keys(config.themes),
    ...config.rules.flatMap((r) => r.theme || []),
  ]);
  if (config.css || themes.size > 0) for (const each of unsupported) log.say(UNSUPPORTED[each]);
  for (const line of notes) log.say(line);
  if (!plan && unsupported.length > 0) return;

  for (const theme of themes) {
    if (plan?.bundles.some(({ group }) => group === subgroup(THEME, theme))) continue;
    log.say(`The theme ${theme} has no stylesheet: none that it selects is imported by a page`);
  }
  if (plan) describeLeftOut(log, plan.leftOut);
}

function describeLeftOut(log: Log, leftOut: StylePlan['leftOut']): void {
  const alike = groupBy([...leftOut].map((pair) => [lineFor(pair[1], ''), pair]));
  let [listed, omitted] = [0, 0];
  for (const pairs of alike.values()) {
    const [[, reason]] = pairs as [[Sheet, SheetReason]];
    const keys = [...new Set(pairs.map(([{ key }]) => withoutCssQualifiers(key)))];
    const isNotable = reason.cause !== 'few-pages';
    if (isNotable && listed++ < REASON_LIMIT) {
      log.list((names) => lineFor(reason, names), keys);
      continue;
    }
    if (isNotable) omitted += keys.length;
    for (const key of keys) log.detail(lineFor(reason, printable(key)));
  }
  if (omitted > 0) {
    log.say(
      `Left out ${count(omitted, 'more stylesheet')}. stats: { logging: 'log' } gives each reason`,
    );
  }
}

const SHEET_LIMIT = 8;

export function cascadeWarning(changes: CascadeChange[], css: Css): PluginError {
  const shown = ({ key }: Sheet): string => printable(withoutCssQualifiers(key));
  const lines = changes.flatMap(({ page, gained, swapped }) => {
    const overtaken = groupBy(swapped.map(([first, second]) => [shown(first), shown(second)]));
    const phrases = [
      ...(gained.length > 0 ? [`gains ${listSome(gained.map(shown), SHEET_LIMIT)}`] : []),
      ...[...overtaken].map(
        ([first, others]) => `now has ${first} before ${listSome(others, SHEET_LIMIT)}`,
      ),
    ];
    const rest = phrases.splice(SHEET_LIMIT).length;
    if (rest > 0) phrases.push(`has ${count(rest, 'more sheet')} moved ahead`);
    return phrases.map((phrase) => `  ${printable(page)} ${phrase}`);
  });
  const hint =
    css === 'libraries' || css === 'merge'
      ? "Check those pages. css: 'safe' changes none, and a rule can give a sheet a weight, or group: false."
      : 'A theme, or a group with "media", is one file. Have each page import all its sheets together, in one order.';
  return pluginErrors.cssChanged(
    lines,
    `${hint}\nTo accept this: ignoreWarnings: [/CORE_LIBRARY_CSS_CHANGED/]`,
  );
}
