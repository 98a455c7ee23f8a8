import { pluginErrors } from '../shared/errors';
import {
  filesOfBundles,
  MANIFEST_VERSION,
  scriptsInOrder,
  sheetsInOrder,
  type Files,
  type Manifest,
  type ManifestEntry,
} from '../shared/manifest';
import { lookUp } from '../shared/names/language-tags';
import { percentEscape } from '../shared/percent-escape';

export interface TagsOptions {
  /** Links this theme, in place of the one that the entries import first. */
  theme?: string | null;
  /** Adds this language's file, or the nearest one's: `fr` for `fr-CA`. If there is none, nothing. */
  locale?: string | null;
  /** Replaces the manifest's public path, for a build with `publicPath: 'auto'` or behind a CDN. */
  publicPath?: string;
}

export interface Tags extends Files {
  /** The `media` attribute of each URL in `css` that has one. Absent if none has. */
  media?: Record<string, string>;
}

/** The URLs that a page with these entries must load, in order and without repeats. */
export function tags(
  manifest: Manifest,
  entries: string | readonly string[],
  options: TagsOptions = {},
): Tags {
  checkManifest(manifest);
  const names: unknown[] = [entries].flat();
  const lists = names.map((name) => {
    if (typeof name !== 'string') throw pluginErrors.noEntriesGiven();
    const files = Object.hasOwn(manifest.entries, name) && manifest.entries[name];
    if (!files) throw pluginErrors.unknownEntry(name, 'tags()', Object.keys(manifest.entries));
    return files;
  });

  const { bundles } = manifest;
  const { theme, locale, publicPath = manifest.publicPath } = options;
  // First, since it must be there before any entry runs.
  const language = locale ? languageFiles(manifest, lists, locale) : [];
  const js = scriptsInOrder([language, ...lists.map((each) => each.js)], bundles);
  const linked = sheetsInOrder(
    lists.map((each) => each.css),
    bundles,
  );
  const css = theme ? withTheme(manifest, linked, theme) : linked;

  const urlOf = (file: string): string => publicPath + encodePath(file);
  const media = Object.values(bundles).flatMap(({ files, media: query }) =>
    files.flatMap((file) => (query && css.includes(file) ? [[urlOf(file), query] as const] : [])),
  );
  const urls = { js: js.map(urlOf), css: css.map(urlOf) };
  return media.length > 0 ? { ...urls, media: Object.fromEntries(media) } : urls;
}

function languageFiles({ bundles }: Manifest, entries: ManifestEntry[], locale: string): string[] {
  if (entries.every(({ locales }) => locales === false)) return [];
  const bundlesByTag = new Map(
    Object.values(bundles).flatMap((b) => (b.locale ? [[b.locale, b]] : [])),
  );
  const bundle = bundlesByTag.get(lookUp(String(locale), bundlesByTag) ?? '');
  if (!bundle) return [];
  return filesOfBundles([
    bundle,
    ...(bundle.requires ?? []).flatMap((name) => bundles[name] ?? []),
  ]);
}

function withTheme({ bundles }: Manifest, linked: string[], name: string): string[] {
  const all = Object.values(bundles);
  const themes = all.filter(({ theme }) => theme);
  const wanted = themes.find(({ theme }) => theme === name);
  if (!wanted)
    throw pluginErrors.unknownTheme(
      name,
      themes.flatMap(({ theme }) => theme ?? []),
    );

  const replaced = linked.findIndex((file) => filesOfBundles(themes).includes(file));
  if (replaced >= 0) return linked.toSpliced(replaced, 1, ...wanted.files);
  const lighter = filesOfBundles(all.slice(0, all.indexOf(wanted)));
  return linked.toSpliced(
    linked.findLastIndex((file) => lighter.includes(file)) + 1,
    0,
    ...wanted.files,
  );
}

/** What follows `?` in one of webpack's file names is a query, such as `[name].js?[contenthash]`. */
function encodePath(file: string): string {
  const [name = '', ...query] = file.split('?');
  return [encodeURI(name).replace(/[#']/g, percentEscape), ...query].join('?');
}

function checkManifest(manifest: Partial<Manifest> | undefined): void {
  const version = manifest?.version;
  if (typeof version === 'number' && version > MANIFEST_VERSION) {
    throw pluginErrors.manifestNewer(version);
  }
  if (version !== MANIFEST_VERSION || !manifest?.entries || !manifest.bundles) {
    throw pluginErrors.notAManifest();
  }
}
