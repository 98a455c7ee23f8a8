/**
 * This folder reads the emitted files: which ones a page needs, and their sizes. This file lists
 * them in the manifest.
 */
import type { Compilation } from 'webpack';
import { withDependencies } from '../../../plan/pages';
import {
  filesOfBundles,
  MANIFEST_VERSION,
  scriptsInOrder,
  sheetsInOrder,
  type Manifest,
  type ManifestBundle,
  type ManifestEntry,
} from '../../../shared/manifest';
import { LOCALE, parseGroup, THEME } from '../../../shared/names/groups';
import type { BundleChunk } from '../chunks/bundle-chunk';
import { filesOf, sourcesOf } from './chunk-files';
import { versionOfFile } from './version';

/** Lists the files under their current names. `hasVersions` is for a manifest that pages fetch. */
export function createManifest(
  compilation: Compilation,
  bundles: BundleChunk[],
  hasVersions: boolean,
): Manifest {
  const listed = listBundles(compilation, bundles);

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
    };
  };
  return {
    version: MANIFEST_VERSION,
    publicPath: publicPathOf(compilation),
    bundles: listed,
    entries: Object.fromEntries(
      [...entriesByName.keys()].map((name) => [name, describeEntry(name)]),
    ),
    versions: hasVersions ? versionsOf(compilation, listed) : undefined,
  };
}

function versionsOf(compilation: Compilation, bundles: Manifest['bundles']): Manifest['versions'] {
  const pairs = filesOfBundles(Object.values(bundles)).flatMap((file) => {
    const source = sourcesOf(compilation).get(file);
    const isHashed = compilation.getAsset(file)?.info.immutable ?? /[0-9a-f]{8}/.test(file);
    return source && !isHashed ? [[file, versionOfFile(source)] as const] : [];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function listBundles(compilation: Compilation, bundles: BundleChunk[]): Manifest['bundles'] {
  const listed: Record<string, ManifestBundle> = {};
  for (const { name, chunk, media, ...bundle } of bundles) {
    const { group, variant } = parseGroup(bundle.group);
    const other = listed[name];
    listed[name] = {
      group,
      files: [...(other?.files ?? []), ...filesOf(compilation, [chunk])],
      theme: group === THEME ? variant : undefined,
      locale: group === LOCALE ? variant : undefined,
      media: media ?? other?.media,
    };
  }
  return listed;
}

/** Empty for `auto`, which is resolved in the browser. The server must then supply the prefix. */
function publicPathOf(compilation: Compilation): string {
  const { publicPath } = compilation.outputOptions;
  if (!publicPath || publicPath === 'auto') return '';
  return compilation.getAssetPath(publicPath, { hash: compilation.hash });
}
