import { gzipSync } from 'node:zlib';
import { lookUp } from '../names/language-tags';
import type { Locales } from '../options/types';
import { languagesIn, MANY_LANGUAGES, tagsOf } from '../plan/locales';
import type { SiteModule } from '../plan/site';
import type { Plan } from '../plan/types';
import type { Log } from './lines';
import { formatSize, listSome, printable } from './words';

export function describeLanguages(log: Log, modules: SiteModule[], locales: Locales | false): void {
  if (!locales) return;
  const found = modules.filter(({ language, used }) => language && used);
  if (locales.test !== undefined && !found.some(({ language }) => language?.isNamed)) {
    log.say('locales.test matches no script with a language tag in its path');
  }
  // English is built into most libraries, and has no file.
  const tags = tagsOf(found).add('en');
  const absent = locales.keep?.filter((tag) => !lookUp(tag, tags)) ?? [];
  if (absent.length > 0)
    log.say(`locales.keep lists ${listSome(absent)}, and no translation was found for that`);
}

type SourceOf = (module: SiteModule) => string;

/** Names what pages would save if they did not load every language of a context. */
export function adviceOnContexts(modules: SiteModule[], plan: Plan, sourceOf: SourceOf): string[] {
  return modules.flatMap((context) => {
    if (!context.context || context.pageCount === 0) return [];
    const languages = [...new Set(languagesIn(context))];
    const { size } = tagsOf(languages);
    if (size < MANY_LANGUAGES || plan.serverContexts.includes(context)) return [];
    const bytes = gzipSync(
      languages.map((each) => roughlyMinified(sourceOf(each))).join(''),
    ).length;
    const folder = printable(context.key.replace(/\|.*/s, ''));
    return `Pages load all ${size} languages of ${folder}, about ${formatSize(bytes)} gzip. To save that, list yours in locales.keep, or set locales.select to 'server'.`;
  });
}

/** Only for an estimate: it would damage a string. */
const roughlyMinified = (source: string): string =>
  source
    .replace(/(^|\s)\/\/.*$/gm, '')
    .replace(/\s*\n\s*| (?=[^\w\P{ASCII}])|(?<=[^\w\P{ASCII}]) /gu, '');
