import type { Compilation } from 'webpack';
import { filesOf, sourcesOf } from './chunk-files';
import type { BundleChunk } from '../chunks/bundle-chunk';
import { sha256 } from '../../../shared/sha256';
import {
  filesOfBundles,
  MANIFEST_VERSION,
  scriptsInOrder,
  sheetsInOrder,
} from '../../../shared/manifest';
import type { Manifest, ManifestBundle, ManifestEntry } from '../../../shared/manifest';
import { LOCALE, parseGroup, THEME } from '../../../shared/names/groups';
import { withDependencies } from '../../../plan/pages';
import { pluginErrors } from '../../../shared/errors';

export interface Listing {
  /** Lightest first. */
  bundles: BundleChunk[];
  /** The entries that make use of a language that the server adds. */
  multilingual: ReadonlySet<string>;
  /** Whether an entry may look up a bundle that its page lacks. */
  isReadByPages: boolean;
  patches: Pick<Manifest, 'patches' | 'hashed'> | undefined;
}

export function emitManifest(compilation: Compilation, manifest: Manifest, file: string): void {
  if (compilation.getAsset(file)) throw pluginErrors.assetClash(file, 'manifest');
  const text = `${JSON.stringify(manifest, null, 2)}\n`;
  compilation.emitAsset(file, new compilation.compiler.webpack.sources.RawSource(text));
}

/** Call it once files have their final names. */
export function createManifest(compilation: Compilation, listing: Listing): Manifest {
  const { bundles, multilingual, patches } = listing;
  const listed = listBundles(compilation, bundles);
  const hasLanguages = Object.values(listed).some(({ locale }) => locale);
  const entriesByName = new Map(
    [...compilation.entrypoints].map(([name, { chunks }]) => [
      name,
      { name, dependOn: compilation.entries.get(name)?.options.dependOn ?? [], chunks },
    ]),
  );

  const describeEntry = (name: string): ManifestEntry => {
    const chain = withDependencies([name], entriesByName);
    return {
      js: scriptsInOrder(
        chain.map(({ chunks }) => filesOf(compilation, chunks, 'js')),
        listed,
      ),
      css: sheetsInOrder(
        chain.map(({ chunks }) => filesOf(compilation, chunks, 'css')),
        listed,
      ),
      locales:
        hasLanguages && !chain.some((each) => multilingual.has(each.name)) ? false : undefined,
    };
  };
  return {
    version: MANIFEST_VERSION,
    publicPath: publicPathOf(compilation),
    bundles: listed,
    entries: Object.fromEntries(
      [...entriesByName.keys()].map((name) => [name, describeEntry(name)]),
    ),
    versions: listing.isReadByPages ? versionsOf(compilation, listed) : undefined,
    ...patches,
  };
}

function versionsOf(compilation: Compilation, bundles: Manifest['bundles']): Manifest['versions'] {
  const pairs = filesOfBundles(Object.values(bundles)).flatMap((file) => {
    const source = sourcesOf(compilation).get(file);
    const isHashed = compilation.getAsset(file)?.info.immutable ?? /[0-9a-f]{8}/.test(file);
    return source && !isHashed ? [[file, sha256(source.buffer()).slice(0, 8)] as const] : [];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function listBundles(compilation: Compilation, bundles: BundleChunk[]): Manifest['bundles'] {
  const listed: Record<string, ManifestBundle> = {};
  for (const { name, chunk, media, companions, ...bundle } of bundles) {
    const { group, variant } = parseGroup(bundle.group);
    const other = listed[name];
    listed[name] = {
      group,
      files: [...(other?.files ?? []), ...filesOf(compilation, [chunk])],
      theme: group === THEME ? variant : undefined,
      locale: group === LOCALE ? variant : undefined,
      media: media ?? other?.media,
      requires: companions?.length ? companions : undefined,
    };
  }
  return listed;
}

/** `auto` is worked out in the browser, so only the server knows the prefix. */
function publicPathOf(compilation: Compilation): string {
  const { publicPath } = compilation.outputOptions;
  if (!publicPath || publicPath === 'auto') return '';
  return compilation.getAssetPath(publicPath, { hash: compilation.hash });
}
