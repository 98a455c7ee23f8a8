import { inLoadOrder, MANIFEST_VERSION, type Files, type Manifest } from '../emit/manifest-format';
import { problems } from '../problems';

export interface TagsOptions {
  /** Replaces the manifest's public path, for a build with `publicPath: 'auto'` or behind a CDN. */
  publicPath?: string;
}

/** The URLs that a page with these entries must load, in order and without repeats. */
export function tags(
  manifest: Manifest,
  entries: string | readonly string[],
  options: TagsOptions = {},
): Files {
  checkManifest(manifest);
  const names: unknown[] = [entries].flat();
  const lists = names.map((name) => {
    if (typeof name !== 'string') throw problems.noEntriesGiven();
    const files = Object.hasOwn(manifest.entries, name) && manifest.entries[name];
    if (!files) throw problems.unknownEntry(name, 'tags()', Object.keys(manifest.entries));
    return files;
  });

  const bundleFiles = Object.values(manifest.bundles).flatMap(({ files }) => files);
  const publicPath = options.publicPath ?? manifest.publicPath;
  const urls = (type: keyof Files): string[] =>
    inLoadOrder(
      lists.map((files) => files[type]),
      bundleFiles,
    ).map((file) => publicPath + encodePath(file));
  return { js: urls('js'), css: urls('css') };
}

/** What follows `?` in one of webpack's file names is a query, such as `[name].js?[contenthash]`. */
function encodePath(file: string): string {
  const [name = '', ...query] = file.split('?');
  return [encodeURI(name).replace(/[#']/g, escapeCharacter), ...query].join('?');
}

const escapeCharacter = (character: string): string => `%${character.charCodeAt(0).toString(16)}`;

function checkManifest(manifest: Partial<Manifest> | undefined): void {
  const version = manifest?.version;
  if (typeof version === 'number' && version > MANIFEST_VERSION) {
    throw problems.manifestNewer(version);
  }
  if (version !== MANIFEST_VERSION || !manifest?.entries || !manifest.bundles) {
    throw problems.notAManifest();
  }
}
