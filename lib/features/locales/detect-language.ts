import type { Language } from '../../plan/graph';
import { LOCALE } from '../../shared/names/groups';
import { tagInLibrary, tagsAnywhere, tagsInUsualFolders } from '../../shared/names/language-paths';
import { knownTag, parseTag } from '../../shared/names/language-tags';
import { matchesCondition } from '../../shared/options/rules';
import type { Condition, Locales, Mark } from '../../shared/options/types';
import type { TranslationDetector } from './translation-detector';

export interface ScriptFile {
  path: string;
  /** `package/path` or `./path`, so that no folder above the project looks like a language. */
  portable: string;
}

/** The language that a script holds the translations of, if any. */
export function detectLanguage(
  file: ScriptFile,
  mark: Mark,
  { test }: Locales,
  detector: TranslationDetector,
): Language | undefined {
  if (mark.locale === false) return undefined;
  const isTested = test !== undefined && matchesCondition(test, [file.path]);
  const isNamed = isTested || Boolean(mark.locale) || mark.group === LOCALE;
  const captured = isTested ? capturedTag(test, file.path) : undefined;
  const tag =
    (mark.locale ? parseTag(mark.locale) : undefined) ??
    (captured ? undefined : tagByLayout(file, detector)) ??
    (isNamed ? tagOfSelected(file, captured, detector) : undefined);
  return tag === undefined ? undefined : { tag, isNamed };
}

function capturedTag(test: Condition, path: string): string | undefined {
  if (Array.isArray(test)) return test.map((item) => capturedTag(item, path)).find(Boolean);
  if (typeof test !== 'object' || !('exec' in test)) return undefined;
  // A copy, since a global pattern remembers its position.
  const [, captured = ''] = new RegExp(test).exec(path) ?? [];
  return knownTag(captured);
}

const tagByLayout = (
  { path, portable }: ScriptFile,
  detector: TranslationDetector,
): string | undefined =>
  tagInLibrary(portable) ??
  tagsInUsualFolders(portable).find((each) => detector.isLanguage(path, each))?.tag;

/**
 * The tag of a file that the config selects. A folder's pattern matches helper files too, and
 * `fr/new.json` has two possible tags.
 */
function tagOfSelected(
  { path, portable }: ScriptFile,
  captured: string | undefined,
  detector: TranslationDetector,
): string | undefined {
  const found = tagsAnywhere(portable).filter(({ tag }) => tag === (captured ?? tag));
  if (found.length === 0 || tagInLibrary(portable)) return captured;
  const chosen =
    found.find((each) => detector.isLanguage(path, each)) ??
    found.find((each) => detector.isAmongUsualTags(path, each));
  return chosen?.tag;
}
