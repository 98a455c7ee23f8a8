import { isSync, type SiteModule } from '../../plan/graph';
import { tagsOf } from '../../plan/locales';
import type { Log } from '../../shared/log';
import { tagsAnywhere, tagsInUsualFolders } from '../../shared/names/language-paths';
import { lookUp } from '../../shared/names/language-tags';
import { fileInKey } from '../../shared/names/module-keys';
import { matchesCondition } from '../../shared/options/rules';
import type { Locales } from '../../shared/options/types';
import { listSome } from '../../shared/words';

export const NO_SERVER_SELECT =
  "locales.select is 'server', which ES module output cannot do. Pages load all the languages that are kept.";

export function describeLanguages(log: Log, modules: SiteModule[], locales: Locales): void {
  const found = modules.filter(({ language, used }) => language && used);
  if (locales.test !== undefined && !found.some(({ language }) => language?.isNamed)) {
    log.say('locales.test matches no script with a language tag in its path');
  }
  // English is built into most libraries, and has no file.
  const tags = tagsOf(found).add('en');
  const absent = locales.keep?.filter((tag) => !lookUp(tag, tags)) ?? [];
  if (absent.length > 0)
    log.say(`locales.keep lists ${listSome(absent)}, and no translation was found for that`);

  const uncertain = locales.keep ? uncertainFiles(modules, locales) : [];
  if (uncertain.length > 0) {
    log.say(
      `locales.keep has kept ${listSome(uncertain)}: only the name suggests a language. A rule with \`locale\` says which it is, or that there is none.`,
    );
  }
}

/**
 * The files that `keep` would have dropped from a context if a name alone were proof of a language.
 */
function uncertainFiles(modules: SiteModule[], { keep = [], test }: Locales): string[] {
  const listed = modules
    .filter(({ context, used }) => context && used)
    .flatMap(({ imports }) => imports.filter(isSync).map(({ target }) => target))
    .filter(({ language, mark }) => !language && mark.locale !== false);
  return [...new Set(listed.map(({ key }) => fileInKey(key)))].sort().filter((file) => {
    const isTested = test instanceof RegExp && matchesCondition(test, [file]);
    const found = (isTested ? tagsAnywhere : tagsInUsualFolders)(file).map(({ tag }) => tag);
    return found.length > 0 && !keep.some((tag) => lookUp(tag, new Set(found)));
  });
}
