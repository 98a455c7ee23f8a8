/**
 * Tells `locales/it.json` from `translations/new.js`. Most short names are some language's tag, so
 * a name is enough only if it can mean nothing else, like `fr`. A file such as `it.json` must have
 * the same keys as a sibling such as `fr.json`. Siblings are read from the disk, so that the answer
 * does not depend on which of them pages import.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import type { TagInPath } from '../../shared/names/language-paths';
import { knownTag, likelihoodOf } from '../../shared/names/language-tags';
import { outlineOf } from './text-outline';

/** Fewer keys than this may be the same by chance. */
const MIN_SHARED_KEYS = 3;
/** Limits on how much is read from the disk. */
const [MAX_REFERENCES, MAX_FILES, MAX_LEVELS] = [4, 40, 3];

export const NOT_TRANSLATABLE =
  /\.(svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm|pdf|s?css|less)$/i;

interface Sibling {
  path: string;
  /** The part of its name where the tag would be. */
  name: string;
  likelihood?: ReturnType<typeof likelihoodOf>;
}

/** Caches what it reads, so each compilation needs its own. */
export class TranslationDetector {
  private readonly listings = new Map<string, string[] | undefined>();
  private readonly outlines = new Map<string, Set<string>>();
  private readonly resultsByKey = new Map<string, boolean>();

  constructor(private readonly fs: Compilation['inputFileSystem']) {}

  /** The names in a folder. Undefined for a file, or if reading fails. */
  list(folder: string): string[] | undefined {
    if (!this.listings.has(folder)) {
      const names = attempt(() => this.fs.readdirSync?.(folder));
      this.listings.set(folder, names?.toSorted());
    }
    return this.listings.get(folder);
  }

  isLanguage(file: string, found: TagInPath): boolean {
    if (likelihoodOf(found.tag) === 'sure') return true;
    const own = pathWithTag(file, found);
    const key = `${own}\n${found.before}\n${found.after}`;
    const result =
      this.resultsByKey.get(key) ?? this.resemblesSiblings(own, this.siblings(own, found));
    this.resultsByKey.set(key, result);
    return result;
  }

  /**
   * Whether every sibling is named with a usual tag, and no tag is certain enough to compare with.
   */
  isAmongUsualTags(file: string, found: TagInPath): boolean {
    const all = this.siblings(pathWithTag(file, found), found);
    return all.length > 0 && all.every(({ likelihood }) => likelihood === 'usual');
  }

  private resemblesSiblings(ownPath: string, all: Sibling[]): boolean {
    const own = all.find((each) => each.path === ownPath);
    // English is most often complete.
    const references = all
      .filter(({ likelihood }) => likelihood === 'sure')
      .sort((a, b) => Number(/^en/i.test(b.name)) - Number(/^en/i.test(a.name)))
      .slice(0, MAX_REFERENCES);
    if (!own || references.length === 0) return false;
    const known = new Set(references.flatMap((reference) => [...this.outline(reference)]));
    const sharedKeyCount = (sibling: Sibling): number => {
      const outline = this.outline(sibling);
      const shared = [...outline].filter((each) => known.has(each)).length;
      return shared * 2 > outline.size ? shared : 0;
    };

    const shared = sharedKeyCount(own);
    const [isUsual, isClose] = [own.likelihood === 'usual', shared >= MIN_SHARED_KEYS];
    if (shared === 0 || isUsual === isClose) return shared > 0 && isUsual;
    // A usual tag or many shared keys is enough alone, unless a sibling such as `edit.js` matches
    // too.
    return !all.some(
      (each) =>
        (!each.likelihood || (!isClose && each.likelihood === 'rare')) && sharedKeyCount(each) > 0,
    );
  }

  private siblings(own: string, { before, after }: TagInPath): Sibling[] {
    const folder = path.dirname(own);
    return (this.list(folder) ?? []).flatMap((entry) => {
      const name = entry.slice(before.length, entry.length - after.length);
      if (before + name + after !== entry || /^(index)?$|\./.test(name)) return [];
      const tag = knownTag(name);
      return {
        path: path.join(folder, entry),
        name,
        likelihood: tag ? likelihoodOf(tag) : undefined,
      };
    });
  }

  /** A folder's outline is that of its files, each under its path. */
  private outline({ path: root, name }: Sibling): Set<string> {
    let outline = this.outlines.get(root);
    if (outline) return outline;
    const lines = this.filesIn(root, MAX_LEVELS).flatMap((file) => {
      const text = attempt(() => this.fs.readFileSync?.(file).toString());
      const within = path.relative(root, file).replace(name, '');
      return text ? outlineOf(file, text, name).map((each) => `${within}\n${each}`) : [];
    });
    this.outlines.set(root, (outline = new Set(lines)));
    return outline;
  }

  private filesIn(root: string, levels: number): string[] {
    const names = this.list(root)?.slice(0, levels > 0 ? MAX_FILES : 0);
    if (!names) return NOT_TRANSLATABLE.test(root) ? [] : [root];
    return names
      .filter((name) => !name.startsWith('.'))
      .flatMap((name) => this.filesIn(path.join(root, name), levels - 1))
      .slice(0, MAX_FILES);
  }
}

/** The file or folder whose name has the tag. */
const pathWithTag = (file: string, { level }: Pick<TagInPath, 'level'>): string =>
  level === 0 ? file : pathWithTag(path.dirname(file), { level: level - 1 });

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
